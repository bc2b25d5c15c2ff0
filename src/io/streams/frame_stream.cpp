#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/streams/sample_stream.h"

namespace dormouse {
namespace {

class FrameStream final : public SampleStream {
 public:
  FrameStream(int descriptor, Recording layout)
      : descriptor_(descriptor), layout_(std::move(layout)) {}

  const Recording& layout() const override { return layout_; }

  std::optional<FreshSamples> read() override {
    constexpr int kWaitMilliseconds = 100;
    pollfd watched{.fd = descriptor_, .events = POLLIN};
    if (poll(&watched, 1, kWaitMilliseconds) <= 0) return FreshSamples();
    const ssize_t count = ::read(descriptor_, &bytes_.at(held_), bytes_.size() - held_);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) return FreshSamples();
    if (count < 0) {
      refuse("{}: cannot be read ({}). Pipe the signal into it", layout_.name,
             std::generic_category().message(errno));
    }
    if (count == 0) {
      if (held_ > 0) {
        warn("cut-off-frame",
             "{}: it ends {} bytes into a frame of 8, which is left out. If bytes were lost "
             "earlier, "
             "the signal after that was misread",
             layout_.name, held_);
      }
      return {};
    }
    held_ += count;
    const std::size_t frames = held_ / kFrameBytes;
    FreshSamples fresh{std::vector<float>(frames), std::vector<float>(frames)};
    for (std::size_t i = 0; i < frames; ++i) {
      std::memcpy(&fresh.eeg[i], &bytes_[i * kFrameBytes], sizeof(float));
      std::memcpy(&fresh.emg[i], &bytes_[i * kFrameBytes + sizeof(float)], sizeof(float));
    }
    held_ %= kFrameBytes;
    std::memmove(bytes_.data(), bytes_.data() + frames * kFrameBytes, held_);
    return fresh;
  }

 private:
  static constexpr std::size_t kFrameBytes = 2 * sizeof(float);

  int descriptor_;
  Recording layout_;
  std::array<char, 1 << 16> bytes_{};
  std::size_t held_ = 0;  ///< So many bytes of the next frame have come.
};

}  // namespace

Recording layout_with(const std::string& name, double eeg_rate, std::optional<double> emg_rate) {
  return {.name = name,
          .eeg = memory_channel({"EEG", eeg_rate, 0, "uV"}, {}),
          .emg = emg_rate ? memory_channel({"EMG", *emg_rate, 0, "uV"}, {}) : nullptr};
}

std::unique_ptr<SampleStream> open_frame_stream(int descriptor, const std::string& name,
                                                double rate) {
  return std::make_unique<FrameStream>(descriptor, layout_with(name, rate, rate));
}

}  // namespace dormouse
