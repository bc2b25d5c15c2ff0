#pragma once

#include <deque>
#include <optional>
#include <set>
#include <span>
#include <string>

#include "models/live/live_member.h"
#include "models/model.h"

namespace dormouse {

inline constexpr double kDefaultWarmUpSeconds = 600;

struct LiveOptions {
  std::optional<Calibration> calibration;
  /// With nothing else to adapt by, it scores only after so much sound signal.
  double warm_up_seconds = kDefaultWarmUpSeconds;
};

/// Scores each epoch of a signal as it arrives, from the past alone. A model's `smooth` and
/// `reject` need later epochs, and are left out. The answers do not depend on how the signal is cut
/// up.
class LiveModel {
 public:
  /// `layout` gives a name and the channels' rates. `model` must outlive this.
  LiveModel(const Model& model, const Recording& layout, LiveOptions options);

  /// Counts the further epochs that must end before one is answered.
  static Index delay_of(const Model& model);
  /// Tells whether a warm-up cannot take the place of a calibration.
  static bool needs_calibration(const Model& model);
  bool is_warming_up() const;
  /// Gives the number of the epoch that will be answered next.
  Index answered() const { return answered_; }

  /// Takes the next samples, and returns the epochs that can now be answered, often none.
  Hypnogram push(std::span<const float> eeg, std::span<const float> emg);
  /// Answers the epochs that were waiting for later ones, when the signal has ended.
  Hypnogram finish();

 private:
  Hypnogram no_answers() const;
  void take_epoch();
  void answer_next(Hypnogram& answers);
  /// Gives the weighted mean of the members' predictions, or the reason why there is none.
  std::string predict(Index epoch, Prediction& mean) const;
  void warn_once(const Warnings& warnings);

  const Model& model_;
  LiveOptions options_;
  RecentSignal signal_;
  std::deque<LiveMember> members_;
  Index delay_;
  Index taken_ = 0;
  Index answered_ = 0;
  bool is_swapped_ = false;
  std::set<std::string> warned_;
};

/// Scores a whole recording as if it arrived live.
Hypnogram replay_live(const Model& model, const Recording& recording, const LiveOptions& options);

}  // namespace dormouse
