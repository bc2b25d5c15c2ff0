#include "studies/runners/slurm.h"

#include <algorithm>
#include <map>
#include <random>

#include "core/diagnostics.h"
#include "core/text.h"
#include "io/text/text_file.h"
#include "studies/results/result_names.h"
#include "studies/runners/slurm_queue.h"
#include "studies/runners/subprocess.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kArraySuffix = ".array";

/// Finds the array job of each task that is in the queue, by hash. Each submission has a folder,
/// with a file ID.array that lists the hashes of each of its arrays.
std::map<std::string, std::string> queued_tasks(const Path& submissions) {
  std::map<std::string, std::string> tasks;
  const std::set<std::string> queue = queued_jobs();
  if (!fs::exists(submissions)) return tasks;
  for (const Path& submission : fs::directory_iterator(submissions)) {
    if (!fs::is_directory(submission)) continue;
    for (const Path& file : fs::directory_iterator(submission)) {
      if (file.extension() != kArraySuffix) continue;
      const auto hashes = split(read_text_file(file, "job"), '\n');
      for (std::size_t i = 0; i < hashes.size(); ++i) {
        const std::string id = file.stem().string();
        if (queue.contains(fmt::format("{}_{}", id, i))) tasks[hashes[i]] = id;
      }
    }
  }
  return tasks;
}

/// The files and the sbatch options of one submission.
class Submission {
 public:
  Submission(const Experiment& experiment, const RunOptions& options, const Path& program,
             const Path& submissions)
      : settings_(experiment.slurm),
        name_(file_name_for(experiment.name)),
        folder_(submissions / fmt::format("{:08x}", std::random_device()())) {
    write_file(folder_ / kConfigFile, to_text(experiment.resolved));
    const std::string setup =
        fmt::format("export DORMOUSE_CACHE={}\n{}",
                    shell_word(fs::absolute(cache_folder()).string()), join(settings_.setup, "\n"));
    const std::string run = fmt::format("exec {} run {} --out {}{}", shell_word(program.string()),
                                        shell_word((folder_ / kConfigFile).string()),
                                        shell_word(fs::absolute(options.folder).string()),
                                        options.force ? " --force" : "");
    // The list is the script's argument, and is read before the set-up lines can change that.
    constexpr const char* kPick =
        R"sh(dormouse_task=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" "$1"))sh";
    write_file(
        folder_ / "task.sh",
        fmt::format("#!/bin/bash\n{}\n{}\n{} --task \"$dormouse_task\"\n", kPick, setup, run));
    write_file(folder_ / "gather.sh", fmt::format("#!/bin/bash\n{}\n{} --gather\n", setup, run));
  }

  const Path& folder() const { return folder_; }

  std::string submit_array(std::span<const Task* const> tasks,
                           const std::vector<std::string>& after) {
    std::string hashes;
    for (const Task* task : tasks) hashes += task->hash + "\n";
    const Path list = folder_ / fmt::format("tasks-{}.txt", ++arrays_);
    write_file(list, hashes);
    std::vector<std::string> arguments = options(name_, "%A_%a.log", after);
    const Index cap = settings_.max_concurrent;
    arguments.push_back(
        fmt::format("--array=0-{}{}", tasks.size() - 1, cap > 0 ? fmt::format("%{}", cap) : ""));
    if (!settings_.gpus.empty()) arguments.push_back("--gpus=" + settings_.gpus);
    arguments.insert(arguments.end(), {(folder_ / "task.sh").string(), list.string()});
    std::string id = submit_job(arguments);
    write_file(folder_ / (id + std::string(kArraySuffix)), hashes);
    return id;
  }

  std::string submit_gathering(const std::vector<std::string>& after) const {
    std::vector<std::string> arguments = options(name_ + "-report", "report-%j.log", after);
    arguments.push_back((folder_ / "gather.sh").string());
    return submit_job(arguments);
  }

 private:
  std::vector<std::string> options(const std::string& name, const std::string& log,
                                   const std::vector<std::string>& after) const {
    std::vector<std::string> all = {"--job-name=" + name,
                                    "--chdir=" + folder_.string(),
                                    "--output=" + log,
                                    "--open-mode=append",
                                    "--requeue",
                                    "--ntasks=1",
                                    fmt::format("--cpus-per-task={}", settings_.cpus)};
    for (const auto& [flag, value] : {std::pair("--partition=", settings_.partition),
                                      {"--account=", settings_.account},
                                      {"--time=", settings_.time},
                                      {"--mem=", settings_.memory},
                                      {"--dependency=afterany:", join(after, ":")}}) {
      if (!value.empty()) all.push_back(flag + value);
    }
    return all;
  }

  const SlurmSettings& settings_;
  std::string name_;
  Path folder_;
  int arrays_ = 0;
};

}  // namespace

std::string submit_to_slurm(const Plan& plan, const RunOptions& options, const Path& program) {
  const TaskStore store(options.folder);
  const Path submissions = fs::absolute(store.path() / "slurm");
  // In this order, a task that ends meanwhile is seen as finished, and is not submitted again.
  const auto queued = queued_tasks(submissions);
  std::vector<const Task*> missing = unfinished_tasks(plan, options);
  if (missing.empty()) return {};

  std::vector<std::string> arrays;
  const auto waiting = std::erase_if(missing, [&](const Task* task) {
    const auto found = queued.find(task->hash);
    if (found == queued.end()) return false;
    if (std::ranges::count(arrays, found->second) == 0) arrays.push_back(found->second);
    return true;
  });
  if (waiting > 0) note("{} tasks are in the queue already", waiting);

  const auto max_size = static_cast<std::size_t>(max_array_size());
  Submission submission(plan.experiment, options, program, submissions);
  for (const Task* task : missing) store.forget_failure(*task);
  for (std::size_t first = 0; first < missing.size(); first += max_size) {
    const auto tasks =
        std::span(missing).subspan(first, std::min(max_size, missing.size() - first));
    // Slurm's cap holds for one array, so capped arrays take turns.
    const bool capped = plan.experiment.slurm.max_concurrent > 0;
    arrays.push_back(submission.submit_array(tasks, capped ? arrays : std::vector<std::string>()));
    note("Submitted {} task{} as job {}", tasks.size(), tasks.size() == 1 ? "" : "s",
         arrays.back());
  }
  std::string id = submission.submit_gathering(arrays);
  note("Job {} will then write the report. The logs are in {}", id, submission.folder().string());
  return id;
}

}  // namespace dormouse
