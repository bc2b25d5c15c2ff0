// The minimum-bout rule of Barger et al. (2019).
#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"
#include "models/decoding/smoother.h"

namespace dormouse {
namespace {

/// Removes the bouts of exactly `length` epochs that have the same stage on both sides.
void remove_bouts_of(Index length, const std::vector<Bout>& bouts, ClassLabels& labels) {
  const ClassLabels before = labels;
  const auto stage = [&](Index bout) { return before[bouts[bout].first]; };
  const auto removable = [&](Index bout) {
    return bout + 1 < std::ssize(bouts) && bouts[bout].length == length &&
           stage(bout - 1) == stage(bout + 1);
  };
  for (Index first = 1; first < std::ssize(bouts); ++first) {
    Index end = first;
    while (removable(end)) ++end;
    // Each half of a chain of touching bouts joins its outer neighbour. The two neighbours of an
    // odd chain are the same stage.
    for (Index bout = first; bout < end; ++bout) {
      const int surrounding = bout - first < (end - first) / 2 ? stage(first - 1) : stage(end);
      std::fill_n(labels.begin() + bouts[bout].first, length, surrounding);
    }
    first = end;
  }
}

class MinBout final : public Smoother {
 public:
  explicit MinBout(double min_epochs) : min_epochs_(min_epochs) {}

  bool is_min_bout() const override { return true; }

  ClassLabels smooth(const ClassLabels& given, const Matrix& /*probabilities*/) const override {
    ClassLabels labels = given;
    while (true) {
      const auto bouts = bouts_of(labels);
      Index shortest = std::ssize(labels);
      for (Index i = 1; i + 1 < std::ssize(bouts); ++i) {
        if (labels[bouts[i - 1].first] == labels[bouts[i + 1].first]) {
          shortest = std::min(shortest, bouts[i].length);
        }
      }
      if (shortest == std::ssize(labels) || shortest >= min_epochs_) return labels;
      remove_bouts_of(shortest, bouts, labels);
    }
  }

 private:
  double min_epochs_;
};

}  // namespace

SmootherPtr make_min_bout(double seconds, double epoch_seconds) {
  return std::make_shared<MinBout>(std::ceil(seconds / epoch_seconds - 1e-9));
}

}  // namespace dormouse
