// Reduces the training data, for learning curves.
#include <algorithm>
#include <cmath>
#include <map>

#include "data/splits/holdout.h"

namespace dormouse {
namespace {

/// Keeps `share` of each stage of each animal in `role`, and makes the other epochs Unused.
void keep_share(Fold& fold, const std::vector<SplitRecording>& recordings, Role role, double share,
                Random random) {
  constexpr double kMaxStretchSeconds = 60;            // Short stretches sample many bouts.
  std::vector<std::vector<Role>> marked = fold.roles;  // The kept epochs leave `role` here.
  std::map<std::string, std::vector<EpochPool>> by_subject;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    by_subject[recordings[r].subject].push_back({&recordings[r].stages, &marked[r], role});
  }
  const auto max_length =
      static_cast<Index>(std::ceil(kMaxStretchSeconds / recordings[0].epoch_seconds));
  for (const auto& [subject, pools] : by_subject) {
    for (const Stage& stage : stages_in(pools)) {
      Random draws = random.stream(subject).stream(stage.name());
      const Index wanted = std::llround(share * static_cast<double>(count_in(pools, stage)));
      take_stretches(pools, stage, std::max(kMinCalibrationEpochs, wanted), max_length,
                     Role::Unused, draws);
    }
  }
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    for (std::size_t epoch = 0; epoch < marked[r].size(); ++epoch) {
      if (marked[r][epoch] == role) fold.roles[r][epoch] = Role::Unused;
    }
  }
}

}  // namespace

void thin_training(Fold& fold, const std::vector<SplitRecording>& recordings, Index epochs,
                   Random random) {
  const Index labelled = count_labelled(recordings, fold, Role::Training);
  if (epochs >= labelled) return;
  const double share = static_cast<double>(epochs) / static_cast<double>(labelled);
  keep_share(fold, recordings, Role::Training, share, random.stream("training"));
  keep_share(fold, recordings, Role::Validation, share, random.stream("validation"));
}

}  // namespace dormouse
