#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/hypnogram.h"
#include "core/signal.h"
#include "workflows/common/model_choice.h"
#include "workflows/options/arguments.h"

namespace dormouse {
class LiveModel;
}  // namespace dormouse

namespace dormouse::workflows {

struct LiveRequest {
  ModelChoice model;
  Path calibration;
  std::optional<double> rate;           ///< Hz
  std::optional<double> epoch_seconds;  ///< For `general`. A model file has its own.
  std::optional<double> warm_up_seconds;
};

void declare_live(Arguments& arguments, LiveRequest& request);

/// A request with its model opened, which tells what it needs of a signal.
struct PreparedLive {
  explicit PreparedLive(const LiveRequest& request);

  std::shared_ptr<const Model> model;
  bool needs_emg = true;
  bool can_lack_emg = false;
};

/// Epochs that follow one another, from the one with the number `first` on.
struct LiveEpochs {
  Index first = 0;
  Hypnogram hypnogram;

  /// Writes them as rows of BIDS events.
  std::string rows() const;
};

/// Scores a signal as it arrives.
class Live {
 public:
  /// Takes an EEG and an EMG at the request's rate.
  explicit Live(const LiveRequest& request);
  /// `layout` gives the channels and their rates. It says in notes how the model will run.
  Live(const LiveRequest& request, const PreparedLive& prepared, const Recording& layout);
  ~Live();
  Live(const Live&) = delete;
  Live& operator=(const Live&) = delete;

  double epoch_seconds() const;
  const Stages& classes() const;
  /// Says how long after its end an epoch is answered.
  double delay_seconds() const;
  /// Says how much sound signal it needs before it gives stages.
  double warm_up_seconds() const { return warm_up_seconds_; }
  /// Gives the line that names the columns of `LiveEpochs::rows`.
  std::string header() const;

  /// Takes the next samples in microvolts, with NaN for any that were lost.
  LiveEpochs push(std::span<const float> eeg, std::span<const float> emg);
  /// Answers the epochs that were waiting for later ones. No sample may follow.
  LiveEpochs finish();

 private:
  std::shared_ptr<const Model> model_;
  std::unique_ptr<LiveModel> live_;
  double warm_up_seconds_ = 0;
  bool is_paired_ = false;  ///< Each push must have as many samples of both channels.
  bool has_ended_ = false;
};

}  // namespace dormouse::workflows
