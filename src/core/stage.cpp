#include "core/stage.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include "core/text.h"

namespace dormouse {
namespace {

/// Gives a name in lower case without separators, so that `Non REM`, `non-REM` and `NonRem` match.
std::string folded(std::string_view name) {
  std::string key = lowercase(trim(name));
  std::erase_if(key, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return key;
}

constexpr auto kSpellings = std::to_array<std::pair<std::string_view, Stage>>({
    {"wake", kWake},
    {"w", kWake},
    {"awake", kWake},
    {"waking", kWake},
    {"wakefulness", kWake},
    {"nrem", kNrem},
    {"nr", kNrem},
    {"n", kNrem},
    {"nonrem", kNrem},
    {"nrems", kNrem},
    {"nremsleep", kNrem},
    {"nonremsleep", kNrem},
    {"sws", kNrem},
    {"slowwavesleep", kNrem},
    {"n1", kNrem},
    {"n2", kNrem},
    {"n3", kNrem},
    {"rem", kRem},
    {"r", kRem},
    {"rems", kRem},
    {"remsleep", kRem},
    {"ps", kRem},
    {"paradoxicalsleep", kRem},
    {"prerem", kPreRem},
    {"artifact", kArtifact},
    {"artefact", kArtifact},
    {"art", kArtifact},
    {"unscored", kUnscored},
    {"n/a", kUnscored},
    {"undefined", kUnscored},
});

}  // namespace

std::optional<Stage> find_stage(std::string_view name, const Stages& own) {
  const std::string key = folded(name);
  for (const Stage& stage : own) {
    if (folded(stage.name()) == key) return stage;
  }
  for (const auto& [spelling, stage] : kSpellings) {
    if (spelling == key) return stage;
  }
  return {};
}

std::optional<Stage> define_stage(std::string_view name) {
  if (const auto known = find_stage(name)) return known;
  name = trim(name);
  const auto letter = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; };
  const auto allowed = [&](unsigned char c) {
    return letter(c) || std::isdigit(c) != 0 || c == ' ' || c == '-' || c == '_';
  };
  if (name.empty() || name.size() > Stage::kMaxNameLength || !letter(name.front()) ||
      !std::ranges::all_of(name, allowed)) {
    return {};
  }
  return Stage(name);
}

int class_of(Stage stage, const Stages& classes) {
  const auto found = std::ranges::find(classes, stage);
  return found == classes.end() ? kNoClass : static_cast<int>(found - classes.begin());
}

std::vector<std::string> names_of(const Stages& stages) {
  std::vector<std::string> names;
  names.reserve(stages.size());
  for (const Stage& stage : stages) names.push_back(stage.name());
  return names;
}

Stages distinct_stages(const std::vector<Stage>& stages) {
  Stages distinct;
  for (const Stage& stage : stages) {
    if (stage != kUnscored && class_of(stage, distinct) == kNoClass) distinct.push_back(stage);
  }
  const Stages built_in = {kWake, kNrem, kRem, kPreRem, kArtifact};
  std::ranges::sort(distinct, {}, [&](const Stage& stage) {
    const int position = class_of(stage, built_in);
    return std::pair(position == kNoClass ? std::ssize(built_in) : position, stage.name());
  });
  return distinct;
}

}  // namespace dormouse
