#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "core/error.h"
#include "io/text_file.h"
#include "report/report.h"
#include "studies/runner.h"

namespace dormouse::cli {
namespace {

class Run final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("EXPERIMENT", "FILE", file_, "An experiment (.yaml)").required = true;
    arguments.text("--out", "DIR", out_, "The results folder (default: results/NAME)");
    arguments.assignments(assignments_);
    arguments.flag("--dry-run", dry_run_, "Check the experiment and list its tasks");
    arguments.json(json_);
    arguments.seed(seed_);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    if (seed_) assignments_.push_back(fmt::format("seed={}", *seed_));
    const Experiment experiment = read_experiment(file_, assignments_);
    if (dry_run_) return list_tasks(experiment);
    const Path folder = out_.empty() ? default_results_folder(experiment) : Path(out_);
    run_experiment(experiment, folder, force_);
    const Path report = write_report(experiment, folder);
    if (json_) return print(read_text_file(folder / "metrics.json", "metrics"));
    print(fmt::format("{}\nReport: {}\n", summary_table(folder), report.string()));
  }

 private:
  void list_tasks(const Experiment& experiment) const {
    const std::vector<std::string> tasks = planned_tasks(experiment);
    if (json_) return print_json(tasks);
    for (const std::string& task : tasks) print(task + "\n");
  }

  std::string file_;
  std::string out_;
  std::vector<std::string> assignments_;
  std::optional<Index> seed_;
  bool dry_run_ = false;
  bool json_ = false;
  bool force_ = false;
};

}  // namespace

CommandPtr make_run() { return std::make_unique<Run>(); }

}  // namespace dormouse::cli
