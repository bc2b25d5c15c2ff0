#include "analysis/roc.h"

#include <algorithm>
#include <cmath>

namespace dormouse {

std::optional<Roc::Curve> Roc::curve() {
  std::ranges::sort(epochs_, std::greater());
  const auto positives =
      static_cast<double>(std::ranges::count(epochs_, true, &std::pair<float, bool>::second));
  const double negatives = static_cast<double>(epochs_.size()) - positives;
  if (positives == 0 || negatives == 0) return {};

  Curve curve{.points = {{0, 0}}};
  Point last;
  double hits = 0;
  for (std::size_t i = 0; i < epochs_.size(); ++i) {
    hits += epochs_[i].second ? 1 : 0;
    const bool at_end = i + 1 == epochs_.size();
    if (!at_end && epochs_[i + 1].first == epochs_[i].first) continue;
    const Point point{(static_cast<double>(i + 1) - hits) / negatives, hits / positives};
    curve.area += (point.false_positive_rate - last.false_positive_rate) *
                  (point.true_positive_rate + last.true_positive_rate) / 2;
    last = point;
    // The steps of a whole curve sum to 2, so this keeps about a hundred points.
    constexpr double kMinStep = 0.02;
    // Square roots keep more points near the top left corner, where scorers differ.
    const Point& kept = curve.points.back();
    const double step = std::sqrt(point.false_positive_rate) - std::sqrt(kept.false_positive_rate) +
                        std::sqrt(1 - kept.true_positive_rate) -
                        std::sqrt(1 - point.true_positive_rate);
    if (at_end || step >= kMinStep) curve.points.push_back(point);
  }
  return curve;
}

}  // namespace dormouse
