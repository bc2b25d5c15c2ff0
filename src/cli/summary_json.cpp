#include <nlohmann/json.hpp>

#include "cli/output.h"
#include "cli/summary_output.h"

namespace dormouse::cli {
namespace {

Json sleep_json(const SleepSummary& sleep, double epoch_seconds) {
  Json stages = Json::object();
  Json transitions = Json::object();
  for (Index from = 0; from < std::ssize(sleep.stages); ++from) {
    const StageSummary& stage = sleep.stages[from];
    stages[stage.stage.name()] = {{"epochs", stage.epochs},
                                  {"seconds", static_cast<double>(stage.epochs) * epoch_seconds},
                                  {"fraction", stage.fraction},
                                  {"bouts", stage.bouts},
                                  {"mean_bout_seconds", or_null(stage.mean_bout_seconds)},
                                  {"latency_seconds", or_null(stage.latency_seconds)}};
    for (Index to = 0; to < std::ssize(sleep.stages); ++to) {
      if (to == from) continue;
      transitions[stage.stage.name()][sleep.stages[to].stage.name()] =
          sleep.transitions.at(from, to);
    }
  }
  return {{"epochs", sleep.epochs},
          {"unscored_epochs", sleep.unscored_epochs},
          {"stages", stages},
          {"sleep_latency_seconds", or_null(sleep.sleep_latency_seconds)},
          {"rem_latency_seconds", or_null(sleep.rem_latency_seconds)},
          {"transitions", transitions}};
}

Json periods_json(const FileSummary& file, const std::vector<PeriodSummary>& periods) {
  Json list = Json::array();
  for (const PeriodSummary& period : periods) {
    Json entry = {{"period", period.name}, {"onset_seconds", period.onset_seconds}};
    if (file.start_seconds)
      entry["clock"] = format_clock_time(*file.start_seconds + period.onset_seconds);
    entry.update(sleep_json(period.sleep, file.epoch_seconds));
    list.push_back(entry);
  }
  return list;
}

Json spectra_json(const FileSummary& file) {
  Json stages = Json::object();
  for (std::size_t i = 0; i < file.spectra->epochs.size(); ++i) {
    if (file.spectra->epochs[i] == 0) continue;
    stages[file.whole.sleep.stages[i].stage.name()] = {
        {"epochs", file.spectra->epochs[i]},
        {"artifact_epochs", file.spectra->artifacts[i]},
        {"density", file.spectra->density[i]}};
  }
  return {{"signal_unit", file.signal_unit},
          {"frequencies_hz", file.spectra->frequencies},
          {"stages", stages}};
}

}  // namespace

Json summaries_json(const std::vector<FileSummary>& files) {
  Json list = Json::array();
  for (const FileSummary& file : files) {
    Json entry = {{"file", file.file}, {"epoch_seconds", file.epoch_seconds}};
    entry.update(sleep_json(file.whole.sleep, file.epoch_seconds));
    entry["hours"] = periods_json(file, file.hours);
    if (!file.lights.empty()) entry["light_periods"] = periods_json(file, file.lights);
    if (file.spectra) entry["spectra"] = spectra_json(file);
    list.push_back(entry);
  }
  return list;
}

}  // namespace dormouse::cli
