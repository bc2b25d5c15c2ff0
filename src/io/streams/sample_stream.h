#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/recordings/recording_file.h"

namespace dormouse {

/// What has arrived of each channel since the last read. Both may be empty.
struct FreshSamples {
  std::vector<float> eeg;
  std::vector<float> emg;
};

/// A signal that is still being recorded.
class SampleStream {
 public:
  virtual ~SampleStream() = default;

  /// Gives a name and the channels' rates. Its samples are not to be read.
  virtual const Recording& layout() const = 0;
  /// Says how much signal comes at once, in seconds, where that is known.
  virtual double seconds_per_delivery() const { return 0; }
  /// Waits a moment at most for samples. Gives nothing once the signal has ended.
  virtual std::optional<FreshSamples> read() = 0;
};

/// Makes the layout of an EEG, and of an EMG if it has a rate. Rates are in Hz.
Recording layout_with(const std::string& name, double eeg_rate, std::optional<double> emg_rate);

/// Reads frames from a file descriptor. Each is the EEG and then the EMG, as little-endian float32.
std::unique_ptr<SampleStream> open_frame_stream(int descriptor, const std::string& name,
                                                double rate);

/// Follows an EDF or BDF file from its start, as another program appends to it. It ends when the
/// file seems finished. With `wait_seconds` it never does, and waits only that long for a first
/// record.
std::unique_ptr<SampleStream> open_growing_edf(const Path& path, const ReadOptions& options,
                                               std::optional<double> wait_seconds);

}  // namespace dormouse
