#include "cli/command.h"
#include "cli/output.h"
#include "workflows/live/follow.h"

namespace dormouse::cli {
namespace {

class LiveCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.path("RECORDING", "FILE", request_.file,
                   "A growing EDF file (default: float32 pairs of EEG and EMG on standard input)");
    declare_live(arguments, request_.live);
    arguments.text("--eeg", "NAME", request_.channels.eeg,
                   "The file's EEG channel, by name or as #N");
    arguments.text("--emg", "NAME", request_.channels.emg,
                   "The file's EMG channel, by name or as #N");
    arguments.flag("--skip-past", request_.skips_past,
                   "Print no rows for what the file holds already");
    arguments.number("--wait", "SECONDS", request_.wait_seconds, kPositive,
                     "End after this long with no signal (default: when it has ended)");
  }

  void run() override { workflows::follow(request_, print); }

 private:
  workflows::FollowRequest request_;
};

}  // namespace

CommandPtr make_live() { return std::make_unique<LiveCommand>(); }

}  // namespace dormouse::cli
