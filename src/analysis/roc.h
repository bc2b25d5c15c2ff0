#pragma once

#include <optional>
#include <vector>

namespace dormouse {

/// The receiver operating characteristic of one stage against the others.
class Roc {
 public:
  struct Point {
    double false_positive_rate = 0;
    double true_positive_rate = 0;
  };
  struct Curve {
    double area = 0;            ///< exact, with ties counting half
    std::vector<Point> points;  ///< from (0, 0) to (1, 1), thinned to about a hundred
  };

  void add(float probability, bool is_the_stage) {
    epochs_.emplace_back(probability, is_the_stage);
  }
  /// Returns nothing unless there are both epochs of the stage and epochs of another.
  std::optional<Curve> curve();

 private:
  std::vector<std::pair<float, bool>> epochs_;
};

}  // namespace dormouse
