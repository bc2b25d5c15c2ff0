#pragma once

#include <functional>
#include <string>
#include <vector>

#include "models/general/reading.h"

namespace dormouse::general {

/// Another recording of the animal that is being scored.
struct OtherRecording {
  UsableEpochs epochs;
  /// Tells whether its gain is like that of the scored recording, and warns if it is not.
  std::function<bool()> has_same_gain;
};

struct Scored {
  Matrix probabilities;  ///< usable epochs x `StateCount`
  std::string check;     ///< what `check_reading` found
};

/// Scores one recording. Labels, of it or of `others`, refit the last layer. If it lacks Wake or
/// NREM to adapt by, as a sleep deprivation does, it is read together with some of the `others`.
Scored score_epochs(const nn::Network& network, const UsableEpochs& epochs,
                    const std::vector<OtherRecording>& others, const std::string& name);

/// Gives the probabilities of the last of some epochs, as one row.
using LastEpochReader = std::function<Matrix(const UsableEpochs& recent)>;

/// Gets to know an animal from its `past` and its other recordings, in order to read the epochs
/// that follow. It gives nothing if there is too little to go by. `network` must outlive the
/// result.
LastEpochReader reader_after(const nn::Network& network, const UsableEpochs& past,
                             const std::vector<OtherRecording>& others, const std::string& name);

}  // namespace dormouse::general
