#include "io/recordings/acquisition/intan_header.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/error.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// Takes the fields of the header one after another.
class IntanFields {
 public:
  explicit IntanFields(const RandomAccessFile& file) : file_(file), size_(file.size()) {}

  Index offset() const { return offset_; }

  void require(bool condition, const char* cause) const {
    if (condition) return;
    refuse("{}: the header of this Intan file {}. Copy the file again", file_.path().string(),
           cause);
  }

  void skip(Index bytes) {
    require(bytes <= size_ - offset_, "is cut off or damaged");
    offset_ += bytes;
  }

  template <typename Value>
  Value take() {
    skip(sizeof(Value));
    return binary::little_endian<Value>(file_.bytes(offset_ - sizeof(Value), sizeof(Value)), 0);
  }

  /// A text is its length in bytes and then UTF-16. Only the start of a long one is returned.
  std::string take_text() {
    constexpr std::uint32_t kNoText = 0xFFFFFFFF;
    constexpr Index kMaxNameBytes = 512;
    const auto length = take<std::uint32_t>();
    if (length == kNoText) return {};
    skip(length);
    return from_utf16(file_.bytes(offset_ - length, std::min<Index>(length, kMaxNameBytes)));
  }

 private:
  const RandomAccessFile& file_;
  Index size_;
  Index offset_ = 0;
};

binary::Scale analog_scale(int board_mode) {
  constexpr int kBipolarBoard = 1;          // an interface board, changed to take -5 to 5 V
  constexpr int kRecordingController = 13;  // -10.24 to 10.24 V
  if (board_mode == kBipolarBoard) return {152.59e-6, 32768};
  if (board_mode == kRecordingController) return {312.5e-6, 32768};
  return {50.354e-6};  // 0 to 3.3 V
}

void read_port(IntanFields& fields, IntanHeader& header) {
  fields.take_text();  // its name
  fields.take_text();  // its prefix
  const bool enabled = fields.take<std::int16_t>() != 0;
  const int channels = fields.take<std::int16_t>();
  fields.skip(2);  // how many of them are amplifiers
  for (int c = 0; enabled && c < channels; ++c) {
    IntanChannel channel{fields.take_text(), fields.take_text()};
    if (channel.name.empty()) channel.name = channel.port_name;
    fields.skip(4);  // its places in two orders
    const auto kind = fields.take<std::uint16_t>();
    const bool recorded = fields.take<std::int16_t>() != 0;
    fields.skip(20);  // its place on the chip, its trigger and its impedance
    if (!recorded) continue;
    fields.require(kind <= static_cast<int>(IntanKind::DigitalOut),
                   "has an unknown kind of channel");
    fields.require(std::ssize(header.channels) < kMaxChannels, "has too many channels");
    channel.kind = static_cast<IntanKind>(kind);
    header.channels.push_back(std::move(channel));
  }
}

}  // namespace

bool is_intan_file(const Path& path) { return first_bytes(path, 4) == "\x02\x27\x91\xC6"; }

IntanHeader read_intan_header(const RandomAccessFile& file) {
  IntanFields fields(file);
  fields.skip(4);  // the signature
  const std::pair<int, int> version{fields.take<std::int16_t>(), fields.take<std::int16_t>()};
  fields.require(version.first >= 1 && version.first <= 3, "has a version other than 1 to 3");
  IntanHeader header{.rate = fields.take<float>(), .block_samples = version.first == 1 ? 60 : 128};
  fields.require(is_sampling_rate(header.rate), "has an impossible sampling rate");
  fields.skip(36);  // the settings of the filters and of the impedance test
  for (int i = 0; i < 3; ++i) fields.take_text();  // the user's notes
  if (version >= std::pair(1, 1)) header.temperature_sensors = fields.take<std::uint16_t>();
  header.analog_in = analog_scale(version >= std::pair(1, 3) ? fields.take<std::int16_t>() : 0);
  if (version.first >= 2) fields.take_text();  // the reference channel
  const int ports = fields.take<std::int16_t>();
  for (int port = 0; port < ports; ++port) read_port(fields, header);
  std::ranges::stable_sort(header.channels, {}, &IntanChannel::kind);
  header.bytes = fields.offset();
  return header;
}

}  // namespace dormouse
