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
  /// Lists the classes, and the stages that are mapped to them.
  Stages known_stages() const;

  /// Returns the class that a label counts as, or Unscored. PreREM that is neither a class nor
  /// mapped counts as NREM does.
  Stage operator()(Stage label) const;
  /// Gives each label's class number. The result is cut to `epochs`, or padded with `kNoClass`.
  ClassLabels class_labels(const std::vector<Stage>& labels, Index epochs) const;

 private:
  Stages classes_;
  std::vector<std::pair<Stage, Stage>> mapped_;
};

}  // namespace dormouse
