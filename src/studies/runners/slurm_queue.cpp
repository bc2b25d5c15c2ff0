#include "studies/runners/slurm_queue.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <thread>

#include "core/system/platform.h"
#include "core/text.h"
#include "studies/runners/subprocess.h"

namespace dormouse {
namespace {

/// Variables that start so are kept from Slurm's commands. sbatch's others are left to the user.
constexpr auto kWithheldVariables = std::to_array<std::string_view>({
    "SQUEUE_",            // These hide jobs, or change how they are listed.
    "SLURM_BITSTR_LEN=",  // This cuts the list of an array's tasks short.
    "SBATCH_ARRAY_INX=",  // This would make an array of the report's job.
    "SBATCH_WAIT=",       // This would keep a job's id from us until the job had ended.
    "SBATCH_ERROR=",      // This would take the messages out of the logs.
    "SLURM_JOB_GPUS=",    // These two describe a job that we are in, and not those that we submit.
    "SLURM_STEP_GPUS=",
});

/// Slurm has many states for a job that is on its way, and adds more. So the others are listed.
constexpr auto kEndedStates = std::to_array<std::string_view>(
    {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY",
     "PREEMPTED", "REVOKED", "TIMEOUT"});

std::vector<std::string> variables_for_slurm() {
  std::vector<std::string> variables = platform::own_variables();
  std::erase_if(variables, [](const std::string& variable) {
    return std::ranges::any_of(kWithheldVariables,
                               [&](std::string_view start) { return variable.starts_with(start); });
  });
  // All three commands obey SLURM_CLUSTERS, but only sbatch knows SBATCH_CLUSTERS.
  const char* name = environment("SLURM_CLUSTERS") ? "SLURM_CLUSTERS" : "SBATCH_CLUSTERS";
  const auto cluster = environment(name);
  if (!cluster) return variables;
  if (*cluster == "all" || cluster->find(',') != std::string::npos) {
    refuse("{} is {}, but a job cannot wait for those on another cluster. Set it to one cluster",
           name, *cluster);
  }
  std::erase_if(variables, [](const std::string& v) { return v.starts_with("SLURM_CLUSTERS="); });
  variables.push_back("SLURM_CLUSTERS=" + *cluster);
  return variables;
}

std::string ask(const std::vector<std::string>& arguments) {
  const ProcessOutput output = run_process(
      arguments, variables_for_slurm(), "Run this on a cluster's login node, or leave out --slurm");
  if (output.succeeded) return output.out;
  const std::string failure = fmt::format("{} failed: {}", arguments.front(), trim(output.err));
  // The name of each such limit holds this, as do AssocMaxSubmitJobLimit and QOSGrpSubmitJobsLimit.
  if (output.err.find("SubmitJob") != std::string::npos) {
    throw QueueFull(failure +
                    "\nYou or your account may queue no more jobs. Run the same command again "
                    "when some have ended");
  }
  refuse(
      "{}\nCheck the `slurm` section and the state of the cluster, then run the same "
      "command again",
      failure);
}

/// Finds KEY=NUMBER in what scontrol shows, where it is a line or an item of SchedulerParameters.
std::optional<Index> configured_number(const std::string& configuration, std::string_view key) {
  for (const std::string& line : split(lowercase(configuration), '\n')) {
    for (const std::string& item : split(line, ',')) {
      const auto sides = split(item, '=');
      if (sides.size() < 2 || trim(sides[sides.size() - 2]) != key) continue;
      if (const auto number = parse_number(trim(sides.back()))) return static_cast<Index>(*number);
    }
  }
  return std::nullopt;
}

}  // namespace

Index max_array_size() {
  const std::string configuration = ask({"scontrol", "show", "config"});
  const Index indexes = configured_number(configuration, "maxarraysize").value_or(0);
  const Index size =
      std::min(indexes, configured_number(configuration, "max_array_tasks").value_or(indexes));
  if (size > 0) return size;
  refuse("this cluster allows no job arrays. Run the experiment in one job, without --slurm");
}

std::string submit_job(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"sbatch", "--parsable"});
  // The last line is ID, or ID;CLUSTER. Sites may print notices before it.
  const std::string answer(trim(ask(arguments)));
  const std::string line = answer.substr(answer.rfind('\n') + 1);
  std::string id = line.substr(0, line.find(';'));
  if (!parse_number(id)) throw std::runtime_error("sbatch gave no job id, but: " + answer);
  return id;
}

Jobs queued_jobs() {
  Jobs jobs;
  const std::string listing = ask({"squeue", "--noheader", "--array", "--all", "--states=all",
                                   "--format=%i|%T", fmt::format("--user={}", getuid())});
  for (const std::string& line : split(listing, '\n')) {
    const auto fields = split(line, '|');
    if (fields.size() == 2 && std::ranges::count(kEndedStates, trim(fields[1])) == 0) {
      jobs.emplace(trim(fields[0]));
    }
  }
  return jobs;
}

Jobs wait_for_jobs(const Jobs& jobs, Index staying) {
  constexpr int kMaxFailures = 10;
  // The pause grows with the time waited, to spare the controller during a long job.
  constexpr double kMinPauseSeconds = 0.5;
  constexpr double kMaxPauseSeconds = 60;
  double waited = 0;
  for (int failures = 0;;) {
    try {
      Jobs queue = queued_jobs();
      const auto is_queued = [&](const std::string& job) { return queue.contains(job); };
      if (std::ranges::count_if(jobs, is_queued) <= staying) return queue;
      failures = 0;
    } catch (const InputError&) {
      if (++failures == kMaxFailures) throw;  // a busy controller times out now and then
    }
    const double pause = std::clamp(waited / 20, kMinPauseSeconds, kMaxPauseSeconds);
    std::this_thread::sleep_for(std::chrono::duration<double>(pause));
    waited += pause;
  }
}

}  // namespace dormouse
