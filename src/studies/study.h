#pragma once

#include <memory>
#include <string>
#include <vector>

#include "config/settings.h"
#include "studies/experiment.h"
#include "studies/loaded_dataset.h"
#include "studies/results/metrics_json.h"
#include "studies/scorers/scorer.h"

namespace dormouse {

/// One fold under one seed. A task trains one model on one trial, and then measures it.
struct Trial {
  std::string name;
  std::uint64_t seed = 0;
  Fold fold;

  /// Gives a stream that is the same for every model, so that neither a model's name nor its
  /// neighbours change its result.
  Random random(std::string_view purpose) const {
    return Random(seed).stream(purpose).stream(fold.name);
  }
};

struct TaskResult {
  const Trial* trial = nullptr;
  Path folder;                           ///< with the files that the task wrote
  std::shared_ptr<const Json> measured;  ///< what `Study::measure` returned
};

/// What to train on and what to measure. A study never knows which scorer it runs. Left as they
/// are, the last five methods make a benchmark.
class Study {
 public:
  virtual ~Study() = default;

  /// Lists the names that `folds` will give, without loading any data.
  virtual std::vector<std::string> fold_names() const = 0;
  virtual std::vector<Fold> folds(const LoadedDataset& data, std::uint64_t seed) const = 0;

  /// Refuses a model that does not suit the study.
  virtual void check(const Scorer& /*scorer*/, const NamedModel& /*named*/) const {}
  virtual LoadedDataset load(const Experiment& experiment) const;
  /// Measures a trained model on one trial, and writes its predictions into `folder`.
  virtual Json measure(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
                       const Path& folder) const;
  /// Makes one model's part of metrics.json. `tasks` are all of its own: seed by seed, and within
  /// each, fold by fold. `scorer` is untrained.
  virtual Json summarize(const Scorer& scorer, const LoadedDataset& data,
                         const std::vector<TaskResult>& tasks) const;
  /// Adds to `metrics` what spans its `models`. `scorer` is the first of them, untrained.
  virtual void compare(const Scorer& scorer, const LoadedDataset& data,
                       const std::vector<Trial>& trials, Json& metrics) const;
};

/// A study on the folds of the experiment's `split`.
class SplitStudy : public Study {
 public:
  SplitStudy(Settings& settings, const Dataset& dataset);
  /// This constructor is for a study that reads the `calibration` section in its own way.
  SplitStudy(Settings& settings, const Dataset& dataset, CalibrationSettings calibration);

  std::vector<std::string> fold_names() const override { return fold_names_; }
  std::vector<Fold> folds(const LoadedDataset& data, std::uint64_t seed) const override;

 private:
  std::unique_ptr<const Split> split_;
  CalibrationSettings calibration_;
  std::vector<std::string> fold_names_;
};

using StudyPtr = std::shared_ptr<const Study>;

struct StudyKind {
  std::string name;
  /// Reads the study's own keys from the experiment's `settings`.
  StudyPtr (*make)(Settings& settings, const Dataset& dataset);
  bool own_data = false;                 ///< takes no `dataset`
  const char* default_models = nullptr;  ///< as YAML
};
const std::vector<StudyKind>& study_kinds();

// Each is in the file of its name.
StudyPtr make_benchmark(Settings& settings, const Dataset& dataset);
StudyPtr make_bias_study(Settings& settings, const Dataset& dataset);
StudyPtr make_two_subject_study(Settings& settings, const Dataset& dataset);
StudyPtr make_calibration_study(Settings& settings, const Dataset& dataset);
StudyPtr make_cross_subject_study(Settings& settings, const Dataset& dataset);
StudyPtr make_learning_curve_study(Settings& settings, const Dataset& dataset);
StudyPtr make_rejection_study(Settings& settings, const Dataset& dataset);

/// Reads a list of numbers that must not be empty, and returns its distinct values in rising order.
std::vector<double> parse_amounts(Settings settings, const std::string& key,
                                  std::vector<double> fallback, Range range);

}  // namespace dormouse
