#pragma once

#include <functional>

#include "core/band_table.h"
#include "support/support.h"
#include "toy_recording.h"

/// Recordings that are harder than the toy: simulated ones, and real tables of band powers.
namespace dormouse::test {

/// From 07:00, at 200 Hz.
std::vector<Toy> simulated_animals(Index subjects, double hours, std::uint64_t seed);
/// Flagged epochs are Unscored.
Toy band_power_table(const Path& file);

/// The epochs for which `keep(epoch)` holds, joined.
Toy only_epochs(const Toy& whole, const std::function<bool(Index)>& keep);
Toy only_stages(const Toy& whole, const Stages& stages);
/// With `change` made to its table.
Toy with_table(Toy toy, const std::function<void(BandTable&)>& change);
/// Its `broad-bands` features as a table of powers.
Toy as_table(const Toy& toy);

/// Over the epochs that both have scored.
double accuracy(const Hypnogram& scored, const Toy& toy);
double share_of(const std::vector<Stage>& stages, Stage stage);

}  // namespace dormouse::test
