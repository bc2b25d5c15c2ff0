#include "io/recordings/nwb_recording.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_times.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

using binary::Hdf5Reader;

bool names_a_signal(std::string_view name) {
  return is_named_like(name, "eeg") || is_named_like(name, "emg");
}

std::string last_part(const std::string& path) { return as_utf8(path.substr(path.rfind('/') + 1)); }

bool is_signal_series(const Hdf5Reader& file, const std::string& group) {
  const std::string type = file.text_attribute(group, "neurodata_type");
  if (type == "ElectricalSeries") return true;
  return type == "TimeSeries" && !group.starts_with("stimulus/") &&
         (names_a_signal(last_part(group)) ||
          (file.has_dataset(group + "/data") &&
           microvolts_per(file.text_attribute(group + "/data", "unit"))));
}

/// Reads the moment from which all times in the file count, as its clock showed it.
std::optional<Moment> reference_time(const Hdf5Reader& file) {
  for (const char* name : {"timestamps_reference_time", "session_start_time"}) {
    for (const std::string& text : file.texts(name)) {
      for (const std::string_view pattern :
           {"YYYY-MM-DDThh:mm:ss", "YYYY-MM-DD hh:mm:ss", "YYYYMMDDThhmmss"}) {
        const auto moment = moment_by_pattern(text, pattern);
        if (!moment) continue;
        const std::string rest = text.substr(pattern.size());
        const auto fraction = parse_number("0" + rest.substr(0, rest.find_first_of("Z+-")));
        return moment->after(fraction.value_or(0));
      }
    }
  }
  return {};
}

/// Reads a vector of a series that has a number for each channel. It is empty if there is none.
std::vector<double> per_channel(const Hdf5Reader& file, const std::string& name, Index channels) {
  if (file.numeric_shape(name) != std::vector{channels}) return {};
  std::vector<double> values(channels);
  file.line(name)->read(0, values);
  return values;
}

/// Takes a label for each channel from the table of electrodes: from a column that tells the
/// channels apart, and best from one that says EEG or EMG. They are empty if no column does.
std::vector<std::string> electrode_labels(const Hdf5Reader& file, const std::string& group,
                                          Index channels) {
  const std::vector<double> rows = per_channel(file, group + "/electrodes", channels);
  std::vector<std::string> best;
  for (const char* column : {"label", "channel_name", "name", "location", "group_name"}) {
    const auto texts = file.texts(std::string("general/extracellular_ephys/electrodes/") + column);
    std::vector<std::string> labels;
    for (const double row : rows) {
      if (row >= 0 && row < std::ssize(texts)) labels.push_back(texts[static_cast<Index>(row)]);
    }
    if (std::ssize(labels) < channels) continue;
    const bool telling = std::ranges::any_of(labels, names_a_signal);
    const bool distinct = channels == 1 ? telling && !names_a_signal(last_part(group))
                                        : std::ranges::count(labels, labels[0]) < channels;
    if (distinct && telling) return labels;
    if (distinct && best.empty()) best = labels;
  }
  best.resize(channels);
  return best;
}

struct NwbSeries {
  std::string group;
  std::string name;
  Index axis;  ///< of time
  Index channels;
  TimedSamples samples;
};

TimedSamples series_times(const Hdf5Reader& file, const std::string& group, Index count,
                          const std::string& source, const ReadOptions& options) {
  const auto stamps = file.numeric_shape(group + "/timestamps");
  if (stamps && stamps->size() == 1 && stamps->front() > 0) {
    if (stamps->front() != count) {
      warn("cut-off-file", "{}: it has {} samples and {} timestamps. Reading those that have both",
           source, count, stamps->front());
    }
    return place_by_times(
        times_in(source, file.line(group + "/timestamps"), std::min(count, stamps->front())));
  }
  const std::string start = group + "/starting_time";
  auto rate = file.has_dataset(start) ? file.number_attribute(start, "rate") : std::nullopt;
  if (!rate || !is_sampling_rate(*rate)) rate = given_rate(file.path(), options);
  // Rates are stored as floats, whose shortest digits give back a rate such as 992.06.
  if (static_cast<float>(*rate) == *rate) {
    rate = parse_number(fmt::format("{}", static_cast<float>(*rate)));
  }
  const double seconds = file.number(start).value_or(0);
  TimedSamples samples{*rate, std::isfinite(seconds) ? seconds : 0, SampleTimeline(source, *rate)};
  samples.timeline.add(0, 0, count);
  return samples;
}

NwbSeries read_series(const Hdf5Reader& file, const std::string& group, const std::string& name,
                      const ReadOptions& options) {
  const std::string source = fmt::format("{}, series '{}'", file.path().string(), name);
  auto shape = file.numeric_shape(group + "/data").value_or(std::vector<Index>());
  if (shape.size() == 1) shape.push_back(1);
  // Time comes first, but MATLAB's users often store a matrix the other way round.
  const auto has_length = [&](const char* vector, Index length) {
    return file.numeric_shape(group + vector) == std::vector{length};
  };
  const bool transposed =
      shape.size() == 2 && shape[1] > std::max<Index>(shape[0], 1) &&
      (has_length("/timestamps", shape[1]) || has_length("/electrodes", shape[0]));
  const Index axis = transposed ? 1 : 0;
  if (shape.size() != 2 || std::ranges::min(shape) < 1 || shape[1 - axis] > kMaxMatrixChannels) {
    refuse(
        "{}: its data is empty, lies in another file, or is no matrix of samples and channels. "
        "Export it again",
        source);
  }
  return {group, name, axis, shape[1 - axis],
          series_times(file, group, shape[axis], source, options)};
}

void add_series(const Hdf5Reader& file, const NwbSeries& series, double first_seconds,
                RecordingFile& recording) {
  const std::string data = series.group + "/data";
  const double conversion = file.number_attribute(data, "conversion").value_or(1);
  const double offset = file.number_attribute(data, "offset").value_or(0);
  const std::string unit = file.text_attribute(data, "unit");
  const std::string factors_name = series.group + "/channel_conversion";
  std::vector<double> factors = per_channel(file, factors_name, series.channels);
  if (factors.empty() && file.has_dataset(factors_name)) {
    refuse("{}: '{}' does not have a factor for each of {} channels. Export the file again",
           file.path().string(), factors_name, series.channels);
  }
  factors.resize(series.channels, 1);
  const std::vector<std::string> labels = electrode_labels(file, series.group, series.channels);
  for (Index c = 0; c < series.channels; ++c) {
    const std::string number = series.channels > 1 ? fmt::format(" {}", c + 1) : "";
    const std::string label = labels[c].empty() ? "" : " (" + labels[c] + ")";
    const binary::Scale scale{.gain = conversion * factors[c], .offset = offset};
    series.samples.timeline.add_to(
        recording,
        binary::channel_of(series.name + number + label, series.samples.rate,
                           file.line(data, series.axis, c), scale),
        unit,
        {.group = series.name,
         .aliases = {series.name + number, labels[c], data + number},
         .has_own_rate = true,
         .delay_seconds = series.samples.start_seconds - first_seconds});
  }
}

}  // namespace

bool is_nwb(const Hdf5Reader& file) {
  return file.text_attribute(".", "neurodata_type") == "NWBFile" ||
         !file.text_attribute(".", "nwb_version").empty();
}

RecordingFile read_nwb(const Hdf5Reader& file, const ReadOptions& options) {
  std::vector<std::string> groups = file.groups();
  std::erase_if(groups, [&](const std::string& group) { return !is_signal_series(file, group); });
  if (groups.empty()) {
    hdf5::refuse_if_in_use(file.path());
    refuse("{}: this NWB file holds no ElectricalSeries. Give the file that holds the EEG and EMG",
           file.path().string());
  }
  RecordingFile recording = {.format = "NWB"};
  std::vector<NwbSeries> all;
  double first_seconds = INFINITY;
  for (const std::string& group : groups) {
    const bool unique = std::ranges::count(groups, last_part(group), last_part) == 1;
    const std::string name = unique ? last_part(group) : as_utf8(group);
    add_if_readable(recording, name, [&] {
      all.push_back(read_series(file, group, name, options));
      first_seconds = std::min(first_seconds, all.back().samples.start_seconds);
    });
  }
  for (const NwbSeries& series : all) {
    add_if_readable(recording, series.name,
                    [&] { add_series(file, series, first_seconds, recording); });
  }
  // No session lasts three years. Such times count from 1970, against the standard.
  constexpr double kMaxSessionSeconds = 1e8;
  recording.start = reference_time(file);
  if (recording.start && std::abs(first_seconds) < kMaxSessionSeconds) {
    recording.start = recording.start->after(first_seconds);
  }
  return recording;
}

}  // namespace dormouse
