// In the binary format of Open Ephys, structure.oebin describes the streams as JSON. Each has a
// folder with its interleaved samples, and a NumPy vector with the number of each sample.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/binary/numbers.h"
#include "io/recordings/acquisition/open_ephys.h"
#include "io/recordings/npy_header.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_timeline.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

struct StreamChannel {
  std::string name;
  double step;  ///< the value of one bit
  std::string unit;
};

struct EphysStream {
  Path folder;
  double rate;
  std::vector<StreamChannel> channels;
};

bool is_file(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

/// Finds the description of the one recording that `path` stands for.
std::optional<Path> find_structure(const Path& path) {
  if (path.extension() == ".oebin") return path;
  std::vector<Path> folders = open_ephys_folders(path);
  std::erase_if(folders, [](const Path& folder) { return !is_file(folder / "structure.oebin"); });
  if (folders.size() > 1) refuse_several_recordings(path, folders);
  return folders.empty() ? std::nullopt : std::optional(folders[0] / "structure.oebin");
}

StreamChannel stream_channel(const nlohmann::json& entry) {
  const auto step = entry.at("bit_volts").get<double>();
  const std::string stated = entry.value("units", "");
  // Some versions state no unit, or state uV for analog inputs too.
  const bool trusted = !stated.empty() && microvolts_per(stated) != 1;
  return {entry.at("channel_name").get<std::string>(), step,
          trusted ? stated : open_ephys_unit(step)};
}

std::vector<EphysStream> read_streams(const Path& structure) {
  const auto fail = [&](const char* cause) {
    refuse("{}: this description of an Open Ephys recording {}. Copy it again", structure.string(),
           cause);
  };
  std::vector<EphysStream> streams;
  try {
    const auto json = nlohmann::json::parse(read_text_file(structure, "recording"));
    for (const auto& entry : json.at("continuous")) {
      std::string name = entry.at("folder_name").get<std::string>();
      if (name.ends_with('/') || name.ends_with('\\')) name.pop_back();
      if (name == ".." || name.find('/') != std::string::npos)
        fail("names a stream outside its folder");
      EphysStream stream{structure.parent_path() / "continuous" / name,
                         entry.at("sample_rate").get<double>()};
      for (const auto& channel : entry.at("channels"))
        stream.channels.push_back(stream_channel(channel));
      const auto count = static_cast<double>(stream.channels.size());
      if (!is_sampling_rate(stream.rate) || entry.value("num_channels", count) != count) {
        fail("has an impossible rate or number of channels");
      }
      // Labs delete the large streams that they do not need.
      if (count > 0 && is_file(stream.folder / "continuous.dat"))
        streams.push_back(std::move(stream));
    }
  } catch (const nlohmann::json::exception&) {
    fail("is cut off or damaged");
  }
  if (streams.empty()) {
    refuse("{}: none of its streams has a continuous.dat. Copy the whole folder of the recording",
           structure.string());
  }
  return streams;
}

/// Before version 0.6 the sample numbers were in timestamps.npy, which now holds seconds.
Path numbers_file(const EphysStream& stream) {
  const Path current = stream.folder / "sample_numbers.npy";
  return is_file(current) ? current : stream.folder / "timestamps.npy";
}

/// Returns null if the stream has no sample numbers.
binary::NumbersPtr sample_numbers(const EphysStream& stream) {
  const Path path = numbers_file(stream);
  if (!is_npy_file(path)) return nullptr;
  const RandomAccessFile file(path);
  const NpyHeader header = read_npy_header(file);
  const NpyField& field = header.fields[0];
  // The header gets its length when the recording stops, so after a crash only the size tells it.
  const Index count = (file.size() - header.data_offset) / header.element_bytes;
  if (field.kind == 'f' || count == 0) return nullptr;
  return binary::stored_numbers(binary::file_reader(path),
                                {field.kind, field.bytes, field.big_endian},
                                {header.data_offset, count, header.element_bytes});
}

void add_stream(const EphysStream& stream, const std::string& prefix, RecordingFile& recording) {
  const Path data = stream.folder / "continuous.dat";
  const binary::ByteReader bytes = binary::file_reader(data);
  const Index frame_bytes = 2 * std::ssize(stream.channels);
  const auto size = static_cast<Index>(file_size(data));
  const binary::NumbersPtr numbers = sample_numbers(stream);
  const Index samples = std::min(size / frame_bytes, numbers ? numbers->size() : size);
  if (samples == 0)
    refuse("{}: the file holds no samples. Copy it again, or remove it", data.string());
  if (samples * frame_bytes < size || (numbers && samples < numbers->size())) {
    warn("cut-off-file", "{}: the samples or their numbers are cut off. Reading the first {:g} s",
         stream.folder.string(), samples / stream.rate);
  }
  SampleTimeline timeline(numbers_file(stream).string(), stream.rate);
  if (numbers) {
    timeline.add_blocks(samples, 1, [&](Index sample) { return numbers->at(sample); });
  } else {
    note("{}: there are no sample numbers, so the samples are taken to have no gaps",
         stream.folder.string());
    timeline.add(0, 0, samples);
  }
  for (Index c = 0; c < std::ssize(stream.channels); ++c) {
    const StreamChannel& channel = stream.channels[c];
    const auto values = binary::stored_numbers(bytes, {'i', 2}, {2 * c, samples, frame_bytes});
    timeline.add_to(
        recording, binary::channel_of(prefix + channel.name, stream.rate, values, {channel.step}),
        channel.unit, {.group = prefix, .aliases = {channel.name}, .has_own_rate = true});
  }
}

}  // namespace

std::vector<Path> open_ephys_binary_files(const Path& path) {
  const auto structure = find_structure(path);
  if (!structure) return {};
  std::vector<Path> files = {*structure, structure->parent_path() / "sync_messages.txt"};
  for (const EphysStream& stream : read_streams(*structure)) {
    files.insert(files.end(), {stream.folder / "continuous.dat", numbers_file(stream)});
  }
  std::erase_if(files, [](const Path& file) { return !is_file(file); });
  return files;
}

std::optional<RecordingFile> open_ephys_binary(const Path& path, const ReadOptions& options) {
  const auto structure = find_structure(path);
  if (!structure) return {};
  const std::vector<EphysStream> streams = read_streams(*structure);
  RecordingFile recording = {.format = "Open Ephys binary"};
  for (const EphysStream& stream : streams) {
    add_stream(stream, streams.size() > 1 ? stream.folder.filename().string() + "/" : "",
               recording);
  }
  if (!options.start) recording.start = open_ephys_binary_start(structure->parent_path());
  return recording;
}

}  // namespace dormouse
