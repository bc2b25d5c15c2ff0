#include "io/recordings/memory_recording.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>

#include "core/error.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

constexpr double kMaxUnequalSeconds = 1;

binary::NumbersPtr held_numbers(const HeldChannel& channel) {
  struct Place {
    std::mutex mutex;
    const std::byte* first = nullptr;
  };
  const auto read = [locate = channel.locate, place = std::make_shared<Place>()](
                        Index offset, std::span<std::byte> out) {
    std::unique_lock lock(place->mutex);
    if (place->first == nullptr) place->first = locate();
    lock.unlock();
    std::copy_n(place->first + offset, out.size(), out.begin());
  };
  return binary::stored_numbers(read, channel.number_type,
                                {.count = channel.info.samples, .step = channel.step});
}

}  // namespace

RecordingFile recording_in_memory(const std::string& name, const std::vector<HeldChannel>& channels,
                                  const std::optional<Moment>& start, const ReadOptions& options) {
  RecordingFile recording{.format = kInMemory, .start = start};
  for (const HeldChannel& channel : channels) {
    const ChannelInfo& info = channel.info;
    if (info.samples == 0) refuse("{}: '{}' has no samples. Check the array", name, info.name);
    if (!is_sampling_rate(info.rate))
      refuse("{}: {} Hz is not a sampling rate. Correct the rate", name, info.rate);
    // Arrays that differ so much were given the wrong rate, which would shift every epoch.
    if (const ChannelInfo& first = channels.front().info;
        std::abs(info.samples / info.rate - first.samples / first.rate) > kMaxUnequalSeconds) {
      refuse(
          "{}: '{}' lasts {:g} s and '{}' {:g} s. Cut them to the same length, or give emg_rate if "
          "their rates differ",
          name, first.name, first.samples / first.rate, info.name, info.samples / info.rate);
    }
    add_channel(recording, name, binary::channel_of(info.name, info.rate, held_numbers(channel)),
                info.unit, {.type = channel.type});
  }
  return with_options(name, std::move(recording), options);
}

}  // namespace dormouse
