#include "io/labels/formats/stage_events.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "core/text.h"
#include "io/text/cells.h"

namespace dormouse {
namespace {

using Events = std::vector<Event>;
using EventTexts = std::set<std::string>;

/// The stretches of time that have a stage.
class StagedTime {
 public:
  /// The stages must be in order of time.
  explicit StagedTime(const Events& stages) {
    for (const Event& stage : stages) {
      if (spans_.empty() || stage.onset > spans_.back().end + kSlackSeconds) {
        const double earlier = spans_.empty() ? 0 : until(stage.onset);
        spans_.push_back({stage.onset, stage.onset, earlier});
      }
      spans_.back().end = std::max(spans_.back().end, stage.end());
    }
  }

  /// Counts the seconds from `from` to `to` that have a stage.
  double within(double from, double to) const { return until(to) - until(from); }

 private:
  struct Span {
    double onset, end, staged_before;
  };

  double until(double time) const {
    const auto next = std::ranges::upper_bound(spans_, time, {}, &Span::onset);
    if (next == spans_.begin()) return 0;
    const Span& span = *(next - 1);
    return span.staged_before + std::min(time, span.end) - span.onset;
  }

  std::vector<Span> spans_;
};

struct EventsByKind {
  Events stages, artifacts, blanks, unknown;
};

EventsByKind sort_by_kind(Events events, const LabelDecoder& decoder) {
  std::ranges::stable_sort(events, {}, &Event::onset);
  EventsByKind sorted;
  std::map<std::string, Events*> list_of;
  for (Event& event : events) {
    Events*& list = list_of[event.text];
    if (list == nullptr) {
      const auto label = decoder.find(event.text);
      list = label || is_standard_stage(event.text) ? &sorted.stages : &sorted.unknown;
      if (label && label->stage == kArtifact) list = &sorted.artifacts;
      if (label && label->stage == kUnscored && is_missing(event.text)) list = &sorted.blanks;
    }
    list->push_back(std::move(event));
  }
  return sorted;
}

bool has_duration(const Event& event) { return event.duration != 0 && !std::isnan(event.duration); }

/// Makes each stage of unknown duration last until the next. Where most rows repeat the stage
/// before, they are epochs and not changes of stage, and a longer step is a gap.
void fill_durations(Events& stages, const EventRules& rules,
                    const std::function<std::string(Index)>& place) {
  if (std::ranges::none_of(stages, [](const Event& e) { return std::isnan(e.duration); })) return;
  std::vector<double> steps;
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < stages.size(); ++i) {
    if (stages[i].onset > stages[i - 1].onset)
      steps.push_back(stages[i].onset - stages[i - 1].onset);
    repeats += stages[i].text == stages[i - 1].text ? 1 : 0;
  }
  const bool are_epochs = !steps.empty() && 2 * repeats > stages.size();
  const double epoch = are_epochs      ? upper_median(steps)
                       : steps.empty() ? rules.epoch_seconds.value_or(0)
                                       : rules.epoch_seconds.value_or(std::ranges::min(steps));
  for (Event& stage : stages) {
    if (!std::isnan(stage.duration)) continue;
    const auto next = std::ranges::upper_bound(stages, stage.onset, {}, &Event::onset);
    const auto end = next != stages.end() ? next->onset : rules.end_seconds;
    stage.duration = end ? std::max(0.0, *end - stage.onset) : epoch;
    if (are_epochs && stage.duration > epoch + kSlackSeconds) stage.duration = epoch;
    if (end || are_epochs) continue;
    note("{}: nothing says when this last stage ends, so it is given {:g} s", place(stage.row),
         epoch);
  }
}

/// Lists a few texts for a message.
std::string some_of(const EventTexts& texts) {
  constexpr std::size_t kMaxShown = 5;
  std::vector<std::string> shown;
  for (const std::string& text : texts) {
    if (shown.size() == kMaxShown) return join(shown) + " and more";
    std::string& name = shown.emplace_back(fmt::format("'{:.40}'", text));
    std::ranges::replace_if(name, [](unsigned char c) { return c < ' '; }, '?');
  }
  return join(shown);
}

struct UnknownTexts {
  EventTexts on_stages;  ///< These lie on top of stages, and so are other events.
  EventTexts stages;     ///< These stand where a stage would.
  EventTexts doubtful;
};

UnknownTexts judge_unknown(const Events& unknown, const StagedTime& staged, UnknownStages rule,
                           bool stages_lack_durations) {
  constexpr double kSloppySeconds = 1;  // A stage that was marked by hand may overlap by this much.
  UnknownTexts texts;
  for (const Event& event : unknown) {
    const double shared = has_duration(event) ? staged.within(event.onset, event.end()) : 0;
    if (shared > std::min(kSloppySeconds, std::abs(event.duration) / 2))
      texts.on_stages.insert(event.text);
  }
  for (const Event& event : unknown) {
    if (rule == UnknownStages::Nowhere || texts.on_stages.contains(event.text)) continue;
    if (has_duration(event)) {
      const bool beside =
          staged.within(event.onset - kSlackSeconds, event.end() + kSlackSeconds) > 0;
      (beside || rule == UnknownStages::InGaps ? texts.stages : texts.doubtful).insert(event.text);
    } else if (stages_lack_durations) {
      texts.doubtful.insert(event.text);
    }
  }
  return texts;
}

/// Cuts off what lies before the recording, unless that is all. It tells whether there was any.
bool crop_at_start(std::vector<TimedLabel>& stages, const std::string& source) {
  const auto starts_early = [](const TimedLabel& label) { return label.onset < -kSlackSeconds; };
  const auto ends_early = [](const TimedLabel& label) { return label.end() <= kSlackSeconds; };
  if (std::ranges::none_of(stages, starts_early) || std::ranges::all_of(stages, ends_early)) {
    return false;
  }
  note("{}: the stages begin {:g} s before the recording. That part is left out", source,
       -std::ranges::min(stages, {}, &TimedLabel::onset).onset);
  std::erase_if(stages, ends_early);
  for (TimedLabel& label : stages) {
    if (starts_early(label)) label = {0, label.end(), label.label, label.row};
  }
  return true;
}

}  // namespace

bool is_standard_stage(const std::string& text) {
  return lowercase(text).starts_with("sleep stage");
}

void StageEvents::flag_artifacts(Hypnogram& hypnogram) const {
  const auto epoch_at = [&](double seconds) {
    return std::clamp<double>(seconds / hypnogram.epoch_seconds, 0, hypnogram.epochs());
  };
  Index epoch = 0;
  for (const Event& artifact : artifacts) {
    hypnogram.flagged.resize(hypnogram.epochs());
    const double from = artifact.onset + kSlackSeconds;
    const double to = std::max(from, artifact.end() - kSlackSeconds);
    for (epoch = std::max(epoch, static_cast<Index>(epoch_at(from))); epoch < epoch_at(to);
         ++epoch) {
      hypnogram.flagged[epoch] = true;
    }
  }
}

StageEvents find_stage_events(std::vector<Event> events, const LabelDecoder& decoder,
                              const EventRules& rules, const std::string& source,
                              const std::function<std::string(Index)>& place) {
  auto [stages, artifacts, blanks, unknown] = sort_by_kind(std::move(events), decoder);
  // With no stage to tell them from, the unknown texts are what the user has to explain.
  if (stages.empty() && artifacts.empty()) std::swap(stages, unknown);
  const bool lack_durations = !stages.empty() && std::ranges::none_of(stages, has_duration);
  if (lack_durations) {
    const auto instants = std::ranges::stable_partition(artifacts, has_duration);
    stages.insert(stages.end(), instants.begin(), instants.end());
    artifacts.erase(instants.begin(), instants.end());
    std::ranges::stable_sort(stages, {}, &Event::onset);
    for (Event& stage : stages) stage.duration = NAN;
  }
  fill_durations(stages, rules, place);
  std::erase_if(stages, [](const Event& stage) { return !has_duration(stage); });

  const StagedTime staged(stages);
  const auto on_a_stage = [&](const Event& event) {
    const double seconds = has_duration(event) ? event.duration : 2 * kSlackSeconds;
    return staged.within(event.onset, event.onset + seconds) > kSlackSeconds;
  };
  StageEvents found;
  for (const Event& artifact : artifacts) {
    if (on_a_stage(artifact)) {
      found.artifacts.push_back({artifact.onset, has_duration(artifact) ? artifact.duration : 0});
    } else if (has_duration(artifact)) {
      stages.push_back(artifact);
    }
  }
  for (const Event& blank : blanks) {
    if (has_duration(blank) && !on_a_stage(blank)) stages.push_back(blank);
  }
  const UnknownTexts others = judge_unknown(unknown, staged, rules.unknown, lack_durations);
  for (const Event& event : unknown) {
    if (others.stages.contains(event.text)) stages.push_back(event);
  }

  std::vector<std::string> texts;
  texts.reserve(stages.size());
  for (const Event& stage : stages) texts.push_back(stage.text);
  const Events& chosen = stages;
  for (const Label& label : decoder.decode(texts, [&](Index i) { return place(chosen[i].row); })) {
    const Event& stage = stages[found.stages.size()];
    found.stages.push_back({stage.onset, stage.duration, label, stage.row});
  }
  if (!others.on_stages.empty() && rules.unknown != UnknownStages::Nowhere) {
    note("{}: passing over events that lie on top of the stages: {}", source,
         some_of(others.on_stages));
  }
  if (!others.doubtful.empty()) {
    warn("events-left-out",
         "{}: passing over events that are no known stage: {}. If one is a stage, map it with "
         "--codes (`codes` in a manifest)",
         source, some_of(others.doubtful));
  }
  found.were_cropped = crop_at_start(found.stages, source);
  return found;
}

}  // namespace dormouse
