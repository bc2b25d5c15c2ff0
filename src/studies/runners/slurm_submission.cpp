#include "studies/runners/slurm_submission.h"

#include <random>

#include "core/text.h"
#include "io/text/text_file.h"
#include "studies/results/result_names.h"
#include "studies/runners/slurm_queue.h"
#include "studies/runners/subprocess.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

/// Each submission has a folder, with a file ID.array that lists the hashes of each of its arrays.
constexpr std::string_view kArraySuffix = ".array";

/// The list is the script's argument, and is read before the set-up lines can change that.
constexpr const char* kPickTask =
    R"sh(dormouse_task=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" "$1"))sh";

/// A job inherits the login shell's variables, where sites often allow one thread.
constexpr const char* kResetThreads =
    R"sh(if [ "${OMP_NUM_THREADS:-$SLURM_CPUS_PER_TASK}" != "$SLURM_CPUS_PER_TASK" ]; then
  echo "OMP_NUM_THREADS was $OMP_NUM_THREADS, and is set to this job's $SLURM_CPUS_PER_TASK CPUs" >&2
fi
export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK
unset OMP_THREAD_LIMIT OMP_DYNAMIC MKL_NUM_THREADS OPENBLAS_NUM_THREADS)sh";

/// The set-up lines have the last word, but a module that they load may set this unasked.
constexpr const char* kCheckThreads =
    R"sh(if [ "${OMP_NUM_THREADS:-$SLURM_CPUS_PER_TASK}" != "$SLURM_CPUS_PER_TASK" ]; then
  echo "The setup lines made OMP_NUM_THREADS $OMP_NUM_THREADS, for $SLURM_CPUS_PER_TASK CPUs" >&2
fi)sh";

Path submissions_in(const Path& results_folder) {
  return fs::absolute(results_folder / kTasksFolder / "slurm");
}

/// Slurm takes the whole path of a log for a pattern, in which %a is a task's number and %% is %.
std::string as_log_pattern(const Path& folder) {
  std::string pattern;
  for (const char c : folder.string()) pattern.append(c == '%' ? 2 : 1, c);
  return pattern;
}

}  // namespace

std::vector<SubmittedTask> submitted_tasks(const Path& results_folder) {
  std::vector<SubmittedTask> tasks;
  const Path submissions = submissions_in(results_folder);
  if (!fs::exists(submissions)) return tasks;
  for (const Path& submission : fs::directory_iterator(submissions)) {
    if (!fs::is_directory(submission)) continue;
    for (const Path& file : fs::directory_iterator(submission)) {
      if (file.extension() != kArraySuffix) continue;
      const std::string array = file.stem().string();
      const auto hashes = split(trim(read_text_file(file, "job")), '\n');
      for (std::size_t i = 0; i < hashes.size(); ++i) {
        tasks.push_back({hashes[i], array, fmt::format("{}_{}", array, i)});
      }
    }
  }
  return tasks;
}

Submission::Submission(const SlurmWork& work)
    : settings_(work.settings),
      name_(file_name_for(work.name)),
      folder_(submissions_in(work.folder) / fmt::format("{:08x}", std::random_device()())) {
  const std::string results = fs::absolute(work.folder).string();
  if (results.find('\\') != std::string::npos) {  // It turns Slurm's patterns off.
    refuse("{}: Slurm cannot number its logs under a path with a backslash. Choose another --out",
           results);
  }
  const std::string setup = fmt::format("export DORMOUSE_CACHE={}\n{}\n{}\n{}",
                                        shell_word(fs::absolute(cache_folder()).string()),
                                        kResetThreads, join(settings_.setup, "\n"), kCheckThreads);
  const JobCommands commands = work.commands(folder_);
  write_file(folder_ / "task.sh", fmt::format("#!/bin/bash\n{}\n{}\n{} --task \"$dormouse_task\"\n",
                                              kPickTask, setup, commands.task));
  write_file(folder_ / "gather.sh",
             fmt::format("#!/bin/bash\n{}\n{}\n", setup, commands.gathering));
}

std::string Submission::submit_array(std::span<const std::string> tasks,
                                     const std::vector<std::string>& after) {
  std::string hashes;
  for (const std::string& hash : tasks) hashes += hash + "\n";
  const Path list = folder_ / fmt::format("tasks-{}.txt", arrays_ + 1);
  write_file(list, hashes);
  std::vector<std::string> arguments = sbatch_options(name_, "%A_%a.log", after);
  const Index cap = settings_.max_concurrent;
  arguments.push_back(
      fmt::format("--array=0-{}{}", tasks.size() - 1, cap > 0 ? fmt::format("%{}", cap) : ""));
  if (!settings_.gpus.empty()) arguments.push_back("--gpus=" + settings_.gpus);
  arguments.insert(arguments.end(), {(folder_ / "task.sh").string(), list.string()});
  std::string id = submit_job(arguments);
  ++arrays_;
  write_file(folder_ / (id + std::string(kArraySuffix)), hashes);
  return id;
}

std::string Submission::submit_gathering(const std::vector<std::string>& after) const {
  std::vector<std::string> arguments = sbatch_options(name_ + "-report", "report-%j.log", after);
  arguments.push_back((folder_ / "gather.sh").string());
  return submit_job(arguments);
}

std::vector<std::string> Submission::sbatch_options(const std::string& name, const std::string& log,
                                                    const std::vector<std::string>& after) const {
  std::vector<std::string> all = {"--job-name=" + name,
                                  "--chdir=" + folder_.string(),
                                  fmt::format("--output={}/{}", as_log_pattern(folder_), log),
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

}  // namespace dormouse
