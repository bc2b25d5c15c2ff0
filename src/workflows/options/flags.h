#pragma once

// The groups of flags that several commands share. Each fills in a part of a workflow's request.

#include <optional>
#include <string>
#include <vector>

#include "workflows/common/recording_input.h"
#include "workflows/options/arguments.h"
#include "workflows/score.h"

namespace dormouse::workflows {

/// Adds the flags that say how to read a recording and its labels.
void declare_reading(Arguments& arguments, RecordingSource& source, bool& join);
/// Adds the flags that say how to read labels and tables, for a command that reads no signal.
void declare_label_reading(Arguments& arguments, RecordingSource& source);
void declare_start(Arguments& arguments, std::optional<Moment>& start);
void declare_output(Arguments& arguments, HypnogramOutput& output);
/// Adds `--calibration` and `--standardize`.
void declare_adaptation(Arguments& arguments, ScoringSettings& settings);
/// Adds the flags for fitting a preset.
void declare_fitting(Arguments& arguments, ScoringSettings& settings);

}  // namespace dormouse::workflows
