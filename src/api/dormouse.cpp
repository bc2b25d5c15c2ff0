#include "api/dormouse.h"

#include "core/error.h"
#include "core/parallel.h"
#include "core/version.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/recording_file.h"
#include "models/import/accusleep.h"
#include "report/report.h"
#include "studies/loaded_dataset.h"
#include "studies/results/result_names.h"
#include "studies/runners/runner.h"

namespace dormouse::api {
namespace {

/// The library's own exception type is not exported.
template <typename Work>
auto guarded(Work work) {
  try {
    return work();
  } catch (const dormouse::InputError& error) {
    throw InputError(error.what());
  }
}

dormouse::ScoreOptions options_for(const dormouse::Model& model,
                                   const dormouse::Recording& recording,
                                   const ObservationsPtr& observations, const ScoreOptions& given,
                                   std::vector<bool>& flagged) {
  if (int(!given.labels.empty()) + int(!given.calibration.empty()) +
          int(!given.standardize.empty()) >
      1) {
    refuse("give only one of `labels`, `calibration` and `standardize`");
  }
  if (!given.standardize.empty() && given.standardize != "standard" &&
      given.standardize != "auto") {
    refuse("`standardize` must be standard or auto, not '{}'", given.standardize);
  }
  if (given.min_bout_seconds && !(*given.min_bout_seconds >= 0)) {
    refuse("`min_bout_seconds` must be 0 or more");
  }
  dormouse::ScoreOptions options{.standardize = given.standardize,
                                 .min_bout_seconds = given.min_bout_seconds};
  const double epoch_seconds = model.epoch_seconds();
  if (!given.calibration.empty())
    options.calibration = read_calibration(given.calibration, epoch_seconds);
  if (given.labels.empty()) return options;
  const dormouse::Hypnogram labels =
      read_labels_for(given.labels, {epoch_seconds, given.codes, model.known_stages()},
                      recording.epochs(epoch_seconds), recording.name, recording.start_seconds);
  if (model.takes_calibration()) {
    options.calibration = model.calibrate({{observations, recording.name, trusted_stages(labels)}});
  }
  if (given.rescore) return options;
  options.manual = reference_stages(labels);
  flagged = labels.flagged;
  return options;
}

}  // namespace

struct Recording::Content {
  Path path;
  dormouse::ReadOptions options;
  RecordingFile file;
};

Recording Recording::read(const Path& path, const ReadOptions& options) {
  return guarded([&] {
    const dormouse::ReadOptions own{options.eeg, options.second_eeg, options.emg, options.rate,
                                    options.unit};
    Recording recording;
    recording.content_ =
        std::make_shared<Content>(Content{path, own, open_recording_file(path, own)});
    return recording;
  });
}

double Recording::duration_seconds() const { return content_->file.duration_seconds; }

struct Model::Content {
  dormouse::Model model;
};

Model Model::load(const Path& path) {
  return guarded([&] {
    Model model;
    model.content_ = std::make_shared<Content>(Content{dormouse::Model::load(path)});
    return model;
  });
}

double Model::epoch_seconds() const { return content_->model.epoch_seconds(); }
std::vector<std::string> Model::classes() const { return names_of(content_->model.classes()); }

Hypnogram Model::score(const Recording& recording, const ScoreOptions& options) const {
  return guarded([&] {
    const dormouse::Model& model = content_->model;
    dormouse::ReadOptions wanted = recording.content_->options;
    wanted.needs_emg = model.needs_emg();
    const auto chosen = choose_channels(recording.content_->path, recording.content_->file, wanted);
    const ObservationsPtr observations = observe(chosen);
    std::vector<bool> flagged;
    auto scored =
        model.score(*observations, options_for(model, chosen, observations, options, flagged));
    scored.flagged = flagged;
    Hypnogram result{scored.epoch_seconds,
                     names_of(scored.stages),
                     scored.confidence,
                     names_of(scored.classes),
                     {},
                     format_events(scored)};
    for (Index epoch = 0; epoch < scored.epochs(); ++epoch) {
      const auto row = scored.probabilities.row(epoch);
      result.probabilities.emplace_back(row.begin(), row.end());
    }
    return result;
  });
}

Path run_experiment(const Path& experiment, const Path& folder,
                    const std::vector<std::string>& assignments, bool force) {
  return guarded([&] {
    throw_if_failed(dormouse::run_experiment(read_experiment(experiment, assignments),
                                             {folder, force, write_report}));
    return folder / kReportFile;
  });
}

void set_threads(int threads) { set_thread_count(threads); }
std::string version() { return dormouse::version(); }

}  // namespace dormouse::api
