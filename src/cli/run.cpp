#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "core/error.h"
#include "io/text/text_file.h"
#include "report/report.h"
#include "studies/results/result_names.h"
#include "studies/runners/slurm.h"
#include "studies/runners/slurm_queue.h"

namespace dormouse::cli {
namespace {

class Run final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("EXPERIMENT", "FILE", file_, "An experiment (.yaml)").required = true;
    arguments.text("--out", "DIR", out_, "The results folder (default: results/NAME)");
    arguments.assignments(assignments_);
    arguments.flag("--dry-run", dry_run_, "Check the experiment; list its tasks and their state");
    arguments.flag("--slurm", slurm_, "Submit the missing tasks to Slurm");
    arguments.flag("--wait", wait_, "With --slurm: return only once the report is there");
    arguments.text("--task", "HASH", task_, "Run only this task, as a Slurm job does");
    arguments.flag("--gather", gather_, "Only write the results of the tasks that are finished");
    arguments.json(json_);
    arguments.seed(seed_);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    if (wait_ && !slurm_) refuse("--wait goes with --slurm. A local run always waits");
    if (int(slurm_) + int(gather_) + int(!task_.empty()) > 1) {
      refuse("give only one of --slurm, --task and --gather");
    }
    if (seed_) assignments_.push_back(fmt::format("seed={}", *seed_));
    const Experiment experiment = read_experiment(file_, assignments_);
    const RunOptions options{out_.empty() ? default_results_folder(experiment) : Path(out_), force_,
                             write_report};
    if (dry_run_) return list_tasks(experiment, options.folder);
    if (!task_.empty()) return run_one_task(Plan(experiment), options.folder, task_);
    if (gather_) return show(options.folder, finish_folder(Plan(experiment), options));
    if (!slurm_) return show(options.folder, run_experiment(experiment, options));

    const Plan plan(experiment);
    const std::string job =
        submit_to_slurm(plan, options, std::filesystem::canonical("/proc/self/exe"));
    if (!job.empty() && !wait_) return;
    if (!job.empty()) wait_for_job(job);
    // This finds the results there, unless the gathering job itself was cancelled.
    show(options.folder, finish_folder(plan, options));
  }

 private:
  void list_tasks(const Experiment& experiment, const Path& folder) const {
    Json json = Json::array();
    std::vector<std::vector<std::string>> rows = {{"Task", "State"}};
    for (const auto& [name, state] : task_states(experiment, folder)) {
      json.push_back({{"task", name}, {"state", describe(state)}});
      rows.push_back({name, describe(state)});
    }
    json_ ? print_json(json) : print(format_table(rows, 2));
  }

  void show(const Path& folder, const std::vector<TaskFailure>& failures) const {
    print(json_ ? read_text_file(folder / kMetricsFile, "metrics")
                : fmt::format("{}\nReport: {}\n", summary_text(folder),
                              (folder / kReportFile).string()));
    throw_if_failed(failures);
  }

  std::string file_;
  std::string out_;
  std::string task_;
  std::vector<std::string> assignments_;
  std::optional<Index> seed_;
  bool dry_run_ = false;
  bool slurm_ = false;
  bool wait_ = false;
  bool gather_ = false;
  bool json_ = false;
  bool force_ = false;
};

}  // namespace

CommandPtr make_run() { return std::make_unique<Run>(); }

}  // namespace dormouse::cli
