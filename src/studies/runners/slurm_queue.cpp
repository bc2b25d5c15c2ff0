#include "studies/runners/slurm_queue.h"

#include <unistd.h>

#include <algorithm>
#include <thread>

#include "core/error.h"
#include "core/text.h"
#include "studies/runners/subprocess.h"

namespace dormouse {
namespace {

std::string ask(const std::vector<std::string>& arguments) {
  const ProcessOutput output =
      run_process(arguments, "Run this on a cluster's login node, or leave out --slurm");
  if (output.succeeded) return output.out;
  refuse(
      "{} failed: {}\nCheck the experiment's `slurm` section and the state of the cluster, then "
      "run the same command again",
      arguments.front(), trim(output.err));
}

}  // namespace

Index max_array_size() {
  for (const std::string& line : split(ask({"scontrol", "show", "config"}), '\n')) {
    const auto sides = split(line, '=');
    if (sides.size() != 2 || trim(sides[0]) != "MaxArraySize") continue;
    const auto size = static_cast<Index>(parse_number(trim(sides[1])).value_or(0));
    if (size > 0) return size;
  }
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

std::set<std::string> queued_jobs() {
  std::set<std::string> jobs;
  const std::string listing = ask({"squeue", "--noheader", "--array", "--all", "--format=%i",
                                   fmt::format("--user={}", getuid()),
                                   "--states=PENDING,RUNNING,SUSPENDED,CONFIGURING,REQUEUED"});
  for (const std::string& line : split(listing, '\n')) jobs.emplace(trim(line));
  return jobs;
}

void wait_for_job(const std::string& id) {
  constexpr int kMaxFailures = 10;
  // The pause grows with the time waited, to spare the controller during a long job.
  constexpr double kMinPauseSeconds = 0.5;
  constexpr double kMaxPauseSeconds = 60;
  double waited = 0;
  for (int failures = 0;;) {
    try {
      if (!queued_jobs().contains(id)) return;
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
