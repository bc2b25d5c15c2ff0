#pragma once

#include <utility>
#include <vector>

#include "config/settings.h"
#include "core/stage.h"

namespace dormouse {

/// A model's classes, and what each label counts as: the `stages` and `stage_map` keys.
class StageMap {
 public:
  explicit StageMap(Settings& model);

  const Stages& classes() const { return classes_; }
  /// The classes, and the stages that are mapped to them.
  Stages known_stages() const;

  /// A class, or Unscored. PreREM that is neither a class nor mapped counts as NREM does.
  Stage operator()(Stage label) const;
  /// Padded with `kNoClass`, or cut, to `epochs`.
  ClassLabels class_labels(const std::vector<Stage>& labels, Index epochs) const;

 private:
  Stages classes_;
  std::vector<std::pair<Stage, Stage>> mapped_;
};

}  // namespace dormouse
