#include "workflows/simulate.h"
#include "cli/command.h"
#include "core/diagnostics.h"

namespace dormouse::cli {
namespace {

class Simulate final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.group("Output");
    arguments.path("--out", "DIR", request_.folder, "The folder to write to").required = true;
    arguments.force(request_.force);
    arguments.group("The animals and their recordings");
    setting(arguments, "--subjects", "N", "subjects", "Animals (default: 6)");
    setting(arguments, "--recordings", "N", "recordings", "Recordings of each animal (default: 1)");
    setting(arguments, "--hours", "H", "hours", "Length of each recording (default: 4)");
    setting(arguments, "--rate", "HZ", "rate", "Sampling rate (default: 256)");
    setting(arguments, "--epoch", "SECONDS", "epoch_seconds", "Epoch length (default: 4)");
    setting(arguments, "--groups", "N", "groups", "Groups to share the animals among (default: 1)");
    setting(arguments, "--start", "TIME", "start",
            "Clock time of the first sample (default: 07:00)");
    setting(arguments, "--all-stages", "", "all_stages", "Label PreREM and Artifact too");
    setting(arguments, "--second-scorer", "", "second_scorer",
            "Write a second scorer's labels too");
    setting(arguments, "--seed", "N", "seed", "Seed of the random numbers (default: 1)");
    arguments.threads();
  }

  void run() override {
    const workflows::SimulateResult result = workflows::simulate(request_);
    note("Wrote {} simulated {} of {} h, {} labels and {}", result.recordings,
         result.recordings == 1 ? "recording" : "recordings", result.hours,
         result.recordings == 1 ? "its" : "their", result.manifest.string());
  }

 private:
  /// Adds a flag that stands for a key of a manifest's `simulate`, so that both are checked alike.
  void setting(Arguments& arguments, const std::string& flag, const std::string& value_name,
               const std::string& key, const std::string& help) {
    arguments.add({flag, value_name, help, [=, this](const std::string& value) {
                     request_.settings.set(
                         key, Yaml::scalar(value_name.empty() ? "true" : value, {.source = flag}));
                   }});
  }

  workflows::SimulateRequest request_{Yaml::map({.source = "dormouse simulate"})};
};

}  // namespace

CommandPtr make_simulate() { return std::make_unique<Simulate>(); }

}  // namespace dormouse::cli
