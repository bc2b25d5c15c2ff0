// Chooses the epochs from which each test animal is calibrated.
#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "data/splits/holdout.h"

namespace dormouse {
namespace {

/// Each stage's epochs are taken in this many stretches, where its bouts are long enough.
constexpr Index kStretches = 5;

/// Counts the epochs of one stage that a pool can give: all if it is unused, and otherwise a third.
Index spare_epochs(const EpochPool& pool, Stage stage) {
  const Index count = pool.count(stage);
  return pool.role == Role::Unused ? count : count / 3;
}

/// Lists one animal's pools, the most suitable first: not under test, then in the group of its test
/// recording (another may be of another amplifier), then with the most stages to spare, then with
/// no other use, then with the most of its rarest stage.
std::vector<EpochPool> ranked_pools(Fold& fold, const std::vector<SplitRecording>& recordings,
                                    const SplitRecording& tested) {
  std::vector<EpochPool> pools;
  std::set<const std::vector<Stage>*> in_its_group;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    if (recordings[r].subject != tested.subject) continue;
    if (recordings[r].group == tested.group) in_its_group.insert(&recordings[r].stages);
    for (const Role role : {Role::Unused, Role::Training, Role::Validation, Role::Test}) {
      if (!has_role(fold.roles[r], role)) continue;
      pools.push_back({&recordings[r].stages, &fold.roles[r], role});
    }
  }
  const Stages stages = stages_in(pools);
  std::ranges::stable_sort(pools, std::greater(), [&](const EpochPool& pool) {
    Index covered = 0;
    Index rarest = std::ssize(*pool.roles);
    for (const Stage& stage : stages) {
      const Index spare = spare_epochs(pool, stage);
      if (spare < kMinCalibrationEpochs) continue;
      ++covered;
      rarest = std::min(rarest, spare);
    }
    return std::tuple(pool.role != Role::Test, in_its_group.contains(pool.stages), covered,
                      pool.role == Role::Unused, rarest);
  });
  return pools;
}

/// Where one stage's epochs come from.
struct Source {
  Stage stage;
  std::vector<EpochPool> pools;
  Index max_epochs = 0;
};

/// Finds the first pool that has enough of the stage. If none has, it takes the minimum from
/// several.
Source source_for(Stage stage, const std::vector<EpochPool>& ranked) {
  for (const EpochPool& pool : ranked) {
    const Index must_stay = pool.role == Role::Unused ? 0 : 1;
    if (pool.count(stage) >= kMinCalibrationEpochs + must_stay) {
      return {stage, {pool}, std::max(kMinCalibrationEpochs, spare_epochs(pool, stage))};
    }
  }
  Source source{.stage = stage};
  for (const EpochPool& pool : ranked) {
    source.pools.push_back(pool);
    if (count_in(source.pools, stage) < kMinCalibrationEpochs) continue;
    source.max_epochs = kMinCalibrationEpochs;
    break;
  }
  return source;
}

void calibrate_from(const std::vector<EpochPool>& ranked, Index budget, Random random) {
  std::vector<Source> sources;
  for (const Stage& stage : stages_in(ranked)) sources.push_back(source_for(stage, ranked));
  // The stages get equal shares, and what a rare stage cannot use goes to the commoner ones.
  std::ranges::stable_sort(sources, {}, &Source::max_epochs);
  Index remaining = std::ssize(sources);
  for (const Source& source : sources) {
    Index count =
        std::min(source.max_epochs, std::max(kMinCalibrationEpochs, budget / remaining--));
    budget -= count;
    const Index max_length = (count + kStretches - 1) / kStretches;
    for (const EpochPool& pool : source.pools) {
      const Index here = std::min(count, pool.count(source.stage));
      take_stretches({pool}, source.stage, here, max_length, Role::Calibration, random);
      count -= here;
    }
  }
}

}  // namespace

void set_aside_calibration(Fold& fold, const std::vector<SplitRecording>& recordings,
                           const CalibrationSettings& settings, Random random) {
  if (settings.minutes == 0) return;
  std::vector<std::string> done;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    const std::string& subject = recordings[r].subject;
    if (!has_role(fold.roles[r], Role::Test) || std::ranges::count(done, subject) > 0) continue;
    done.push_back(subject);
    calibrate_from(ranked_pools(fold, recordings, recordings[r]),
                   std::llround(settings.minutes * 60 / recordings[r].epoch_seconds),
                   random.stream(subject));
  }
}

}  // namespace dormouse
