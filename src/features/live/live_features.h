#pragma once

#include <deque>
#include <vector>

#include "features/extractor.h"
#include "features/live/recent_signal.h"
#include "features/quality/faults.h"

namespace dormouse {

/// The features and faults of a signal's last hours, kept up epoch by epoch.
///
/// The newest epoch is measured as a recording's last would be. It is measured again as the next
/// ones arrive, and so ends up with the features that it has in the whole recording.
class LiveFeatures {
 public:
  /// It keeps at least `min_epochs`. `extractor` must outlive it. Refuses a signal that does not
  /// suit.
  LiveFeatures(const FeatureExtractor& extractor, const RecentSignal& signal, Index min_epochs);

  /// Says how many epochs of signal `add_epoch` reads.
  Index epochs_read() const { return 2 * margin_ + 1; }
  /// Measures the signal's next epoch, and finds the faults that its own samples show.
  void add_epoch(const RecentSignal& signal);
  /// Sets the newest epoch against the earlier sound ones, to find a loose electrode. One that
  /// `is_off` by another measure gets the fault Artifact. Call it once after each `add_epoch`.
  void judge_newest(bool is_off);
  bool is_newest_like_eeg() const { return is_like_eeg(newest_.eeg); }
  /// Makes all the epochs so far count for nothing, as after a change of gain.
  void forget();

  Index epochs() const { return epochs_; }
  Fault fault(Index epoch) const { return faults_[faults_.size() - (epochs_ - epoch)]; }
  /// Copies the last `count` epochs, or as many as are kept.
  FeaturesPtr last(Index count) const;

 private:
  /// An epoch's levels in the EEG and in the EMG.
  struct Levels {
    EpochLevel eeg;
    EpochLevel emg;
  };

  const FeatureExtractor* extractor_;
  Recording working_;  ///< It keeps the filters of the last epoch alive, for the next.
  FeatureLayout layout_;
  Index margin_;
  Index capacity_;
  Index epochs_ = 0;
  std::deque<float> values_;
  std::deque<Fault> faults_;
  double emg_rate_ = 0;
  Levels newest_;
  std::deque<Levels> usual_;  ///< of the last sound epochs
};

}  // namespace dormouse
