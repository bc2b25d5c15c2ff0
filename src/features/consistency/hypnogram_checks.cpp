#include "features/consistency/hypnogram_checks.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "features/consistency/stage_signs.h"

namespace dormouse {

void check_calibrated_stages(const Recording& recording, double epoch_seconds,
                             const std::vector<Stage>& stages,
                             const std::string& calibration_name) {
  // A model goes by the signal alone, so its stages differ more clearly than a person's do.
  constexpr double kMinShare = 0.925;
  const ClassLabels inner = without_bout_edges(main_stages_of(stages));
  const StageSigns signs(sample_bands(recording, epoch_seconds, epochs_of_each_stage(inner)));
  const auto contrast = signs.contrasts(inner, kSampledPerStage * 3 / 4).wake_from_nrem;
  if (!signs.has_emg() || !contrast || contrast->share >= kMinShare) return;
  warn("calibration-mismatch",
       "{}: the calibration {} may not suit this recording. The Wake and NREM that it gives differ "
       "as they should in only {:.0f}% of pairs of epochs, where 97% is usual. It may be another "
       "animal's. Calibrate on this recording (--labels, or --standardize auto)",
       recording.name, calibration_name, 100 * contrast->share);
}

bool labels_discredit(const Recording& recording, double epoch_seconds,
                      const std::vector<Stage>& few, const std::vector<Stage>& whole) {
  // Sorting by the signs themselves always fits them somewhat better than a right hypnogram does.
  constexpr double kMinShareOfFit = 0.7;
  const ClassLabels examples = main_stages_of(few);
  const ClassLabels given = main_stages_of(whole);
  const std::vector<Index> spread = spread_evenly(std::ssize(given), 4 * kSampledPerStage);
  std::vector<Index> epochs;
  std::ranges::set_union(spread, epochs_of_each_stage(examples), std::back_inserter(epochs));
  const StageSigns signs(sample_bands(recording, epoch_seconds, epochs));
  if (signs.contrasts(examples, kMinCalibrationEpochs).weakest().value_or(0) < kClearContrast) {
    return false;
  }
  StageFit of_examples;
  for (Index row = 0; const Index epoch : signs.epochs()) {
    const auto ranks = signs.ranks().row(row++);
    if (examples[epoch] != kNoClass) of_examples.add(examples[epoch], ranks);
  }
  StageFit as_given;
  StageFit as_sorted;
  for (Index row = 0; const Index epoch : signs.epochs()) {
    const auto ranks = signs.ranks().row(row++);
    if (given[epoch] == kNoClass || !std::ranges::binary_search(spread, epoch)) continue;
    as_given.add(given[epoch], ranks);
    const auto distance = [&](MainStage stage) { return of_examples.distance(stage, ranks); };
    as_sorted.add(std::ranges::min({MainWake, MainNrem, MainRem}, {}, distance), ranks);
  }
  return as_given.explained() < kMinShareOfFit * as_sorted.explained();
}

}  // namespace dormouse
