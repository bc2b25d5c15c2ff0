#pragma once

#include <vector>

#include "core/hypnogram.h"
#include "core/signal.h"

namespace dormouse::workflows {

/// Returns the labels to fit a preset to, or to calibrate on, and checks them against the signal.
///
/// They are a person's labels, unless those are corrections within a model's hypnogram. Corrections
/// are the hardest epochs, and would teach a false picture of the stages. The model's rows then
/// stand in beside them, with a note. `only_calibrates` says that the model is trained already.
std::vector<Stage> labels_to_fit(const Recording& recording, const Hypnogram& labels,
                                 bool only_calibrates);

}  // namespace dormouse::workflows
