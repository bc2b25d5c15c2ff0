#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/signal.h"
#include "core/stage.h"
#include "report/drawing/svg.h"

namespace dormouse {

struct Spectrogram {
  Matrix decibels;  ///< frequencies, from the highest down to 0 Hz, x epochs
  double top_hertz = 0;
};

/// Computes the multitaper spectrum of the EEG up to 20 Hz, for `count` epochs from `first` on.
Spectrogram spectrogram_of(const Recording& recording, double epoch_seconds, Index first,
                           Index count);

/// Hypnograms of one stretch of time, one above the other and all above its spectrogram.
struct HypnogramPlot {
  struct Track {
    std::string title;
    std::vector<Stage> stages;    ///< of equal length in all tracks; Unscored is left blank
    std::vector<bool> disagrees;  ///< epochs to mark; may be empty
  };
  double start_seconds = 0;  ///< from the start of the recording
  double epoch_seconds = 0;
  std::vector<Track> tracks;
  std::optional<Spectrogram> spectrogram;
};

Svg draw(const HypnogramPlot& plot);

}  // namespace dormouse
