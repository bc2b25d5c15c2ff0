#include "models/stage_map.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"

namespace dormouse {

StageMap::StageMap(Settings& model) : classes_(model.stages("stages", {kWake, kNrem, kRem})) {
  constexpr std::size_t kMaxClasses = 32;
  if (classes_.size() < 2 || classes_.size() > kMaxClasses ||
      class_of(kUnscored, classes_) != kNoClass) {
    model.fail("stages",
               fmt::format("must list from 2 to {} stages, without Unscored", kMaxClasses));
  }
  Settings map = model.section("stage_map");
  for (const std::string& key : map.keys()) {
    const auto from = find_stage(key, classes_) ? find_stage(key, classes_) : define_stage(key);
    if (!from || *from == kUnscored) map.fail(key, "is not a stage that can be mapped");
    const std::string target = map.text(key);
    const auto to = find_stage(target, classes_);
    if (!to || (*to != kUnscored && class_of(*to, classes_) == kNoClass)) {
      map.fail(key, fmt::format(
                        "is mapped to '{}', which is not among `stages`. Use Unscored or one of {}",
                        target, join(names_of(classes_))));
    }
    if (class_of(*from, classes_) != kNoClass && *from != *to) {
      map.fail(key, "is mapped to another stage, yet is one of `stages`. Take it out of that list");
    }
    mapped_.emplace_back(*from, *to);
  }
}

Stages StageMap::known_stages() const {
  Stages known = classes_;
  for (const auto& [from, to] : mapped_) known.push_back(from);
  return distinct_stages(known);
}

Stage StageMap::operator()(Stage label) const {
  if (class_of(label, classes_) != kNoClass) return label;
  for (const auto& [from, to] : mapped_) {
    if (from == label || lowercase(from.name()) == lowercase(label.name())) return to;
  }
  if (label == kPreRem) return (*this)(kNrem);
  if (label == kUnscored) return label;
  // A manifest and a model may spell a stage of their own in different case.
  const Stage respelt = find_stage(label.name(), classes_).value_or(kUnscored);
  return class_of(respelt, classes_) != kNoClass ? respelt : kUnscored;
}

ClassLabels StageMap::class_labels(const std::vector<Stage>& labels, Index epochs) const {
  ClassLabels result(epochs, kNoClass);
  for (Index i = 0; i < std::min(epochs, std::ssize(labels)); ++i) {
    result[i] = class_of((*this)(labels[i]), classes_);
  }
  return result;
}

}  // namespace dormouse
