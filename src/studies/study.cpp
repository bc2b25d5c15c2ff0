// The registry of studies, and what they share.
#include "studies/study.h"

#include <algorithm>

#include "studies/results/result_names.h"

namespace dormouse {

const std::vector<StudyKind>& study_kinds() {
  static const std::vector<StudyKind> kinds = {
      {"benchmark", make_benchmark},
      {"bias", make_bias_study},
      {"two-subject", make_two_subject_study, true,
       "[{name: standard, preset: logistic, stages: [Wake, NREM], standardize: standard},"
       " {name: mixture, preset: logistic, stages: [Wake, NREM], standardize: mixture}]"},
      {"calibration", make_calibration_study},
      {"cross-subject", make_cross_subject_study},
      {"learning-curve", make_learning_curve_study},
      {"rejection", make_rejection_study},
  };
  return kinds;
}

LoadedDataset Study::load(const Experiment& experiment) const {
  return load_dataset(experiment.dataset, experiment.needs_emg());
}

SplitStudy::SplitStudy(Settings& settings, const Dataset& dataset)
    : SplitStudy(settings, dataset, parse_calibration(settings.section("calibration"))) {}

SplitStudy::SplitStudy(Settings& settings, const Dataset& dataset, CalibrationSettings calibration)
    : calibration_(calibration) {
  if (!settings.has("split")) settings.text("split");  // This refuses, naming a misspelling.
  split_ = make_split(settings.part("split"));
  settings.part("split").finish();  // Report a misspelt key before any error from its default.
  fold_names_ = split_->check(outline_of(dataset));
  check_result_names(fold_names_, "folds", settings.origin("split"));
}

std::vector<Fold> SplitStudy::folds(const LoadedDataset& data, std::uint64_t seed) const {
  return split_->folds(data.recordings, calibration_, Random(seed).stream("split"));
}

std::vector<double> parse_amounts(Settings settings, const std::string& key,
                                  std::vector<double> fallback, Range range) {
  // Each amount repeats the scoring or the training, so a longer list is taken for a slip.
  constexpr std::size_t kMaxAmounts = 200;
  std::vector<double> amounts = settings.numbers(key, std::move(fallback), range);
  if (amounts.empty() || amounts.size() > kMaxAmounts)
    settings.fail(key, "must list 1 to 200 numbers");
  std::ranges::sort(amounts);
  amounts.erase(std::unique(amounts.begin(), amounts.end()), amounts.end());
  return amounts;
}

}  // namespace dormouse
