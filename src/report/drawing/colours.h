#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "core/stage.h"

namespace dormouse {

using Rgb = std::array<std::uint8_t, 3>;

/// `#rrggbb`.
std::string colour_text(Rgb colour);

/// The same in every figure, and distinct under the common kinds of colour blindness.
std::string stage_colour(Stage stage);

/// For the models of a figure, in order. None is the colour of a built-in stage.
std::string model_colour(std::size_t position);

/// For `level` from 0 to 1: white to dark blue, for tables of shares.
Rgb share_colour(double level);
/// For `level` from 0 to 1: dark to bright, for spectrograms.
Rgb power_colour(double level);

}  // namespace dormouse
