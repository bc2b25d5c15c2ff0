#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/edf/header.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

constexpr Index kRecordBufferBytes = 128 << 10;  // stays in the second-level cache
constexpr Index kMinSkippedBytes = 4096;         // copying this much costs about one system call

struct EdfFile {
  explicit EdfFile(const Path& path) : bytes(path) {}

  RandomAccessFile bytes;
  EdfHeader header;
};

/// Turns stored integers into physical values. Subtracting the zero as an integer keeps small
/// values exact in single precision.
struct Scale {
  std::int32_t zero = 0;
  float gain = 1;
  float remainder = 0;
};

Scale scale_of(const EdfSignal& signal) {
  const double gain =
      signal.gain * (signal.calibrated ? microvolts_per(signal.unit).value_or(1) : 1);
  const double zero = std::clamp(std::round(signal.digital_zero), -0x1p23, 0x1p23);
  return {static_cast<std::int32_t>(zero), static_cast<float>(gain),
          static_cast<float>((zero - signal.digital_zero) * gain)};
}

/// Scales `count` stored samples. They are little-endian, as is every machine that we build for.
/// For 3-byte samples, one byte past the last must be readable.
template <int SampleBytes>
void decode(const std::byte* __restrict in, Index count, Scale scale, float* __restrict out) {
  for (Index i = 0; i < count; ++i) {
    std::conditional_t<SampleBytes == 2, std::int16_t, std::int32_t> digital;
    std::memcpy(&digital, in + SampleBytes * i, sizeof digital);
    if constexpr (SampleBytes == 3) digital = (digital << 8) >> 8;
    out[i] = static_cast<float>(digital - scale.zero) * scale.gain + scale.remainder;
  }
}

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
        scale_(scale_of(signal)) {}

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
    thread_local std::vector<std::byte> buffer(kRecordBufferBytes + 1);
    const Index own = signal_.record_samples;
    const auto decoder = header_.sample_bytes == 2 ? decode<2> : decode<3>;
    const Index between = header_.record_bytes - own * header_.sample_bytes;
    while (!out.empty()) {
      const Index count = std::min(fetch_length(sample), std::ssize(out));
      const Index offset = offset_of(sample);
      const Index bytes = offset_of(sample + count - 1) + header_.sample_bytes - offset;
      file_->bytes.read(offset, std::span(buffer).first(bytes));
      Index position = 0;
      for (Index done = 0, in_record = own - sample % own; done < count; in_record = own) {
        const Index run = std::min(in_record, count - done);
        decoder(buffer.data() + position, run, scale_, out.data() + done);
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
  Scale scale_;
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
