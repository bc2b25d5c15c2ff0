#include "io/edf/header.h"

#include <algorithm>
#include <cmath>

#include "core/clock.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/text/dates.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

constexpr Index kBlockBytes = 256;  // The fixed header and each signal's part have this size.
/// A header that claims more than a year, or more than `kMaxRate` Hz, is damaged.
constexpr double kMaxDurationSeconds = 366 * kSecondsPerDay;
constexpr double kMaxRate = 1e6;
/// Gaps take memory and time as signal does, and cost a damaged file nothing to claim. So they may
/// last this many days in all, or `kMaxGapRatio` times as long as the signal.
constexpr double kMaxGapDays = 7;
constexpr double kMaxGapRatio = 10;

[[noreturn]] void refuse_edf(const RandomAccessFile& file, const std::string& problem) {
  refuse("{}: this EDF file is damaged: {}. Copy or export it again", file.path().string(),
         problem);
}

std::string text_field(std::string_view bytes, Index offset, Index width) {
  const std::string_view field = bytes.substr(offset, width);
  return as_utf8(trim(field.substr(0, field.find('\0'))));
}

std::optional<double> number_field(std::string_view bytes, Index offset, Index width) {
  std::string text = text_field(bytes, offset, width);
  std::ranges::replace(text, ',', '.');
  return parse_number(text);
}

Index whole_number(const RandomAccessFile& file, std::optional<double> value, Index minimum,
                   const std::string& what) {
  constexpr double kMaxFieldValue = 99'999'999;  // A field has eight characters.
  if (!value || *value < minimum || *value > kMaxFieldValue || *value != std::floor(*value)) {
    refuse_edf(file, fmt::format("its header has no valid {}", what));
  }
  return static_cast<Index>(*value);
}

Index signal_count(const RandomAccessFile& file, std::string_view bytes) {
  constexpr Index kMaxSignals = 9999;  // The field has four characters.
  const Index count = whole_number(file, number_field(bytes, 252, 4), 1, "count of channels");
  if (count > kMaxSignals) refuse_edf(file, "its header has no valid count of channels");
  return count;
}

/// Each field is stored for all signals before the next field.
void read_signals(const RandomAccessFile& file, Index count, EdfHeader& header) {
  if (file.size() < (count + 1) * kBlockBytes)
    refuse_edf(file, "it is truncated within its header");
  const std::string bytes = file.bytes(kBlockBytes, count * kBlockBytes);
  for (Index i = 0; i < count; ++i) {
    const auto number = [&](Index field) { return number_field(bytes, field * count + 8 * i, 8); };
    EdfSignal& signal = header.signals.emplace_back();
    signal.label = text_field(bytes, 16 * i, 16);
    signal.unit = text_field(bytes, 96 * count + 8 * i, 8);
    signal.record_samples =
        whole_number(file, number(216), 0, "count of samples for " + signal.label);
    signal.record_offset = header.record_bytes;
    header.record_bytes += signal.record_samples * header.sample_bytes;

    const double physical_min = number(104).value_or(NAN);
    const double digital_min = number(120).value_or(NAN);
    const double gain =
        (number(112).value_or(NAN) - physical_min) / (number(128).value_or(NAN) - digital_min);
    signal.calibrated = std::isnormal(gain);
    if (!signal.calibrated) continue;
    signal.gain = gain;
    signal.digital_zero = digital_min - physical_min / gain;
  }
  if (header.record_bytes == 0) refuse_edf(file, "its channels have no samples");
}

/// Counts the data records that can be read. `stated` is -1 or 0 when the recorder never came back
/// to fill it in.
Index whole_records(const RandomAccessFile& file, const EdfHeader& header, Index stated) {
  const std::string name = file.path().string();
  const Index bytes = file.size() - header.data_offset;
  const Index present = bytes / header.record_bytes;
  if (present <= 0) refuse_edf(file, "it is truncated before the end of its first data record");
  if (stated <= 0) {
    warn("inconsistent-header",
         "{}: the header does not say how many data records there are. Reading the {} whole ones",
         name, present);
    return present;
  }
  if (present < stated) {
    warn("cut-off-file",
         "{}: the file is cut off. Reading the {} whole data records of the {} that its header "
         "states",
         name, present, stated);
    return present;
  }
  if (const Index extra = bytes - stated * header.record_bytes; extra > 0) {
    warn("inconsistent-header",
         "{}: ignoring {} extra bytes after the {} data records that the header states", name,
         extra, stated);
  }
  return stated;
}

/// EDF+ starts the annotations of each data record with its time, as in `+12.5\x14`.
std::optional<double> record_onset(const RandomAccessFile& file, const EdfHeader& header,
                                   const EdfSignal& annotations, Index record,
                                   bool must_lack_text = false) {
  std::string text(std::min<Index>(annotations.record_samples * header.sample_bytes, 40), '\0');
  file.read(header.data_offset + record * header.record_bytes + annotations.record_offset,
            std::as_writable_bytes(std::span(text)));
  const std::size_t end = text.find_first_of("\x14\x15");
  if (must_lack_text && end != text.find("\x14\x14")) return {};
  return parse_number(text.substr(0, end));
}

std::vector<EdfStretch> find_stretches(const RandomAccessFile& file, const EdfHeader& header,
                                       const EdfSignal& annotations, double first_onset) {
  constexpr double kJitterSeconds = 0.01;  // A smaller gap is rounding in the stated times.
  std::vector<EdfStretch> stretches = {{}};
  for (Index record = 0; record < header.records; ++record) {
    const auto stated = record_onset(file, header, annotations, record);
    if (!stated) refuse_edf(file, fmt::format("data record {} has no time", record + 1));
    const double onset = *stated - first_onset;
    const EdfStretch& last = stretches.back();
    const double gap = onset - last.onset_seconds - last.records * header.record_seconds;
    if (gap < -header.record_seconds / 2 || onset > kMaxDurationSeconds) {
      refuse_edf(
          file, fmt::format("data record {} starts at {:g} s, which does not follow the one before",
                            record + 1, onset));
    }
    if (std::abs(gap) > kJitterSeconds) stretches.push_back({record, 0, onset});
    ++stretches.back().records;
  }
  return stretches;
}

void place_records(const RandomAccessFile& file, EdfHeader& header) {
  const std::string name = file.path().string();
  const bool discontinuous = header.format.ends_with("+D");
  header.stretches = {{0, header.records, 0}};
  const auto annotations = std::ranges::find_if(header.signals, &EdfSignal::is_annotations);
  if (annotations == header.signals.end()) {
    if (discontinuous)
      warn("inconsistent-header",
           "{}: it is marked as having gaps, but stores no times. Reading it as continuous", name);
    return;
  }
  const double first = record_onset(file, header, *annotations, 0).value_or(0);
  if (header.start && first > 0) header.start = header.start->after(first);
  // Some files that are marked as continuous have gaps all the same.
  const double last = record_onset(file, header, *annotations, header.records - 1).value_or(first);
  const double lost = last - first - (header.records - 1) * header.record_seconds;
  if (discontinuous || lost >= header.record_seconds / 2) {
    header.stretches = find_stretches(file, header, *annotations, first);
  }
  if (lost > std::max(kMaxGapDays * kSecondsPerDay,
                      kMaxGapRatio * header.records * header.record_seconds)) {
    refuse(
        "{}: its gaps last {:g} s, over {} days and ten times its signal. Export each part alone",
        name, lost, kMaxGapDays);
  }
  if (header.stretches.size() > 1 && lost > 0) {
    warn("signal-gaps",
         "{}: the recording has gaps of {:g} s in all. They keep their place in time, as missing "
         "signal",
         name, lost);
  }
}

bool starts_as_bdf(std::string_view bytes) {
  return bytes.starts_with('\xFF') && bytes.substr(1).starts_with("BIOSEMI");
}

/// Recognises EDF and BDF. EDF starts with a 0, as a text table may, but a table soon has a line
/// end.
bool starts_as_edf(std::string_view bytes) {
  return starts_as_bdf(bytes) || (bytes.size() >= 8 && text_field(bytes, 0, 8) == "0" &&
                                  bytes.substr(0, 16).find_first_of("\r\n") == std::string::npos &&
                                  !is_wide_text(bytes.substr(0, 16)));
}

std::string recording_field(const std::string& bytes) { return text_field(bytes, 88, 80); }

/// Reads the start date, which is dd.mm.yy with the years 1985 to 2084.
std::optional<Date> date_of(const std::string& bytes) {
  const auto part = [&](Index place) {
    const double value = number_field(bytes, place, 2).value_or(-1);
    return static_cast<int>(value);
  };
  const int year = part(174);
  const Date date{year + (year >= 85 ? 1900 : 2000), part(171), part(168)};
  // EDF+ repeats the date where it describes the recording, with an X if it is unknown or hidden.
  const bool is_hidden = lowercase(recording_field(bytes) + " ").starts_with("startdate x ");
  if (year < 0 || !date.is_valid() || is_placeholder_date(date) || is_hidden) return {};
  return date;
}

std::optional<Moment> start_of(const std::string& bytes) {
  std::string time = text_field(bytes, 176, 8);
  std::ranges::replace(time, '.', ':');
  const auto seconds = parse_clock_time(time);
  if (!seconds) return {};
  const Moment start = Moment{0, date_of(bytes)}.after(*seconds);
  // Midnight on no date is what programs write when they know no time, or hide it.
  if (start == Moment() && !recording_field(bytes).ends_with(kTrueMidnightMark)) return {};
  return start;
}

}  // namespace

std::optional<double> edf_record_onset(const RandomAccessFile& file, const EdfHeader& header,
                                       Index record) {
  const auto annotations = std::ranges::find_if(header.signals, &EdfSignal::is_annotations);
  if (annotations == header.signals.end()) return {};
  return record_onset(file, header, *annotations, record);
}

Index stated_edf_records(const RandomAccessFile& file) {
  return std::llround(std::clamp(number_field(file.bytes(236, 8), 0, 8).value_or(-1), -1.0, 1e9));
}

bool awaits_first_record(const RandomAccessFile& file) {
  const std::string bytes = file.bytes(0, kBlockBytes);
  if (std::ssize(bytes) < kBlockBytes) return bytes.size() < 8 || starts_as_edf(bytes);
  if (!starts_as_edf(bytes)) return false;
  const Index signals = signal_count(file, bytes);
  if (file.size() < (signals + 1) * kBlockBytes) return true;
  EdfHeader header{.sample_bytes = starts_as_bdf(bytes) ? 3 : 2};
  read_signals(file, signals, header);
  return file.size() < (signals + 1) * kBlockBytes + header.record_bytes;
}

bool holds_only_annotations(const RandomAccessFile& file) {
  const std::string bytes = file.bytes(0, kBlockBytes);
  if (std::ssize(bytes) < kBlockBytes || !starts_as_edf(bytes)) return false;
  EdfHeader header;
  read_signals(file, signal_count(file, bytes), header);
  return std::ranges::all_of(header.signals, &EdfSignal::is_annotations);
}

std::optional<EdfHeader> read_edf_header(const RandomAccessFile& file) {
  const std::string bytes = file.bytes(0, kBlockBytes);
  if (!starts_as_edf(bytes)) return {};
  const bool bdf = starts_as_bdf(bytes);
  if (std::ssize(bytes) < kBlockBytes) refuse_edf(file, "it is truncated within its header");

  EdfHeader header = {.format = bdf ? "BDF" : "EDF", .sample_bytes = bdf ? 3 : 2};
  const std::string variant = text_field(bytes, 193, 4);
  if (variant == "DF+C" || variant == "DF+D") header.format += variant.substr(2);
  header.start = start_of(bytes);

  const Index signals = signal_count(file, bytes);
  read_signals(file, signals, header);
  const Index stated = whole_number(file, number_field(bytes, 236, 8), -1, "count of data records");
  // Where the two statements of the header's size disagree, the length of the file must decide.
  header.data_offset = (signals + 1) * kBlockBytes;
  const auto stated_offset = number_field(bytes, 184, 8);
  if (stated_offset != header.data_offset) {
    const double fitting = file.size() - static_cast<double>(stated) * header.record_bytes;
    if (fitting < header.data_offset ||
        (fitting != header.data_offset && fitting != stated_offset)) {
      refuse_edf(file, "the size of its header does not fit its count of channels");
    }
    header.data_offset = static_cast<Index>(fitting);
  }
  header.records = whole_records(file, header, stated);
  if (std::ranges::all_of(header.signals, &EdfSignal::is_annotations)) {
    header.stretches = {{0, header.records, 0}};
    // Annotations are counted from the first data record, if its first entry only keeps time.
    const double first = record_onset(file, header, header.signals[0], 0, true).value_or(0);
    if (header.start && std::abs(first) < kMaxDurationSeconds)
      header.start = header.start->after(first);
    return header;
  }
  header.record_seconds = number_field(bytes, 244, 8).value_or(0);
  const Index max_samples =
      std::ranges::max(header.signals, {}, &EdfSignal::record_samples).record_samples;
  if (header.record_seconds * kMaxRate < max_samples ||
      header.record_seconds * header.records > kMaxDurationSeconds) {
    refuse_edf(file, "its header has no valid duration of a data record");
  }
  place_records(file, header);
  return header;
}

}  // namespace dormouse
