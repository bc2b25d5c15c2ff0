#pragma once

#include <string>
#include <vector>

#include "io/networks/accusleep_network.h"
#include "models/model.h"
#include "nn/network.h"

namespace dormouse {

/// How the program that trained a network prepares its input and reads its output.
struct ImportRecipe {
  std::string features;         ///< This is the model's `features` part, as YAML.
  std::string input_settings;   ///< These are further keys of its `classifier` part, as YAML.
  std::vector<double> weights;  ///< The mixture weights come in the order of the outputs.
  double temperature = 1;
  double epoch_seconds = 0;
};

/// Makes an `ssann` model of a network whose `classes` are set. `source` names it in messages.
Model imported_model(const AccuSleepNetwork& saved, const ImportRecipe& recipe,
                     const std::string& source);

/// Lists the layers of a saved network, with an output for each of `classes` in their order.
nn::Network layers_of(const AccuSleepNetwork& saved, const Stages& classes);

}  // namespace dormouse
