#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/edf/decoder.h"
#include "io/edf/header.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

constexpr Index kRecordBufferBytes = 320 << 10;  // stays in the second-level cache
constexpr Index kMinSkippedBytes = 4096;         // copying this much costs about one system call

struct EdfFile {
  explicit EdfFile(const Path& path) : bytes(path) {}

  RandomAccessFile bytes;
  EdfHeader header;
  const std::uint64_t number = ++count;  ///< No other file that this process opens has it.
  static inline std::atomic<std::uint64_t> count = 0;

  /// Gives `size` bytes and one spare, until this thread's next call. It reads up to `slack` more
  /// on either side and keeps them, as the next channel is usually read from the same records.
  const std::byte* fetch(Index offset, Index size, Index slack) const {
    thread_local struct {
      std::vector<std::byte> bytes;
      std::uint64_t file = 0;
      Index begin = 0;
      Index end = 0;
    } held;
    if (held.file != number || offset < held.begin || offset + size > held.end) {
      held.file = 0;
      held.begin = std::max(header.data_offset, offset - slack);
      held.end = std::min(header.data_offset + header.records * header.record_bytes,
                          offset + size + slack);
      held.bytes.resize(std::max<std::size_t>(held.bytes.size(), held.end - held.begin + 1));
      bytes.read(held.begin, std::span(held.bytes).first(held.end - held.begin));
      held.file = number;
    }
    return &held.bytes[offset - held.begin];
  }
};

Index first_sample(const EdfHeader& header, const EdfSignal& signal, const EdfStretch& stretch) {
  return std::llround(stretch.onset_seconds / header.record_seconds * signal.record_samples);
}

Index end_sample(const EdfHeader& header, const EdfSignal& signal, const EdfStretch& stretch) {
  return first_sample(header, signal, stretch) + stretch.records * signal.record_samples;
}

ChannelInfo info_of(const EdfHeader& header, const EdfSignal& signal) {
  const std::string unit = microvolts_per(signal.unit) ? "uV" : signal.unit;
  return {signal.label, signal.record_samples / header.record_seconds,
          end_sample(header, signal, header.stretches.back()), signal.calibrated ? unit : ""};
}

class EdfChannel : public Channel {
 public:
  EdfChannel(std::shared_ptr<const EdfFile> file, const EdfSignal& signal)
      : Channel(info_of(file->header, signal)),
        file_(std::move(file)),
        header_(file_->header),
        signal_(signal),
        decoder_(header_, signal) {}

  void read(Index first, std::span<float> out) const override {
    const Index end = first + std::ssize(out);
    ensure(first >= 0 && end <= info().samples, "samples inside the channel");
    const auto& stretches = header_.stretches;
    if (stretches.size() > 1) std::ranges::fill(out, std::numeric_limits<float>::quiet_NaN());
    auto stretch = std::ranges::partition_point(stretches, [&](const EdfStretch& candidate) {
      return end_sample(header_, signal_, candidate) <= first;
    });
    for (; stretch != stretches.end(); ++stretch) {
      const Index start = first_sample(header_, signal_, *stretch);
      const Index from = std::max(first, start);
      const Index to = std::min(end, end_sample(header_, signal_, *stretch));
      if (from >= to) break;
      read_stored(stretch->first_record * signal_.record_samples + from - start,
                  out.subspan(from - first, to - from));
    }
  }

 private:
  Index offset_of(Index sample) const {
    return header_.data_offset + sample / signal_.record_samples * header_.record_bytes +
           signal_.record_offset + sample % signal_.record_samples * header_.sample_bytes;
  }

  /// Returns how many samples from `sample` on to fetch at once: those of many records when little
  /// lies between them, or else those of one.
  Index fetch_length(Index sample) const {
    const Index own = signal_.record_samples;
    const bool dense = header_.record_bytes - own * header_.sample_bytes < kMinSkippedBytes;
    const Index records = dense ? std::max<Index>(1, kRecordBufferBytes / header_.record_bytes) : 1;
    return std::min(records * own - sample % own, kRecordBufferBytes / header_.sample_bytes);
  }

  /// Fills `out` from the data records. `sample` counts the stored samples, leaving gaps out.
  void read_stored(Index sample, std::span<float> out) const {
    const Index own = signal_.record_samples;
    const Index between = header_.record_bytes - own * header_.sample_bytes;
    while (!out.empty()) {
      const Index count = std::min(fetch_length(sample), std::ssize(out));
      const Index offset = offset_of(sample);
      const Index bytes = offset_of(sample + count - 1) + header_.sample_bytes - offset;
      const std::byte* stored =
          file_->fetch(offset, bytes, between < kMinSkippedBytes ? between : 0);
      Index position = 0;
      for (Index done = 0, in_record = own - sample % own; done < count; in_record = own) {
        const Index run = std::min(in_record, count - done);
        decoder_.decode(stored + position, out.subspan(done, run));
        position += run * header_.sample_bytes + between;
        done += run;
      }
      sample += count;
      out = out.subspan(count);
    }
  }

  std::shared_ptr<const EdfFile> file_;
  const EdfHeader& header_;
  const EdfSignal& signal_;
  EdfDecoder decoder_;
};

}  // namespace

std::optional<RecordingFile> open_edf(const Path& path, const ReadOptions& /*options*/) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};
  const auto file = std::make_shared<EdfFile>(path);
  auto header = read_edf_header(file->bytes);
  if (!header) return {};
  if (std::ranges::all_of(header->signals, &EdfSignal::is_annotations)) {
    refuse("{}: this EDF file holds annotations and no signal. Give the recording itself",
           path.string());
  }
  file->header = std::move(*header);

  RecordingFile recording = {.format = file->header.format, .start = file->header.start};
  recording.duration_seconds = file->header.duration_seconds();
  for (const EdfSignal& signal : file->header.signals) {
    if (signal.is_annotations() || signal.record_samples == 0) continue;
    if (!signal.calibrated) {
      warn("unknown-unit", "{}: channel '{}' has no usable range, so its values have no unit",
           path.string(), signal.label);
    }
    recording.channels.push_back(std::make_shared<EdfChannel>(file, signal));
    recording.stored_units.push_back(signal.unit);
  }
  return recording;
}

}  // namespace dormouse
