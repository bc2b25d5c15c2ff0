#include "workflows/live/follow.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/streams/sample_stream.h"

namespace dormouse::workflows {
namespace {

/// Warns when the signal stops coming. The clock is the count of samples, so nothing else changes.
class StallWatch {
 public:
  StallWatch(std::string name, double limit_seconds)
      : name_(std::move(name)), limit_seconds_(limit_seconds) {}

  double idle_seconds() const {
    return std::chrono::duration<double>(Clock::now() - last_).count();
  }

  /// `signal_seconds` is how much has come in all.
  void observe(bool has_samples, double signal_seconds) {
    if (has_samples) {
      if (is_stalled_) note("{}: the signal is back after {:.0f} s", name_, idle_seconds());
      is_stalled_ = false;
      last_ = Clock::now();
    } else if (!is_stalled_ && idle_seconds() > limit_seconds_) {
      is_stalled_ = true;
      warn(
          "signal-stalled",
          "{}: nothing has come for {:.0f} s, after {:g} s of signal. Onsets count samples, so the "
          "recorder must make up for any that it loses, with NaN or as a gap in EDF+D",
          name_, idle_seconds(), signal_seconds);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::string name_;
  double limit_seconds_;
  Clock::time_point last_ = Clock::now();
  bool is_stalled_ = false;
};

std::unique_ptr<SampleStream> open_stream(const FollowRequest& request,
                                          const PreparedLive& prepared) {
  ReadOptions options = request.channels;
  if (!request.file.empty()) {
    options.rate = request.live.rate;
    options.needs_emg = prepared.needs_emg;
    options.can_lack_emg = prepared.can_lack_emg;
    return open_growing_edf(request.file, options, request.wait_seconds);
  }
  if (!request.live.rate)
    refuse("standard input does not tell its sampling rate. Give --rate HZ, or name an EDF file");
  if (!options.eeg.empty() || !options.emg.empty())
    refuse("--eeg and --emg choose among a file's channels. On standard input the EEG comes first");
  if (isatty(STDIN_FILENO) != 0)
    refuse("standard input is a terminal. Pipe the signal into it, or name a growing EDF file");
  return open_frame_stream(STDIN_FILENO, "standard input", *request.live.rate);
}

}  // namespace

void follow(const FollowRequest& request, const std::function<void(const std::string&)>& write) {
  constexpr double kMinStallSeconds = 2;
  const PreparedLive prepared(request.live);
  const std::unique_ptr<SampleStream> stream = open_stream(request, prepared);
  const Recording& layout = stream->layout();
  Live live(request.live, prepared, layout);
  write(live.header());
  StallWatch watch(layout.name, kMinStallSeconds +
                                    std::max(live.epoch_seconds(), stream->seconds_per_delivery()));
  Index samples = 0;
  bool has_caught_up = request.file.empty();
  const auto seconds = [&] { return samples / layout.eeg->info().rate; };
  while (const std::optional<FreshSamples> fresh = stream->read()) {
    samples += std::ssize(fresh->eeg);
    watch.observe(!fresh->eeg.empty(), seconds());
    if (!fresh->eeg.empty()) {
      const LiveEpochs epochs = live.push(fresh->eeg, fresh->emg);
      if (has_caught_up || !request.skips_past) write(epochs.rows());
      continue;
    }
    has_caught_up = true;
    if (watch.idle_seconds() > request.wait_seconds.value_or(INFINITY)) break;
  }
  const LiveEpochs last = live.finish();
  write(last.rows());
  note("{}: the signal ended after {:g} s, which are {} whole epochs", layout.name, seconds(),
       last.first + last.hypnogram.epochs());
}

}  // namespace dormouse::workflows
