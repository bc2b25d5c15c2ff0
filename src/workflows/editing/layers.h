#pragma once

#include <cstdint>
#include <vector>

#include "core/hypnogram.h"

namespace dormouse::workflows {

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

/// Lists Unscored, and then each of `stages` once, in their order.
Stages palette_of(const std::vector<Stage>& stages);

/// Parts a hypnogram into a person's labels and a model's, by `is_manual`. Beneath a person's label
/// lies the class that the stored probabilities favour.
Layers separate(const Hypnogram& hypnogram, Stages palette);
/// Joins the layers into the hypnogram to save. With no model's output, it has only stages and
/// flags.
Hypnogram combine(const Stages& palette, const std::vector<Mark>& marks, Hypnogram automatic);

}  // namespace dormouse::workflows
