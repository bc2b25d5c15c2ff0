#pragma once

// BIDS events and EDF+ annotations both mix stages with other things that happened.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/labels/label_grid.h"

namespace dormouse {

struct Event {
  double onset = 0;     ///< seconds
  double duration = 0;  ///< In seconds, and NaN if the file says that it is unknown.
  std::string text;
  Index row = 0;  ///< Its position in the file.

  double end() const { return onset + duration; }
};

/// Where an unknown text is taken for a stage, and so refused until the user says which it is. A
/// text that ever lies on top of a stage is never one.
enum class UnknownStages { InGaps, BesideStages, Nowhere };

struct EventRules {
  UnknownStages unknown = UnknownStages::InGaps;
  std::optional<double> end_seconds;    ///< Where the signal ends, if the file holds one.
  std::optional<double> epoch_seconds;  ///< The length that was asked for, if any.
};

struct StageEvents {
  std::vector<TimedLabel> stages;
  std::vector<Event> artifacts;  ///< These lie on top of stages, and are in order of time.
  bool were_cropped = false;     ///< Stages began before the recording, and were cut there.

  /// Flags the epochs that the artifacts touch.
  void flag_artifacts(Hypnogram& hypnogram) const;
};

/// Tells whether a text is one of EDF+'s own for a stage, such as `Sleep stage W`.
bool is_standard_stage(const std::string& text);

/// Picks the stages out of the events of `source`. A stage without a duration lasts until the next
/// one. `place(row)` says where a row stands.
StageEvents find_stage_events(std::vector<Event> events, const LabelDecoder& decoder,
                              const EventRules& rules, const std::string& source,
                              const std::function<std::string(Index)>& place);

}  // namespace dormouse
