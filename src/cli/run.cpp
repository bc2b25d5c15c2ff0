#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "core/system/platform.h"
#include "workflows/options/requests.h"
#include "workflows/run.h"

namespace dormouse::cli {
namespace {

class Run final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_run(arguments, request_);
    arguments.group("Output");
    arguments.json(json_);
    arguments.group("The experiment");
    arguments.flag("--dry-run", dry_run_, "Check the experiment; list its tasks and their state");
    arguments.group("On a cluster");
    arguments.flag("--slurm", request_.slurm, "Submit the missing tasks to Slurm");
    arguments.flag("--wait", request_.wait, "With --slurm: return only once the report is there");
    arguments.text("--task", "HASH", request_.task, "Run only this task, as a Slurm job does");
    arguments.flag("--gather", request_.gather,
                   "Only write the results of the tasks that are finished");
    arguments.threads();
  }

  void run() override {
    if (dry_run_) return show_tasks(workflows::list_tasks(request_));
    if (request_.slurm) request_.program = platform::own_program();
    const workflows::RunResult result = workflows::run(request_);
    if (!result.has_results) return;
    print(json_ ? result.metrics : result.summary + "\nReport: " + result.report.string() + "\n");
    if (result.failure) std::rethrow_exception(result.failure);
  }

 private:
  void show_tasks(const std::vector<workflows::TaskStatus>& tasks) const {
    Json json = Json::array();
    std::vector<std::vector<std::string>> rows = {{"Task", "State"}};
    for (const auto& [name, state] : tasks) {
      json.push_back({{"task", name}, {"state", state}});
      rows.push_back({name, state});
    }
    json_ ? print_json(json) : print(format_table(rows, 2));
  }

  workflows::RunRequest request_;
  bool dry_run_ = false;
  bool json_ = false;
};

}  // namespace

CommandPtr make_run() { return std::make_unique<Run>(); }

}  // namespace dormouse::cli
