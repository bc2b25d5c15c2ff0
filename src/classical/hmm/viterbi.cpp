#include "classical/hmm/viterbi.h"

#include <algorithm>

namespace dormouse::classical {

std::vector<int> viterbi(const Matrix& emissions, std::span<const double> transitions,
                         std::span<const double> start) {
  const Index steps = emissions.rows;
  const auto states = static_cast<int>(emissions.columns);
  if (steps == 0) return {};

  std::vector<double> best(states);
  std::vector<double> next(states);
  std::vector<int> came_from(steps * states);
  for (int state = 0; state < states; ++state) best[state] = start[state] + emissions(0, state);
  for (Index step = 1; step < steps; ++step) {
    for (int to = 0; to < states; ++to) {
      const auto arriving = [&](int from) { return best[from] + transitions[from * states + to]; };
      int source = 0;
      for (int from = 1; from < states; ++from) {
        if (arriving(from) > arriving(source)) source = from;
      }
      came_from[step * states + to] = source;
      next[to] = arriving(source) + emissions(step, to);
    }
    best.swap(next);
  }

  std::vector<int> path(steps);
  path.back() = static_cast<int>(std::ranges::max_element(best) - best.begin());
  for (Index step = steps - 1; step > 0; --step) {
    path[step - 1] = came_from[step * states + path[step]];
  }
  return path;
}

}  // namespace dormouse::classical
