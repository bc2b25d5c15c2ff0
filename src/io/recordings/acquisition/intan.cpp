// Intan's .rhd files. After the header come blocks, each with the numbers of its samples and then
// the samples of each channel in turn. Or the header stands alone as info.rhd, beside .dat files.
#include <algorithm>
#include <array>
#include <cstdint>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/recordings/acquisition/intan_header.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_timeline.h"

namespace dormouse {
namespace {

constexpr double kAmplifierMicrovolts = 0.195;  // of one bit
constexpr double kAuxiliaryVolts = 37.4e-6;
constexpr double kSupplyVolts = 74.8e-6;

/// Places blocks of samples by their numbers. Those have 32 bits, and wrap after 20 h at 30 kHz.
SampleTimeline intan_timeline(const std::string& source, double rate,
                              const binary::Numbers& numbers, Index block_samples, Index divisor) {
  const auto stored = [&](Index block) { return static_cast<std::uint32_t>(numbers.at(block)); };
  const std::uint32_t first = stored(0);
  SampleTimeline timeline(source, rate / divisor);
  timeline.add_blocks(numbers.size(), block_samples / divisor, [&](Index block) {
    const Index expected = block * block_samples;
    const auto lost =
        static_cast<std::int32_t>(stored(block) - first - static_cast<std::uint32_t>(expected));
    return static_cast<double>(expected + lost) / divisor;
  });
  return timeline;
}

void add_intan_channel(const IntanHeader& header, const IntanChannel& channel,
                       const SampleTimeline& timeline, double rate,
                       const binary::NumbersPtr& samples, double amplifier_zero,
                       RecordingFile& recording) {
  const std::array<binary::Scale, 4> scales = {{{kAmplifierMicrovolts, amplifier_zero},
                                                {kAuxiliaryVolts},
                                                {kSupplyVolts},
                                                header.analog_in}};
  timeline.add_to(
      recording,
      binary::channel_of(channel.name, rate, samples, scales.at(static_cast<int>(channel.kind))),
      channel.kind == IntanKind::Amplifier ? "uV" : "V",
      {.aliases = {channel.port_name}, .has_own_rate = true});
}

Index count_of_kind(const IntanHeader& header, IntanKind kind) {
  return std::ranges::count(header.channels, kind, &IntanChannel::kind);
}

void add_blocks_of_file(const Path& path, const IntanHeader& header, RecordingFile& recording) {
  const Index length = header.block_samples;
  // By kind: auxiliary inputs have a quarter of the rate, and the supply has a sample in each
  // block.
  const std::array<Index, 4> divisors = {1, 4, length, 1};
  std::vector<Index> offsets;
  Index block_bytes = 4 * length;
  for (const IntanChannel& channel : header.channels) {
    if (channel.kind > IntanKind::AnalogIn) break;
    const Index temperatures = channel.kind == IntanKind::AnalogIn ? header.temperature_sensors : 0;
    offsets.push_back(header.bytes + block_bytes + 2 * temperatures);
    block_bytes += 2 * length / divisors.at(static_cast<int>(channel.kind));
  }
  block_bytes += 2 * header.temperature_sensors;
  // All digital inputs share a word for each sample, and so do all outputs.
  for (const IntanKind kind : {IntanKind::DigitalIn, IntanKind::DigitalOut}) {
    if (count_of_kind(header, kind) > 0) block_bytes += 2 * length;
  }

  const Index data_bytes = static_cast<Index>(file_size(path)) - header.bytes;
  const Index blocks = data_bytes / block_bytes;
  if (blocks == 0)
    refuse("{}: this Intan file is cut off in its first block. Copy it again", path.string());
  if (data_bytes % block_bytes != 0) {
    warn("cut-off-file", "{}: the file is cut off. Reading its {} whole blocks, which last {:g} s",
         path.string(), blocks, blocks * length / header.rate);
  }
  const binary::ByteReader bytes = binary::file_reader(path);
  const auto numbers = binary::stored_numbers(bytes, {'u', 4}, {header.bytes, blocks, block_bytes});
  std::optional<SampleTimeline> timeline;
  for (std::size_t c = 0; c < offsets.size(); ++c) {
    const IntanChannel& channel = header.channels[c];
    const Index divisor = divisors.at(static_cast<int>(channel.kind));
    if (c == 0 || channel.kind != header.channels[c - 1].kind) {
      timeline = intan_timeline(path.string(), header.rate, *numbers, length, divisor);
    }
    const binary::Layout layout{offsets[c], blocks * length / divisor, 2, length / divisor,
                                block_bytes};
    add_intan_channel(header, channel, *timeline, header.rate / divisor,
                      binary::stored_numbers(bytes, {'u', 2}, layout), 32768, recording);
  }
}

/// Where the samples of a channel lie beside info.rhd, interleaved with those of `channels` in all.
struct IntanDataFile {
  const IntanChannel* channel;
  Path path;
  Index position, channels;
};

/// Finds the amplifiers and analog inputs, in a file for each kind or a file for each channel.
std::vector<IntanDataFile> intan_data_files(const Path& folder, const IntanHeader& header) {
  std::vector<IntanDataFile> files;
  for (const IntanKind kind : {IntanKind::Amplifier, IntanKind::AnalogIn}) {
    const bool amplifier = kind == IntanKind::Amplifier;
    const Path shared = folder / (amplifier ? "amplifier.dat" : "analogin.dat");
    const Index count = count_of_kind(header, kind);
    Index position = 0;
    for (const IntanChannel& channel : header.channels) {
      if (channel.kind != kind) continue;
      const Path own =
          folder / fmt::format("{}-{}.dat", amplifier ? "amp" : "board", channel.port_name);
      std::error_code ignored;
      if (is_regular_file(shared, ignored)) {
        files.push_back({&channel, shared, position++, count});
      } else if (channel.port_name.find('/') == std::string::npos &&
                 is_regular_file(own, ignored)) {
        files.push_back({&channel, own, 0, 1});
      }
    }
  }
  return files;
}

void add_data_files(const Path& folder, const IntanHeader& header, RecordingFile& recording) {
  const Path times = folder / "time.dat";
  std::error_code absent;
  const auto time_bytes = static_cast<Index>(file_size(times, absent));
  const Index numbered = absent ? 0 : time_bytes / 4;
  std::optional<SampleTimeline> timeline;
  binary::ByteReader bytes;
  Index samples = 0;
  for (const IntanDataFile& file : intan_data_files(folder, header)) {
    const Index frame_bytes = 2 * file.channels;
    if (file.position == 0) {
      bytes = binary::file_reader(file.path);
      const auto size = static_cast<Index>(file_size(file.path));
      samples = std::min(size / frame_bytes, numbered > 0 ? numbered : size);
      if (samples == 0) refuse("{}: the file holds no samples. Copy it again", file.path.string());
      if (samples * frame_bytes < size || samples < numbered) {
        warn("cut-off-file", "{}: this file or time.dat is cut off. Reading the first {:g} s",
             file.path.string(), samples / header.rate);
      }
      timeline.emplace(times.string(), header.rate);
      if (numbered > 0) {
        const auto numbers =
            binary::stored_numbers(binary::file_reader(times), {'u', 4}, {0, samples, 4});
        timeline = intan_timeline(times.string(), header.rate, *numbers, 1, 1);
      } else {
        timeline->add(0, 0, samples);
      }
    }
    // Unlike in an .rhd file, the amplifiers' samples have a sign.
    const binary::NumberType type{file.channel->kind == IntanKind::Amplifier ? 'i' : 'u', 2};
    add_intan_channel(
        header, *file.channel, *timeline, header.rate,
        binary::stored_numbers(bytes, type, {2 * file.position, samples, frame_bytes}), 0,
        recording);
  }
  if (numbered == 0 && timeline) {
    note("{}: the file is missing, so the samples are taken to have no gaps", times.string());
  }
}

std::optional<Path> intan_header_file(const Path& path) {
  if (is_intan_file(path)) return path;
  return is_intan_file(path / "info.rhd") ? std::optional(path / "info.rhd") : std::nullopt;
}

}  // namespace

std::vector<Path> intan_files(const Path& path) {
  const auto rhd = intan_header_file(path);
  if (!rhd) return {};
  const RandomAccessFile file(*rhd);
  const IntanHeader header = read_intan_header(file);
  std::vector<Path> files = {*rhd};
  if (file.size() > header.bytes) return files;
  if (const Path times = rhd->parent_path() / "time.dat"; is_regular_file(times))
    files.push_back(times);
  for (const IntanDataFile& data : intan_data_files(rhd->parent_path(), header)) {
    if (data.position == 0) files.push_back(data.path);
  }
  return files;
}

std::optional<RecordingFile> open_intan(const Path& path, const ReadOptions& /*options*/) {
  const auto rhd = intan_header_file(path);
  if (!rhd) return {};
  const RandomAccessFile file(*rhd);
  const IntanHeader header = read_intan_header(file);
  const bool header_only = file.size() == header.bytes;
  // The header has no time. Intan's programs put it at the end of the file's or the folder's name.
  const Path named = header_only ? canonical(*rhd).parent_path() : *rhd;
  RecordingFile recording = {
      .format = "Intan RHD",
      .start = moment_by_pattern(named.filename().string(), "_YYMMDD_hhmmss")};
  if (header_only) {
    add_data_files(rhd->parent_path(), header, recording);
  } else {
    add_blocks_of_file(*rhd, header, recording);
  }
  if (recording.channels.empty()) {
    refuse(
        "{}: this Intan file holds no signal, and no amplifier.dat lies beside it. Copy the whole "
        "recording",
        rhd->string());
  }
  return recording;
}

}  // namespace dormouse
