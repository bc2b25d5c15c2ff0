// The 32-bit .smr files of Spike2. A header is followed by a slot for each channel, which points to
// a chain of blocks. Times are ticks of one clock, and each block states those of its samples.
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/binary/numbers.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_timeline.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

using binary::little_endian;

constexpr Index kSectorBytes = 512;  // the size of the header, and the unit of every block's size
constexpr Index kSlotBytes = 140;
constexpr Index kBlockHeaderBytes = 20;
constexpr std::int32_t kNoBlock = -1;  // the link that ends a chain

struct Spike2Header {
  int version = 0;
  double tick_seconds = 0;
  Index ticks_per_conversion = 0;  ///< Before version 6, sampling intervals are multiples of it.
  Index slots = 0;
  std::optional<Moment> start;  ///< the moment of tick 0
};

[[noreturn]] void refuse_spike2(const RandomAccessFile& file, const std::string& cause) {
  refuse("{}: this Spike2 file {}. Copy it again, or repair it with Spike2's SonFix",
         file.path().string(), cause);
}

Spike2Header read_spike2_header(const RandomAccessFile& file) {
  const std::string bytes = file.bytes(0, kSectorBytes);
  if (bytes.size() < kSectorBytes) refuse_spike2(file, "is cut off within its header");
  Spike2Header header{.version = little_endian<std::int16_t>(bytes, 0),
                      .ticks_per_conversion = little_endian<std::uint16_t>(bytes, 22),
                      .slots = little_endian<std::uint16_t>(bytes, 30)};
  if (header.version < 1 || header.version > 9) refuse_spike2(file, "has an unknown version");
  const double base_seconds = header.version >= 6 ? little_endian<double>(bytes, 44) : 1e-6;
  header.tick_seconds = base_seconds * little_endian<std::uint16_t>(bytes, 20);
  if (kSectorBytes + header.slots * kSlotBytes > file.size()) {
    refuse_spike2(file, "is cut off within its list of channels");
  }
  if (header.version < 6) return header;
  // The bytes from 52 on are the hundredths, second, minute, hour, day and month.
  const auto part = [&](int offset) -> double {
    return little_endian<std::uint8_t>(bytes, offset);
  };
  const double year = little_endian<std::uint16_t>(bytes, 58);
  header.start =
      calendar_moment({year, part(57), part(56), part(55), part(54), part(53) + part(52) / 100});
  return header;
}

/// A text starts with its length, and older text may lie behind it.
std::string counted_text(std::string_view field) {
  const std::string_view text = field.substr(1, static_cast<unsigned char>(field[0]));
  return as_utf8(trim(text.substr(0, text.find('\0'))));
}

struct Spike2Waveform {
  ChannelPtr stored;  ///< the whole file, read as samples of this channel
  std::string unit;
  SampleTimeline timeline;
  double first_seconds = 0;
  bool is_whole = true;
};

/// Follows a channel's chain of blocks for as long as it is whole, and returns whether all of it
/// is. `interval` is the number of ticks between samples.
bool follow_blocks(const RandomAccessFile& file, const Spike2Header& header, std::string_view slot,
                   Index interval, Index sample_bytes, Spike2Waveform& waveform) {
  const Index size = file.size();
  const Index link_bytes = header.version >= 9 ? kSectorBytes : 1;
  Index last_tick = INT64_MIN;
  Index blocks = 0;
  for (auto link = little_endian<std::int32_t>(slot, 6); link != kNoBlock; ++blocks) {
    const Index offset = link * link_bytes;
    const Index data = offset + kBlockHeaderBytes;
    if (offset <= 0 || offset % kSectorBytes != 0 || data + sample_bytes > size) return false;
    const std::string block = file.bytes(offset, kBlockHeaderBytes);
    const Index first_tick = little_endian<std::int32_t>(block, 8);
    const Index stated = little_endian<std::uint16_t>(block, 18);
    // Since time must advance, a chain that runs in a circle ends here too.
    if (stated == 0 || first_tick <= last_tick) return false;
    last_tick = little_endian<std::int32_t>(block, 12);
    if (last_tick != first_tick + (stated - 1) * interval) return false;
    if (blocks == 0) waveform.first_seconds = first_tick * header.tick_seconds;
    const Index count = std::min(stated, (size - data) / sample_bytes);
    waveform.timeline.add(data / sample_bytes, static_cast<double>(first_tick) / interval, count);
    if (count < stated) return false;
    link = little_endian<std::int32_t>(block, 4);
  }
  return blocks >= little_endian<std::uint16_t>(slot, 14);
}

/// Returns nothing for a slot that is unused, or that holds events or spike shapes.
std::optional<Spike2Waveform> read_waveform(const RandomAccessFile& file,
                                            const binary::ByteReader& bytes,
                                            const Spike2Header& header, Index number) {
  constexpr char kIntegerWaveform = 1;
  constexpr char kFloatWaveform = 9;
  constexpr double kStepsPerUnit = 6553.6;  // with a scale of 1, 16 bits span 10 units
  const std::string slot = file.bytes(kSectorBytes + number * kSlotBytes, kSlotBytes);
  const char kind = slot[122];
  if ((kind != kIntegerWaveform && kind != kFloatWaveform) ||
      little_endian<std::int32_t>(slot, 6) == kNoBlock) {
    return {};
  }
  std::string name = counted_text(slot.substr(108, 10));
  if (name.empty()) name = fmt::format("channel {}", number + 1);
  const Index interval =
      header.version >= 6 ? little_endian<std::int32_t>(slot, 102)
                          : little_endian<std::uint16_t>(slot, 138) * header.ticks_per_conversion;
  const double rate = rate_of_period(interval * header.tick_seconds);
  if (interval <= 0 || !is_sampling_rate(rate)) {
    refuse_spike2(file, fmt::format("gives '{}' an impossible sampling rate", name));
  }
  const bool integers = kind == kIntegerWaveform;
  const binary::NumberType type{integers ? 'i' : 'f', integers ? 2 : 4};
  const binary::Scale scale =
      integers ? binary::Scale{.gain = little_endian<float>(slot, 124) / kStepsPerUnit,
                               .offset = little_endian<float>(slot, 128)}
               : binary::Scale();
  const auto numbers =
      binary::stored_numbers(bytes, type, {0, file.size() / type.bytes, type.bytes});
  Spike2Waveform waveform{
      binary::channel_of(name, rate, numbers, scale), counted_text(slot.substr(132, 6)),
      SampleTimeline(fmt::format("{}, channel '{}'", file.path().string(), name), rate)};
  waveform.is_whole = follow_blocks(file, header, slot, interval, type.bytes, waveform);
  return waveform;
}

}  // namespace

std::optional<RecordingFile> open_spike2(const Path& path, const ReadOptions& /*options*/) {
  if (!first_bytes(path, 12).ends_with("(C) CED 87")) return {};
  const RandomAccessFile file(path);
  const binary::ByteReader bytes = binary::file_reader(path);
  const Spike2Header header = read_spike2_header(file);
  std::vector<Spike2Waveform> waveforms;
  std::vector<std::string> broken;
  for (Index number = 0; number < header.slots; ++number) {
    auto waveform = read_waveform(file, bytes, header, number);
    if (waveform && !waveform->is_whole)
      broken.push_back("'" + waveform->stored->info().name + "'");
    if (waveform && !waveform->timeline.empty()) waveforms.push_back(std::move(*waveform));
  }
  if (waveforms.empty() && broken.empty()) {
    refuse("{}: this Spike2 file holds no waveform channel. Give the file with the EEG and EMG",
           path.string());
  }
  if (waveforms.empty()) refuse_spike2(file, "is cut off or damaged before its first samples");
  if (!broken.empty()) {
    warn("cut-off-file", "{}: the file is cut off or damaged. Reading {} as far as they are whole",
         path.string(), join(broken));
  }
  const double first =
      std::ranges::min(waveforms, {}, &Spike2Waveform::first_seconds).first_seconds;
  RecordingFile recording = {.format = "Spike2"};
  if (header.start) recording.start = header.start->after(first);
  for (const Spike2Waveform& waveform : waveforms) {
    waveform.timeline.add_to(
        recording, waveform.stored, waveform.unit,
        {.has_own_rate = true, .delay_seconds = waveform.first_seconds - first});
  }
  return recording;
}

}  // namespace dormouse
