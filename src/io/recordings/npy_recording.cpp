#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/binary/numbers.h"
#include "io/recordings/npy_header.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

struct ArrayLayout {
  Index channels = 1;
  Index samples = 0;
  bool interleaved = true;  ///< the samples of one moment lie together
};

/// Works out how the array holds its channels. Time runs along the longer axis.
ArrayLayout layout_of(const RandomAccessFile& file, const NpyHeader& header) {
  const std::string name = file.path().string();
  std::vector<Index> shape = header.shape;
  std::erase(shape, 1);
  const bool structured = !header.fields[0].name.empty();
  if (shape.empty() || shape.size() > (structured ? 1 : 2) || std::ranges::min(shape) == 0) {
    refuse("{}: this array holds no signal. Save a vector, or a matrix of channels and samples",
           name);
  }
  ArrayLayout layout{.samples = std::ranges::max(shape)};
  if (shape.size() == 2) {
    layout.channels = std::ranges::min(shape);
    layout.interleaved = (shape[0] >= shape[1]) != header.column_major;
  }
  const Index present = (file.size() - header.data_offset) / header.element_bytes / layout.channels;
  if (present >= layout.samples) return layout;
  if (!layout.interleaved || present == 0) {
    refuse("{}: this NumPy file is truncated, to {} samples a channel of {}. Copy or save it again",
           name, present, layout.samples);
  }
  warn("cut-off-file",
       "{}: the file is cut off. Reading {} samples of the {} that its header states", name,
       present, layout.samples);
  layout.samples = present;
  return layout;
}

/// Adds the channels of one file. If it holds a single unnamed channel, that is called `name`.
void add_array(const Path& path, const std::string& name, double rate, RecordingFile& recording) {
  const binary::ByteReader bytes = binary::file_reader(path);
  const RandomAccessFile file(path);
  const NpyHeader header = read_npy_header(file);
  const auto [channels, samples, interleaved] = layout_of(file, header);
  const Index size = header.element_bytes;
  for (Index c = 0; c < channels; ++c) {
    for (const NpyField& field : header.fields) {
      const binary::Layout layout = {
          header.data_offset + field.offset + c * size * (interleaved ? 1 : samples), samples,
          size * (interleaved ? channels : 1)};
      const std::string label = !field.name.empty() ? field.name
                                : channels == 1     ? name
                                                    : fmt::format("channel {}", c + 1);
      const binary::NumberType type{field.kind, field.bytes, field.big_endian};
      add_channel(recording, path,
                  binary::channel_of(label, rate, binary::stored_numbers(bytes, type, layout)));
    }
  }
}

}  // namespace

bool is_npy_file(const Path& path) { return first_bytes(path, 6) == "\x93NUMPY"; }

std::optional<RecordingFile> open_npy_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = paired_files(path);
  if (paths.empty() || !is_npy_file(paths.front())) return {};
  RecordingFile recording = {.format = "NumPy"};
  for (const Path& file : paths) {
    const char* of_pair = &file == paths.data() ? "EEG" : "EMG";
    add_array(file, paths.size() == 1 ? file.stem().string() : of_pair, given_rate(path, options),
              recording);
  }
  return recording;
}

}  // namespace dormouse
