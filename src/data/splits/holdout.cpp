// Counts and takes epochs, for calibration and validation alike.
#include "data/splits/holdout.h"

#include <algorithm>

namespace dormouse {
namespace {

struct Run {
  const EpochPool* pool;
  Index first;
  Index length;
};

std::vector<Run> runs_of(const std::vector<EpochPool>& pools, Stage stage) {
  std::vector<Run> runs;
  for (const EpochPool& pool : pools) {
    for (Index epoch = 0; epoch < std::ssize(*pool.roles); ++epoch) {
      if (!pool.holds(epoch, stage)) continue;
      if (epoch == 0 || !pool.holds(epoch - 1, stage)) runs.push_back({&pool, epoch, 0});
      ++runs.back().length;
    }
  }
  return runs;
}

}  // namespace

Index EpochPool::count(Stage stage) const {
  Index found = 0;
  for (Index epoch = 0; epoch < std::ssize(*roles); ++epoch) found += holds(epoch, stage) ? 1 : 0;
  return found;
}

Stages stages_in(const std::vector<EpochPool>& pools) {
  Stages all;
  for (const EpochPool& pool : pools) {
    const Stages own = distinct_stages(stages_in_role(*pool.stages, *pool.roles, pool.role));
    all.insert(all.end(), own.begin(), own.end());
  }
  return distinct_stages(all);
}

Index count_in(const std::vector<EpochPool>& pools, Stage stage) {
  Index found = 0;
  for (const EpochPool& pool : pools) found += pool.count(stage);
  return found;
}

void take_stretches(const std::vector<EpochPool>& pools, Stage stage, Index count, Index max_length,
                    Role role, Random& random) {
  while (count > 0) {
    const std::vector<Run> runs = runs_of(pools, stage);
    if (runs.empty()) return;
    // Runs are drawn by length, as a random epoch would be, which also keeps the stretches few.
    std::vector<double> weights;
    weights.reserve(runs.size());
    for (const Run& run : runs) weights.push_back(static_cast<double>(run.length));
    for (std::size_t drawn = 0; drawn < runs.size() && count > 0; ++drawn) {
      const Index chosen = random.pick(weights);
      weights[chosen] = 0;
      const Run& run = runs[chosen];
      const Index length = std::min({run.length, max_length, count});
      const Index first = run.first + random.below(run.length - length + 1);
      std::fill_n(run.pool->roles->begin() + first, length, role);
      count -= length;
    }
  }
}

}  // namespace dormouse
