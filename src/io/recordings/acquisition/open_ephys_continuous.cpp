// The older format of Open Ephys has a .continuous file for each channel: a header of text, and
// then records. A record holds the number of its first sample, a count, the number of the
// recording, 1,024 big-endian samples and a marker.
#include <algorithm>
#include <cmath>
#include <map>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/binary/numbers.h"
#include "io/recordings/acquisition/open_ephys.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_timeline.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

constexpr Index kContinuousHeaderBytes = 1024;
constexpr Index kRecordSamples = 1024;
constexpr Index kRecordPrefixBytes = 12;
constexpr std::string_view kRecordMarker("\0\1\2\3\4\5\6\7\10\377", 10);
constexpr Index kRecordBytes = kRecordPrefixBytes + 2 * kRecordSamples + kRecordMarker.size();

Index record_offset(Index record) { return kContinuousHeaderBytes + record * kRecordBytes; }

/// Finds the value of a line such as `header.channel = 'CH9';`.
std::string header_field(const Path& path, const std::string& key) {
  for (const std::string& line : split(first_bytes(path, kContinuousHeaderBytes), ';')) {
    const std::size_t equals = line.find('=');
    if (equals == std::string::npos || trim(line.substr(0, equals)) != "header." + key) continue;
    std::string value(trim(line.substr(equals + 1)));
    std::erase(value, '\'');
    return as_utf8(value);
  }
  return {};
}

/// The files of events and spikes start alike, so the name or the header must say that it holds
/// samples.
bool is_continuous_file(const Path& path) {
  if (!first_bytes(path, 64).starts_with("header.format = 'Open Ephys")) return false;
  return path.extension() == ".continuous" || header_field(path, "channelType") == "Continuous";
}

/// Sample numbers start again with each experiment, whose files may lie in the same folder.
bool is_same_experiment(const Path& a, const Path& b) {
  constexpr double kMaxSecondsApart = 5;  // the files of one experiment are made one after another
  const std::string first = header_field(a, "date_created");
  const std::string second = header_field(b, "date_created");
  const auto early = open_ephys_moment(first);
  const auto late = open_ephys_moment(second);
  if (!early || !late)
    return first.substr(0, first.size() - 1) == second.substr(0, second.size() - 1);
  const double days = late->date->day_number() - early->date->day_number();
  return std::abs(days * kSecondsPerDay + late->clock_seconds - early->clock_seconds) <=
         kMaxSecondsApart;
}

std::vector<Path> continuous_files_in(const Path& folder) {
  std::vector<Path> files = folder_entries(folder);
  // macOS leaves a hidden `._NAME` beside each file on a shared disk.
  std::erase_if(files, [](const Path& file) {
    return file.extension() != ".continuous" || file.filename().string().starts_with('.');
  });
  return files;
}

bool is_whole_record(std::string_view record) {
  return record.size() == kRecordBytes && record.ends_with(kRecordMarker) &&
         binary::little_endian<std::uint16_t>(record, 8) == kRecordSamples;
}

/// Reads bytes within records, and refuses a record that is damaged. Checking here spares reading
/// all of every channel when the folder is opened.
binary::ByteReader checked_records(const Path& path) {
  return [path, file = binary::file_reader(path)](Index offset, std::span<std::byte> out) {
    const Index first = (offset - kContinuousHeaderBytes) / kRecordBytes;
    const Index last = (offset + std::ssize(out) - 1 - kContinuousHeaderBytes) / kRecordBytes;
    std::string records((last - first + 1) * kRecordBytes, '\0');
    file(record_offset(first), std::as_writable_bytes(std::span(records)));
    for (Index i = 0; i <= last - first; ++i) {
      if (is_whole_record(std::string_view(records).substr(i * kRecordBytes, kRecordBytes)))
        continue;
      refuse("{}: record {} is damaged. Copy the file again", path.string(), first + i + 1);
    }
    std::memcpy(out.data(), &records[offset - record_offset(first)], out.size());
  };
}

/// Counts the records up to where the file ends, or to where lost bytes put the rest out of step.
Index whole_records(const Path& path) {
  const RandomAccessFile file(path);
  const auto is_whole = [&](Index record) {
    return is_whole_record(file.bytes(record_offset(record), kRecordBytes));
  };
  Index records = std::max<Index>(file.size() - kContinuousHeaderBytes, 0) / kRecordBytes;
  if (records > 0 && !is_whole(records - 1)) {
    Index broken = records - 1;
    for (records = 0; records < broken;) {
      const Index middle = (records + broken) / 2;
      if (is_whole(middle)) {
        records = middle + 1;
      } else {
        broken = middle;
      }
    }
  }
  if (records == 0) {
    refuse(
        "{}: the file is cut off or damaged, and holds no whole record. Copy it again, or move it "
        "out of the folder",
        path.string());
  }
  if (record_offset(records) < file.size()) {
    warn("cut-off-file", "{}: the file is cut off or damaged after {} whole records. Reading those",
         path.string(), records);
  }
  return records;
}

struct ContinuousFile {
  ChannelPtr stored;
  std::string unit;
  std::string channel;  ///< as the header names it
  SampleTimeline timeline;
  double first_seconds;
};

ContinuousFile read_continuous(const Path& path) {
  const binary::ByteReader bytes = checked_records(path);
  const double rate = parse_number(header_field(path, "sampleRate")).value_or(0);
  const double step = parse_number(header_field(path, "bitVolts")).value_or(0);
  if (!is_sampling_rate(rate) || step == 0) {
    refuse(
        "{}: its header is cut off or damaged, and gives no sampleRate or bitVolts. Copy the file "
        "again",
        path.string());
  }
  const Index records = whole_records(path);
  const auto numbers =
      binary::stored_numbers(bytes, {'i', 8}, {kContinuousHeaderBytes, records, kRecordBytes});
  SampleTimeline timeline(path.string(), rate);
  timeline.add_blocks(records, kRecordSamples, [&](Index record) { return numbers->at(record); });
  const binary::Layout layout{kContinuousHeaderBytes + kRecordPrefixBytes, records * kRecordSamples,
                              2, kRecordSamples, kRecordBytes};
  const auto samples = binary::stored_numbers(bytes, {'i', 2, true}, layout);
  return {binary::channel_of(as_utf8(path.stem().string()), rate, samples, {step}),
          open_ephys_unit(step), header_field(path, "channel"), timeline, numbers->at(0) / rate};
}

}  // namespace

std::vector<Path> open_ephys_continuous_files(const Path& path) {
  if (is_continuous_file(path)) {
    if (path.extension() != ".continuous") return {path};
    std::vector<Path> files = continuous_files_in(path.parent_path());
    std::erase_if(files, [&](const Path& file) { return !is_same_experiment(path, file); });
    return files;
  }
  std::vector<Path> files;
  std::vector<Path> experiments;  // a file of each
  for (const Path& folder : open_ephys_folders(path)) {
    for (const Path& file : continuous_files_in(folder)) {
      files.push_back(file);
      const auto belongs = [&](const Path& other) {
        return other.parent_path() == file.parent_path() && is_same_experiment(other, file);
      };
      // A file whose header is cut off is no further experiment. Reading it will say what is wrong.
      const bool has_header = !header_field(file, "bitVolts").empty();
      if (has_header && std::ranges::none_of(experiments, belongs)) experiments.push_back(file);
    }
  }
  if (experiments.size() > 1) refuse_several_recordings(path, experiments);
  return files;
}

std::optional<RecordingFile> open_ephys_continuous(const Path& path,
                                                   const ReadOptions& /*options*/) {
  const std::vector<Path> paths = open_ephys_continuous_files(path);
  if (paths.empty()) return {};
  std::vector<ContinuousFile> files;
  std::map<double, double> first_seconds;  // by rate, since each device counts its own samples
  for (const Path& file : paths) {
    const ContinuousFile& read = files.emplace_back(read_continuous(file));
    double& first = first_seconds.try_emplace(read.stored->info().rate, INFINITY).first->second;
    first = std::min(first, read.first_seconds);
  }
  RecordingFile recording = {.format = "Open Ephys",
                             .start = open_ephys_moment(header_field(paths[0], "date_created"))};
  for (const ContinuousFile& file : files) {
    const double delay = file.first_seconds - first_seconds[file.stored->info().rate];
    file.timeline.add_to(recording, file.stored, file.unit,
                         {.aliases = {file.channel}, .has_own_rate = true, .delay_seconds = delay});
  }
  return recording;
}

}  // namespace dormouse
