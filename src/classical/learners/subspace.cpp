#include "classical/learners/subspace.h"

#include <algorithm>
#include <cmath>

namespace dormouse::classical {

std::vector<Index> draw_subspace(const std::vector<ExampleColumn>& columns, double fraction,
                                 Random random) {
  std::vector<Index> chosen;
  std::vector<Index> others;
  for (Index j = 0; j < std::ssize(columns); ++j) {
    (columns[j].in_every_subspace ? chosen : others).push_back(j);
  }
  random.shuffle(others);
  constexpr double kJustBelowOne = 1 - 1e-12;  // 0.55 x 100 is a little over 55 in binary
  const auto count = static_cast<Index>(std::ceil(fraction * others.size() * kJustBelowOne));
  chosen.insert(chosen.end(), others.begin(), others.begin() + count);
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace dormouse::classical
