#pragma once

#include <span>

#include "core/random.h"
#include "core/signal.h"
#include "features/windows.h"
#include "train/examples.h"
#include "train/training_settings.h"

namespace dormouse {

/// One draw of the augmentations, which serves every channel of a window.
struct Distortion {
  double gain = 1;     ///< negative for a flipped sign
  double stretch = 1;  ///< the window is filled from this many times its length
  double shift = 0;    ///< as a fraction of the window's length; positive reads later signal
};

Distortion draw_distortion(const Augmentation& augmentation, Random random);

/// Returns `channel`, distorted about the window of `length` samples from `first` on. With T that
/// length, the window shows floor(T stretch) samples about its centre, moved by floor(T shift) and
/// interpolated linearly to T. The same mapping goes on outside the window, and where it leaves the
/// recording the signal is mirrored.
ChannelPtr distort(ChannelPtr channel, const Distortion& distortion, Index first, Index length);

/// The windows of one training recording, with features taken afresh from a distorted signal.
class AugmentedWindows {
 public:
  /// `recording` and `extractor` must outlive this.
  AugmentedWindows(const TrainingRecording& recording, const FeatureExtractor& extractor,
                   const WindowSpec& window);

  /// Fills `image` with the network's input for `epoch`, taken from the distorted signal. A window
  /// that would draw on a faulty epoch is not distorted. This is safe to call from several threads
  /// at once.
  void read(Index epoch, const Distortion& distortion, std::span<float> image) const;

 private:
  bool reaches_fault(Index epoch, const Distortion& distortion) const;

  const TrainingRecording* recording_;
  const FeatureExtractor* extractor_;
  WindowSpec window_;
  Recording working_;
};

}  // namespace dormouse
