#pragma once

#include "data/dataset.h"
#include "models/model.h"

namespace dormouse {

/// Fits `model` to every trusted label, but for about `validation_fraction` that validates.
void train_on_dataset(Model& model, const Dataset& dataset, double validation_fraction,
                      const FitContext& context);

}  // namespace dormouse
