#include "io/recordings/mat_from_spike2.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_times.h"

namespace dormouse {
namespace {

/// The struct of one waveform.
struct ExportedWaveform {
  const MatFile* file;
  std::string name;

  const MatFile::Variable* field(const char* key) const { return file->find(name + "." + key); }

  double number(const char* key, double otherwise) const {
    const MatFile::Variable* found = field(key);
    const double value = found != nullptr ? found->values()->at(0) : otherwise;
    return std::isfinite(value) ? value : otherwise;
  }

  std::string title() const {
    const std::string stated = file->text(name + ".title");
    return stated.empty() ? name : stated;
  }
};

/// Spike shapes have `values` and an `interval` too, but as a matrix and with `codes`.
std::vector<ExportedWaveform> exported_waveforms(const std::vector<const MatFile*>& files) {
  constexpr std::string_view kField = ".values";
  std::vector<ExportedWaveform> waveforms;
  for (const MatFile* file : files) {
    for (const MatFile::Variable& variable : file->variables()) {
      if (!variable.name.ends_with(kField) || !variable.is_vector()) continue;
      ExportedWaveform waveform{file,
                                variable.name.substr(0, variable.name.size() - kField.size())};
      if (waveform.field("interval") != nullptr && waveform.field("codes") == nullptr) {
        waveforms.push_back(std::move(waveform));
      }
    }
  }
  return waveforms;
}

void add_waveform(const ExportedWaveform& waveform, double first_seconds,
                  RecordingFile& recording) {
  const std::string source =
      fmt::format("{}, struct '{}'", waveform.file->path().string(), waveform.name);
  const double rate = rate_of_period(waveform.number("interval", 0));
  if (!is_sampling_rate(rate)) {
    refuse("{}: its interval is not a time between samples. Export it again", source);
  }
  const MatFile::Variable& variable = *waveform.field("values");
  const binary::NumbersPtr values = variable.values();
  SampleTimeline timeline(source, rate);
  const MatFile::Variable* times = waveform.field("times");
  if (times != nullptr && times->values()->size() == values->size() && values->size() > 1) {
    timeline = place_by_times(times_in(source, times->values(), values->size())).timeline;
  } else {
    timeline.add(0, 0, values->size());
  }
  // Floats are in the channel's unit already, although the struct still states a scale.
  const binary::Scale scale = variable.is_integer
                                  ? binary::Scale{.gain = waveform.number("scale", 1),
                                                  .offset = waveform.number("offset", 0)}
                                  : binary::Scale();
  timeline.add_to(recording, binary::channel_of(waveform.title(), rate, values, scale),
                  waveform.file->text(waveform.name + ".units"),
                  {.aliases = {waveform.name},
                   .has_own_rate = true,
                   .delay_seconds = waveform.number("start", 0) - first_seconds});
}

}  // namespace

bool add_spike2_export(const std::vector<const MatFile*>& files, RecordingFile& recording) {
  const std::vector<ExportedWaveform> waveforms = exported_waveforms(files);
  if (waveforms.empty()) return false;
  double first_seconds = INFINITY;
  for (const ExportedWaveform& waveform : waveforms) {
    first_seconds = std::min(first_seconds, waveform.number("start", 0));
  }
  for (const ExportedWaveform& waveform : waveforms) {
    add_if_readable(recording, waveform.title(),
                    [&] { add_waveform(waveform, first_seconds, recording); });
  }
  std::array<double, 6> fields{};
  const MatFile::Variable* start = files[0]->find("file.start");
  if (start != nullptr && start->values()->size() == std::ssize(fields)) {
    start->values()->read(0, fields);
    if (const auto moment = calendar_moment(fields)) recording.start = moment->after(first_seconds);
  }
  return true;
}

}  // namespace dormouse
