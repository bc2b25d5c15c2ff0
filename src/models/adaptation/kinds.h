#pragma once

// The kinds of adaptation. Only the files in this folder tell them apart.

#include "models/adaptation/adaptation.h"

namespace dormouse {

const Adaptation& no_adaptation();
const Adaptation& standard_adaptation();
const Adaptation& robust_adaptation();
const Adaptation& mixture_adaptation();
const Adaptation& auto_adaptation();

/// Says which stages have too few labels for mixture z-scoring, such as "REM has 2".
std::vector<std::string> label_shortfalls(const std::vector<LabelledFeatures>& recordings,
                                          const TrainingStatistics& learnt);
/// Computes the mixture centre and scale from one animal's labels. Refuses too few of them.
Scaling mixture_from_labels(const std::vector<LabelledFeatures>& recordings,
                            const TrainingStatistics& learnt);

}  // namespace dormouse
