// The `blocks` split of Gao, Turek and Vitaterna (2016): stretches around random REM epochs train a
// model for each recording, and the rest of it tests.
#include <algorithm>

#include "core/error.h"
#include "data/splits/kinds.h"

namespace dormouse {
namespace {

class BlocksSplit : public Split {
 public:
  explicit BlocksSplit(Settings& settings)
      : epochs_(settings.integer("epochs", 720, {.low = 1})),
        either_side_(settings.integer("either_side", 90, {.low = 0, .high = 1e6})),
        min_per_stage_(settings.integer("fewest", 40, kNotNegative)),
        validation_fraction_(parse_validation_fraction(settings, 0)),
        origin_(settings.origin()) {}

  std::vector<std::string> check(const std::vector<SplitRecording>& recordings) const override {
    return distinct_values(recordings, &SplitRecording::id);
  }

  std::vector<Fold> folds(const std::vector<SplitRecording>& recordings,
                          const CalibrationSettings& calibration, Random random) const override {
    std::vector<Fold> folds;
    for (std::size_t r = 0; r < recordings.size(); ++r) {
      Fold& fold = folds.emplace_back(unused_fold(recordings[r].id, recordings));
      fold.roles[r] = roles_of(recordings[r], random.stream("blocks").stream(fold.name));
      complete_fold(fold, recordings, calibration, validation_fraction_, random);
    }
    return folds;
  }

 private:
  /// Each block grows outwards from its centre, so that the last can stop at the exact count.
  /// The result is empty when the blocks around all `centres` hold too few epochs.
  std::vector<Role> draw(const std::vector<Index>& centres, Index length) const {
    std::vector<Role> roles(length, Role::Test);
    Index chosen = 0;
    for (const Index centre : centres) {
      for (Index step = 0; step <= 2 * either_side_; ++step) {
        const Index epoch = centre + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
        if (epoch < 0 || epoch >= length || roles[epoch] == Role::Training) continue;
        roles[epoch] = Role::Training;
        if (++chosen == epochs_) return roles;
      }
    }
    return {};
  }

  std::vector<Role> roles_of(const SplitRecording& recording, Random random) const {
    constexpr int kDraws = 500;  // This ends the search where no draw can succeed.
    const Index length = std::ssize(recording.stages);
    std::vector<Index> centres;
    for (Index epoch = 0; epoch < length; ++epoch) {
      if (recording.stages[epoch] == kRem) centres.push_back(epoch);
    }
    for (int attempt = 0; attempt < kDraws && length > epochs_; ++attempt) {
      random.shuffle(centres);
      std::vector<Role> roles = draw(centres, length);
      if (roles.empty()) break;
      const auto chosen = stages_in_role(recording.stages, roles, Role::Training);
      const auto suffices = [&](Stage stage) {
        return std::ranges::count(chosen, stage) >= min_per_stage_;
      };
      if (suffices(kWake) && suffices(kNrem) && suffices(kRem)) return roles;
    }
    refuse(
        "{}: blocks around the {} REM epochs of {} do not give {} training epochs with {} of each "
        "stage, out of its {} epochs. Lower `epochs` or `fewest`, or use a longer recording",
        origin_.describe(), centres.size(), recording.id, epochs_, min_per_stage_, length);
  }

  Index epochs_;
  Index either_side_;
  Index min_per_stage_;  ///< Wake, NREM and REM each need this many training epochs.
  double validation_fraction_;
  Origin origin_;
};

}  // namespace

SplitPtr make_blocks_split(Settings& settings) { return std::make_unique<BlocksSplit>(settings); }

}  // namespace dormouse
