#pragma once

// One call of a workflow from Python, and its answer, in types that need no interpreter.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/system/onlooker.h"
#include "io/recordings/memory_recording.h"
#include "workflows/features.h"
#include "workflows/options/arguments.h"
#include "workflows/score.h"

namespace dormouse::python {

/// A keyword such as min_bout stands for the flag --min-bout, and has that flag's values as text.
using Keywords = std::map<std::string, std::vector<std::string>>;

struct Call {
  std::string workflow;  ///< Such as "score".
  Keywords keywords;
  std::vector<HeldChannel> channels;  ///< A recording in memory, which `recording` then only names.
  std::optional<Moment> start;        ///< Of that recording, or of `hypnogram`.
  std::vector<HeldLabels> labels;
  Stages own_stages;    ///< Those that the held labels may use.
  Hypnogram hypnogram;  ///< The one to save.
};

struct Answer {
  std::string facts = "{}";  ///< JSON
  std::vector<workflows::HypnogramResult> hypnograms;
  std::vector<workflows::RecordingFeatures> features;
  Warnings warnings;
  std::optional<std::string> refusal;  ///< The message for bad input.
};

/// Hands each keyword to its argument. Refuses an unknown one, and the lack of a required one.
void apply_keywords(const Keywords& keywords, const workflows::Arguments& arguments,
                    const std::string& function);

/// Does the work on this thread, and tells `onlooker` how it goes.
Answer perform(const Call& call, Onlooker& onlooker);

}  // namespace dormouse::python
