#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/log.h"
#include "models/model.h"
#include "report/hypnogram_plot.h"
#include "report/sections.h"
#include "studies/loaded_dataset.h"
#include "studies/result_names.h"

namespace dormouse {
namespace {

constexpr double kLongestSeconds = 4 * 3600;

struct Example {
  std::string fold;
  const DatasetRecording* recording = nullptr;
};

Example first_labelled_test(const Results& results, const Dataset& dataset) {
  for (const FoldSets& fold : results.folds) {
    for (const FoldSets::Set& set : fold.sets) {
      for (std::size_t r = 0; r < set.recordings.size() && set.name == "test"; ++r) {
        const auto found =
            std::ranges::find(dataset.recordings, set.recordings[r], &DatasetRecording::id);
        if (set.epochs[r] > 0 && found != dataset.recordings.end()) return {fold.name, &*found};
      }
    }
  }
  return {};
}

HypnogramPlot::Track predicted_track(const NamedModel& named, const Path& file,
                                     const std::vector<Stage>& labels, double epoch_seconds,
                                     Index first) {
  const Model model(named.description, epoch_seconds);
  const Hypnogram whole =
      read_hypnogram(file, {.epoch_seconds = epoch_seconds, .own_stages = model.classes()});
  HypnogramPlot::Track track{named.name, slice(whole, first, std::ssize(labels)).stages};
  const std::vector<Stage> reference = model.in_own_stages(labels);
  for (std::size_t i = 0; i < reference.size(); ++i) {
    track.disagrees.push_back(reference[i] != track.stages[i] && reference[i] != kUnscored &&
                              track.stages[i] != kUnscored);
  }
  return track;
}

}  // namespace

void add_example_section(Page& page, const Experiment& experiment, const Path& folder,
                         const Results& results, const std::vector<const ModelResults*>& models) {
  const auto [fold, recording] = first_labelled_test(results, experiment.dataset);
  if (recording == nullptr) return;
  const double epoch_seconds = results.epoch_seconds;
  std::vector<Stage> labels =
      reference_stages(load_labels(*recording, recording->labels, experiment.needs_emg()));
  const auto is_scored = [](const Stage& stage) { return stage != kUnscored; };
  const Index first = std::ranges::find_if(labels, is_scored) - labels.begin();
  labels.erase(labels.begin(), labels.begin() + first);
  labels.resize(std::min<Index>(std::ssize(labels), std::llround(kLongestSeconds / epoch_seconds)));

  HypnogramPlot plot{first * epoch_seconds, epoch_seconds, {{"True stages", labels}}};
  for (const ModelResults* model : models) {
    const auto named = std::ranges::find(experiment.models, model->pooled.name, &NamedModel::name);
    if (named == experiment.models.end()) continue;
    const Path file = folder / prediction_file(named->name, fold, recording->id);
    plot.tracks.push_back(predicted_track(*named, file, labels, epoch_seconds, first));
  }
  try {
    plot.spectrogram =
        spectrogram_of(open_signal(*recording, false), epoch_seconds, first, std::ssize(labels));
  } catch (const InputError& error) {
    note("The report has no spectrogram. {}", error.what());  // as for a table of band powers
  }
  page.heading(2, "A test recording: " + recording->id);
  page.figures(
      {{"hypnogram-" + recording->id, draw(plot)}},
      "The first labelled test recording, for four hours at most. Gaps in a prediction are "
      "epochs outside the test set, such as those for calibration, or with faulty signal.");
}

}  // namespace dormouse
