#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/stage.h"
#include "features/consistency/band_sample.h"

namespace dormouse {

/// The stages whose signs are known. In this folder, a class label is a position among them.
inline constexpr std::array kMainStages{kWake, kNrem, kRem};
enum MainStage { MainWake, MainNrem, MainRem, MainStageCount };

/// Gives each epoch its `MainStage`. PreREM counts as NREM, and other stages are `kNoClass`.
ClassLabels main_stages_of(const std::vector<Stage>& stages);

/// Marks as `kNoClass` the first and last epoch of each bout, which often hold two stages.
ClassLabels without_bout_edges(const ClassLabels& labels);

/// This many epochs of a stage measure its contrast with another to within a few percent.
inline constexpr Index kSampledPerStage = 80;
/// Chooses that many epochs of each stage, or all that it has. They are in rising order.
std::vector<Index> epochs_of_each_stage(const ClassLabels& labels);

/// Labels that tell their stages apart in this share of pairs are clear examples of them.
inline constexpr double kClearContrast = 0.85;

/// How well the signal tells one labelled stage from another.
struct StageContrast {
  /// The share of pairs, with one epoch of each stage, that differ as those stages should. It is
  /// near 1 for right labels, near 0.5 for unrelated ones, and near 0 for exchanged ones.
  double share = 0;
  Index epochs = 0;  ///< The number of epochs of the rarer stage.
};

/// Each contrast is unset where a stage has too few epochs, or no sign tells the two apart.
struct StageContrasts {
  std::optional<StageContrast> wake_from_nrem;  ///< Wake has more EMG, or fewer slow waves.
  std::optional<StageContrast> rem_from_nrem;   ///< REM has more theta, or fewer slow waves.
  std::optional<StageContrast> wake_from_rem;   ///< Wake has more EMG.

  /// Returns the lowest share, or nothing if no contrast is set.
  std::optional<double> weakest() const;
};

/// What a person looks for in each sampled epoch to tell the stages apart. No sign is compared
/// with a fixed level, so the gain and the unit do not matter.
class StageSigns {
 public:
  explicit StageSigns(const BandSample& sample);

  const std::vector<Index>& epochs() const { return epochs_; }
  bool has_emg() const { return !tone_.empty(); }
  /// Holds the rank of each sign in each sampled epoch (rows x signs), scaled to run from -0.5 to
  /// 0.5. Ranks keep a few artifacts from deciding a sum of squares.
  const Matrix& ranks() const { return ranks_; }

  /// Compares the stages by the sign that parts them best, so that one poor channel does no harm.
  /// `labels` covers the whole recording, and a stage needs `min_epochs` in the sample. A pair
  /// counts as right unless it is the wrong way round by `margin`, in natural logs of power.
  StageContrasts contrasts(const ClassLabels& labels, Index min_epochs, float margin = 0) const;

 private:
  using Sign = std::vector<float>;

  std::vector<Index> epochs_;
  Sign tone_;      ///< The EMG's power.
  Sign flatness_;  ///< The slow bands' power, negated.
  Sign speed_;     ///< The highest band's power over that of the slow bands.
  Sign theta_;     ///< Theta over delta.
  Sign arousal_;   ///< The mean of `tone_` and `speed_`.
  Matrix ranks_;
};

/// Sums up the ranks of the signs by stage, to tell how much of their variance the stages explain.
class StageFit {
 public:
  void add(int stage, std::span<const float> ranks);

  Index epochs() const { return counts_[MainWake] + counts_[MainNrem] + counts_[MainRem]; }
  /// Returns the share of the variance that lies between the stages, from 0 to 1.
  double explained() const;
  /// Returns an epoch's squared distance from the mean of a stage, or 1 if that has no epoch.
  double distance(int stage, std::span<const float> ranks) const;

 private:
  static constexpr std::size_t kMaxSigns = 3;
  std::array<Index, MainStageCount> counts_{};
  std::array<std::array<double, kMaxSigns>, MainStageCount> sums_{};
  double squares_ = 0;
};

}  // namespace dormouse
