#include "features/consistency/recording_origin.h"

#include <algorithm>
#include <bit>

#include "core/band_table.h"
#include "data/open_recording.h"
#include "features/consistency/band_sample.h"

namespace dormouse {
namespace {

constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr Index kBitsPerDigit = 4;

/// Stored files hold fingerprints, so what this computes must never change.
std::string fingerprint_of(Recording recording) {
  constexpr Index kBits = 128;
  const double seconds = recording.table ? recording.table->epoch_seconds : 4;
  recording.emg = nullptr;  // Only some commands open it.
  const Index epochs = std::min(kBits + 1, recording.epochs(seconds));
  const BandSample sample = sample_bands(recording, seconds, spread_evenly(epochs, epochs));
  if (sample.size() == 0) return {};
  std::vector<int> digits((epochs - 1) / kBitsPerDigit);
  for (Index i = 0; i + 1 < sample.size(); ++i) {
    const Index bit = sample.epochs[i];
    if (bit / kBitsPerDigit >= std::ssize(digits) || sample.eeg(i + 1, 0) <= sample.eeg(i, 0))
      continue;
    digits[bit / kBitsPerDigit] |= 1 << (bit % kBitsPerDigit);
  }
  std::string text;
  for (const int digit : digits) text += kHexDigits[digit];
  return text;
}

}  // namespace

std::vector<std::string> absolute_names(const std::vector<Path>& files) {
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const Path& file : files)
    names.push_back(std::filesystem::absolute(file).lexically_normal().string());
  return names;
}

RecordingOrigin origin_of(const OpenRecording& recording) {
  const Recording& signal = recording.signal();
  return {.files = absolute_names(recording.source().signal_files()),
          .start = signal.start ? format_moment(*signal.start) : "",
          .duration_seconds = signal.duration_seconds(),
          .fingerprint = fingerprint_of(signal)};
}

bool fingerprints_differ(const std::string& a, const std::string& b) {
  // Unrelated signals differ in half their bits, and copies of one signal in next to none.
  constexpr double kMinDifferentShare = 0.25;
  constexpr Index kMinBits = 64;
  const Index digits = std::min(std::ssize(a), std::ssize(b));
  Index different = 0;
  for (Index i = 0; i < digits; ++i) {
    different += std::popcount((kHexDigits.find(a[i]) ^ kHexDigits.find(b[i])) % kHexDigits.size());
  }
  const Index bits = digits * kBitsPerDigit;
  return bits >= kMinBits && different > kMinDifferentShare * bits;
}

}  // namespace dormouse
