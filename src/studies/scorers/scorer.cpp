// Finds which kind of scorer an entry of `models` describes.
#include "studies/scorers/scorer.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "studies/scorers/kinds.h"

namespace dormouse {
namespace {

struct OutsideKind {
  const char* key;  ///< The key that makes an entry one of this kind.
  ScorerPtr (*make)(Settings, double epoch_seconds);
  std::vector<std::string> swept_keys;  ///< Those of a sweep or of `--set` that apply to it.
};

const std::vector<OutsideKind>& outside_kinds() {
  static const std::vector<OutsideKind> kinds = {
      {"file", make_file_scorer, {"file", "live"}},
      {"predictions", make_predictions_scorer, {"predictions", "stages", "stage_map"}},
      {"command",
       make_command_scorer,
       {"command", "timeout_seconds", "stages", "stage_map", "features", "standardize"}}};
  return kinds;
}

const OutsideKind* outside_kind_of(const Yaml& entry) {
  const auto found = std::ranges::find_if(
      outside_kinds(), [&](const OutsideKind& kind) { return entry.find(kind.key) != nullptr; });
  return found == outside_kinds().end() ? nullptr : &*found;
}

/// A pipeline's parser does not know these keys, so it could not suggest them.
void refuse_misspelt_kind(const Yaml& entry) {
  constexpr int kMaxTypos = 2;
  for (std::size_t k = 0; k < entry.keys.size(); ++k) {
    for (const OutsideKind& kind : outside_kinds()) {
      if (entry.keys[k] == "live" || edit_distance(entry.keys[k], kind.key) > kMaxTypos) continue;
      refuse("{}: unknown key '{}'. Did you mean '{}'?", entry.items[k].origin.describe(),
             entry.keys[k], kind.key);
    }
  }
}

}  // namespace

ScorerPtr make_scorer(const Yaml& description, double epoch_seconds) {
  if (const OutsideKind* kind = outside_kind_of(description)) {
    return kind->make(Settings(description), epoch_seconds);
  }
  refuse_misspelt_kind(description);
  return make_pipeline_scorer(description, epoch_seconds);
}

bool takes_key(const Yaml& entry, const std::string& dotted_key) {
  const std::string key = dotted_key.substr(0, dotted_key.find('.'));
  const OutsideKind* kind = outside_kind_of(entry);
  if (kind == nullptr) {
    return key != "timeout_seconds" &&
           std::ranges::count(outside_kinds(), key, &OutsideKind::key) == 0;
  }
  // A program that reads the signal has no features to change.
  const bool is_of_features = key == "features" || key == "standardize";
  if (is_of_features && entry.find("features") == nullptr) return false;
  return std::ranges::count(kind->swept_keys, key) > 0;
}

}  // namespace dormouse
