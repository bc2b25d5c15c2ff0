#pragma once

// This is the only place where a study hands labels to a scorer. Nothing here reads the label of a
// test epoch.

#include <functional>
#include <string>
#include <vector>

#include "studies/loaded_dataset.h"
#include "studies/scorers/scorer.h"

namespace dormouse {

/// Refuses a fold whose test animals have too few calibration labels for this scorer.
void check_calibration(const Scorer& scorer, const std::string& scorer_name,
                       const LoadedDataset& data, const Fold& fold);

/// Gathers what a scorer is fitted to, which holds only the fold's training and validation labels.
std::vector<LabelledRecording> training_set(const LoadedDataset& data, const Fold& fold);

/// Adapts a fitted scorer to one animal, showing it only that animal's calibration labels.
AnimalScorer adapt_to_animal(const Scorer& scorer, const LoadedDataset& data, const Fold& fold,
                             const std::string& subject);

/// Scores the whole of each recording that has test epochs. `receive` gets the recording's position
/// in the dataset, and a hypnogram that is Unscored outside the test set.
void score_test_set(const Scorer& scorer, const LoadedDataset& data, const Fold& fold,
                    const std::function<void(std::size_t, const Hypnogram&)>& receive);

}  // namespace dormouse
