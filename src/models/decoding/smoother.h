#pragma once

#include <memory>
#include <vector>

#include "config/settings.h"
#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

/// Revises a classifier's choices in the light of their neighbours.
class Smoother {
 public:
  virtual ~Smoother() = default;
  /// Returns new labels for an unbroken stretch of scored epochs. `probabilities` is epochs x
  /// classes.
  virtual ClassLabels smooth(const ClassLabels& labels, const Matrix& probabilities) const = 0;
  virtual bool is_min_bout() const { return false; }
};

using SmootherPtr = std::shared_ptr<const Smoother>;

/// Makes the smoothers in a model's `smooth` key, which holds a part or a list of parts, applied in
/// order.
std::vector<SmootherPtr> make_smoothers(Settings& model, const Stages& classes,
                                        double epoch_seconds);

/// Bouts shorter than `seconds` that have the same stage on both sides take that stage.
SmootherPtr make_min_bout(double seconds, double epoch_seconds);
/// This smoother finds the likeliest sequence without the transitions that `forbid` lists.
SmootherPtr make_viterbi(Settings& settings, const Stages& classes);

/// Smooths each stretch between unscored epochs by itself.
void apply_smoother(const Smoother& smoother, const Matrix& probabilities, ClassLabels& labels);

}  // namespace dormouse
