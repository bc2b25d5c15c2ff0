#pragma once

#include <cstdint>
#include <vector>

#include "core/hypnogram.h"

namespace dormouse::review {

/// What a person said of one epoch: a position in the palette, plus `kFlag` for an artifact within
/// its stage. Position 0 is Unscored, which lets the model's label show.
using Mark = std::uint8_t;
inline constexpr Mark kFlag = 0x80;

/// A person's labels, laid over a model's. Editing changes only the first, and scoring only the
/// second, so neither can harm the other.
struct Layers {
  Stages palette;
  std::vector<Mark> marks;
  Hypnogram automatic;  ///< all Unscored until a model has scored
};

/// Unscored, then each of `stages` once, in their order.
Stages palette_of(const std::vector<Stage>& stages);

/// A label is a model's where its source says so or, without sources, where it has a confidence.
/// Beneath a person's label lies the class that the stored probabilities favour.
Layers separate(const Hypnogram& hypnogram, Stages palette);
/// As the file holds it. With no model's output in it, it has only stages and flags.
Hypnogram combine(const Stages& palette, const std::vector<Mark>& marks, Hypnogram automatic);

/// What calibration may use: the person's labels that are not flagged.
std::vector<Stage> calibration_labels(const Stages& palette, const std::vector<Mark>& marks);

}  // namespace dormouse::review
