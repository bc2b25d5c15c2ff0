#include "io/edf/writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fstream>

#include "core/clock.h"
#include "core/error.h"

namespace dormouse {
namespace {

constexpr int kDigitalRange = 32767;  // It is the same on both sides, so that zero is exact.
/// Each data record ends with so many bytes of annotations. The first of them gives its time.
constexpr std::size_t kAnnotationBytes = 114;

/// A signal's ten fields of the header, from its label to the reserved one.
using SignalFields = std::array<std::string, 10>;

/// Writes a number of volts or the like in the eight characters that it has.
std::string short_number(double value) {
  std::string text = fmt::format("{:.7f}", value).substr(0, 8);
  if (text.find('.') == std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

SignalFields fields_of(const EdfOutputChannel& output, Index record_samples) {
  const ChannelInfo& info = output.channel->info();
  ensure(output.range > 0 && output.range < 1e7, "a range that EDF can hold");
  const std::string lowest = short_number(-output.range);
  return {info.name,
          "",
          info.unit,
          lowest,
          lowest.substr(1),
          std::to_string(-kDigitalRange),
          std::to_string(kDigitalRange),
          "",
          std::to_string(record_samples),
          ""};
}

/// Writes an EDF+C file from front to back, under a temporary name until it is finished.
class EdfStream {
 public:
  EdfStream(const Path& path, std::vector<SignalFields> signals, Index records, int record_seconds,
            const Moment& start, bool marks_midnight)
      : path_(path), output_(path), file_(output_.temporary(), std::ios::binary) {
    constexpr std::array<std::size_t, 10> kWidths = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};
    constexpr std::string_view kMonths = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
    signals.push_back({"EDF Annotations", "", "", "-1", "1", "-32768", "32767", "",
                       std::to_string(kAnnotationBytes / 2), ""});
    const auto clock = static_cast<int>(std::fmod(start.clock_seconds, kSecondsPerDay));
    const bool fits = start.date && start.date->year >= 1985 && start.date->year <= 2084;
    const auto [year, month, day] = fits ? *start.date : kUnknownEdfDate;
    field("0", 8);
    field("X X X X", 80);
    field(fmt::format("Startdate {:02}-{}-{} X X X {}", day, kMonths.substr(3 * (month - 1), 3),
                      year, marks_midnight ? kTrueMidnightMark : ""),
          80);
    field(fmt::format("{:02}.{:02}.{:02}", day, month, year % 100), 8);
    field(fmt::format("{:02}.{:02}.{:02}", clock / 3600, clock / 60 % 60, clock % 60), 8);
    field(std::to_string(256 * (signals.size() + 1)), 8);
    field("EDF+C", 44);
    field(std::to_string(records), 8);
    field(std::to_string(record_seconds), 8);
    field(std::to_string(signals.size()), 4);
    for (std::size_t i = 0; i < kWidths.size(); ++i) {
      for (const SignalFields& signal : signals) field(signal[i], kWidths[i]);
    }
  }

  void write(std::string_view bytes) { file_ << bytes; }

  void end_record(Index onset_seconds, const std::string& annotation = {}) {
    std::string bytes = fmt::format("+{}\x14\x14", onset_seconds) + '\0' + annotation;
    ensure(bytes.size() < kAnnotationBytes, "an annotation that fits its record");
    bytes.resize(kAnnotationBytes);
    write(bytes);
    check();
  }

  void finish() {
    file_.close();
    check();
    output_.commit();
  }

 private:
  void field(std::string text, std::size_t width) {
    text.resize(width, ' ');
    write(text);
  }

  void check() const {
    if (file_) return;
    throw std::runtime_error(path_.string() + ": cannot be written. Check the space on the disk");
  }

  Path path_;
  AtomicOutput output_;
  std::ofstream file_;
};

/// Finds the shortest data record that holds a whole number of samples of every channel.
int record_seconds(const Path& path, const std::vector<EdfOutputChannel>& channels) {
  constexpr int kMaxRecordSeconds = 60;  // Some readers allow no more.
  for (int seconds = 1; seconds <= kMaxRecordSeconds; ++seconds) {
    const auto whole = [&](const EdfOutputChannel& output) {
      return std::abs(std::remainder(output.channel->info().rate * seconds, 1)) < 1e-9;
    };
    if (std::ranges::all_of(channels, whole)) return seconds;
  }
  refuse("{}: EDF cannot store a rate of {} Hz. Choose one with at most one decimal", path.string(),
         channels.front().channel->info().rate);
}

/// Hands out a channel record by record, reading many records at a time.
class RecordSource {
 public:
  RecordSource(EdfOutputChannel output, Index record_samples)
      : output_(std::move(output)),
        block_(std::max<Index>(1, (1 << 16) / record_samples) * record_samples),
        record_(record_samples) {}

  std::string_view next() {
    const Index within = position_ % std::ssize(block_);
    if (within == 0) {
      const Index left = output_.channel->info().samples - position_;
      const Index count = std::clamp<Index>(left, 0, std::ssize(block_));
      if (count > 0) output_.channel->read(position_, std::span(block_).first(count));
      std::fill(block_.begin() + count, block_.end(), 0.0F);
    }
    const double gain = kDigitalRange / output_.range;
    for (Index i = 0; i < std::ssize(record_); ++i) {
      const double value = std::isnan(block_[within + i]) ? 0 : block_[within + i] * gain;
      const double clipped = std::clamp<double>(value, -kDigitalRange, kDigitalRange);
      record_[i] = static_cast<std::int16_t>(clipped + std::copysign(0.5, clipped));
    }
    position_ += std::ssize(record_);
    return {reinterpret_cast<const char*>(record_.data()), record_.size() * sizeof(std::int16_t)};
  }

 private:
  EdfOutputChannel output_;
  std::vector<float> block_;
  std::vector<std::int16_t> record_;
  Index position_ = 0;
};

/// Writes an annotation's seconds to 0.1 ms, and a whole number with no decimals.
std::string annotation_seconds(double seconds) {
  std::string text = fmt::format("{:.4f}", seconds);
  if (text.ends_with(".0000")) text.erase(text.find('.'));
  return text;
}

}  // namespace

void write_edf(const Path& path, const std::vector<EdfOutputChannel>& channels,
               const Moment& start) {
  ensure(!channels.empty(), "a channel to write");
  const int seconds = record_seconds(path, channels);
  Index records = 0;
  std::vector<SignalFields> signals;
  std::vector<RecordSource> sources;
  for (const EdfOutputChannel& output : channels) {
    const ChannelInfo& info = output.channel->info();
    const Index samples = std::lround(info.rate * seconds);
    records = std::max(records, (info.samples + samples - 1) / samples);
    signals.push_back(fields_of(output, samples));
    sources.emplace_back(output, samples);
  }
  ensure(records > 0, "samples to write");
  EdfStream file(path, signals, records, seconds, start, start == Moment());
  for (Index record = 0; record < records; ++record) {
    for (RecordSource& source : sources) file.write(source.next());
    file.end_record(record * seconds);
  }
  file.finish();
}

void write_edf_annotations(const Path& path, const std::vector<EdfAnnotation>& annotations,
                           const Moment& start) {
  constexpr std::size_t kMaxAnnotationBytes = 40;  // Some readers take no more.
  EdfStream file(path, {}, std::ssize(annotations), 1, start, false);
  for (Index record = 0; const auto& [onset, duration, text] : annotations) {
    if (text.size() > kMaxAnnotationBytes) {
      refuse("{}: '{}' is too long for an annotation. Shorten the name", path.string(), text);
    }
    ensure(onset >= 0 && duration >= 0, "an annotation within the recording");
    file.end_record(record++, "+" + annotation_seconds(onset) + '\x15' +
                                  annotation_seconds(duration) + '\x14' + text + '\x14');
  }
  file.finish();
}

}  // namespace dormouse
