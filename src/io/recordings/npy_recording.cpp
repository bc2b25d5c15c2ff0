#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/npy_header.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

using FilePtr = std::shared_ptr<const RandomAccessFile>;

/// Where the samples of one channel lie, in bytes.
struct Stride {
  Index first = 0;
  Index step = 0;
};

template <typename Stored>
void decode(const std::byte* in, Index step, bool big_endian, std::span<float> out) {
  for (Index i = 0; i < std::ssize(out); ++i) {
    std::array<std::byte, sizeof(Stored)> bytes;
    std::memcpy(bytes.data(), in + i * step, sizeof(Stored));
    if (big_endian) std::ranges::reverse(bytes);
    out[i] = static_cast<float>(std::bit_cast<Stored>(bytes));
  }
}

using Decoder = decltype(&decode<float>);

Decoder decoder_for(const NpyField& field) {
  constexpr std::array<Decoder, 4> kSigned = {decode<std::int8_t>, decode<std::int16_t>,
                                              decode<std::int32_t>, decode<std::int64_t>};
  constexpr std::array<Decoder, 4> kUnsigned = {decode<std::uint8_t>, decode<std::uint16_t>,
                                                decode<std::uint32_t>, decode<std::uint64_t>};
  if (field.kind == 'f') return field.bytes == 4 ? decode<float> : decode<double>;
  return (field.kind == 'i' ? kSigned : kUnsigned)[std::countr_zero<unsigned>(field.bytes)];
}

class NpyChannel final : public Channel {
 public:
  NpyChannel(ChannelInfo info, FilePtr file, NpyField field, Stride stride)
      : Channel(std::move(info)),
        file_(std::move(file)),
        field_(std::move(field)),
        stride_(stride) {}

  void read(Index first, std::span<float> out) const override {
    constexpr Index kBufferBytes = 128 << 10;
    ensure(first >= 0 && first + std::ssize(out) <= info().samples, "samples inside the channel");
    std::vector<std::byte> buffer;
    while (!out.empty()) {
      const Index count = std::min(1 + kBufferBytes / stride_.step, std::ssize(out));
      buffer.resize((count - 1) * stride_.step + field_.bytes);
      file_->read(stride_.first + first * stride_.step, buffer);
      decoder_for(field_)(buffer.data(), stride_.step, field_.big_endian, out.first(count));
      first += count;
      out = out.subspan(count);
    }
  }

 private:
  FilePtr file_;
  NpyField field_;
  Stride stride_;
};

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
  const auto file = std::make_shared<const RandomAccessFile>(path);
  const NpyHeader header = read_npy_header(*file);
  const auto [channels, samples, interleaved] = layout_of(*file, header);
  const Index size = header.element_bytes;
  for (Index c = 0; c < channels; ++c) {
    for (const NpyField& field : header.fields) {
      const Stride stride = {
          header.data_offset + field.offset + c * size * (interleaved ? 1 : samples),
          size * (interleaved ? channels : 1)};
      const std::string label = !field.name.empty() ? field.name
                                : channels == 1     ? name
                                                    : fmt::format("channel {}", c + 1);
      add_channel(
          recording, path,
          std::make_shared<NpyChannel>(ChannelInfo{label, rate, samples}, file, field, stride));
    }
  }
}

}  // namespace

bool is_npy_file(const Path& path) { return first_bytes(path, 6) == "\x93NUMPY"; }

std::optional<RecordingFile> open_npy_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = recording_files(path);
  if (!is_npy_file(paths.front())) return {};
  RecordingFile recording = {.format = "NumPy"};
  for (const Path& file : paths) {
    const char* of_pair = &file == paths.data() ? "EEG" : "EMG";
    add_array(file, paths.size() == 1 ? file.stem().string() : of_pair, given_rate(path, options),
              recording);
  }
  return recording;
}

}  // namespace dormouse
