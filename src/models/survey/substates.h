#pragma once

#include <optional>

#include "models/survey/stage_survey.h"

namespace dormouse::survey {

/// Finds the stages by fitting more states than there are stages, and merging those of one stage.
///
/// With one state for each stage, a fit gains more by parting quiet from active Wake than by
/// keeping a state for a few minutes of NREM or REM. Spare states let it do both. Returns a `State`
/// for each row, or nothing unless both Wake and NREM are plausibly there. A stage that the
/// `earlier` states lack needs stronger evidence.
std::optional<ClassLabels> stages_from_substates(const Matrix& log_powers, double epoch_seconds,
                                                 const ClassLabels& earlier);

}  // namespace dormouse::survey
