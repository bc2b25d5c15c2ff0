#pragma once

#include <functional>
#include <string>

#include "models/model.h"
#include "studies/loaded_dataset.h"

// The only place where a study hands labels to a model. None of it reads a Test epoch's label.
namespace dormouse {

/// Refuses a fold whose test animals have too few Calibration labels for this model.
void check_calibration(const Model& model, const std::string& model_name, const LoadedDataset& data,
                       const Fold& fold);

/// From the Training and Validation labels.
void fit_on_fold(Model& model, const LoadedDataset& data, const Fold& fold,
                 const FitContext& context);

/// With a calibration from the animal's Calibration labels, if the model needs one.
ScoreOptions options_for_animal(const Model& model, const LoadedDataset& data, const Fold& fold,
                                const std::string& subject);

/// Scores each recording that has Test epochs, whole, calibrated from its animal's Calibration
/// labels. `receive` gets its position and a hypnogram that is Unscored outside the test set.
void score_test_set(const Model& model, const LoadedDataset& data, const Fold& fold,
                    const std::function<void(std::size_t, const Hypnogram&)>& receive);

}  // namespace dormouse
