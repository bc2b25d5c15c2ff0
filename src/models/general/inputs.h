#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/matrix.h"
#include "features/feature_source.h"

namespace dormouse::general {

/// The bands above theta that the network knows.
enum HigherBand { Alpha, Sigma, Beta, Gamma, HigherBandCount };

/// Says what the columns of a recording's log powers are. A signal has those of
/// features/general_bands.h. A table has delta, theta, the `higher` bands, and any EMG.
struct BandSet {
  double epoch_seconds = 0;
  bool is_table = false;
  bool is_relative = false;  ///< The table's EEG bands are shares of their epoch's total.
  bool has_emg = true;
  std::vector<HigherBand> higher;  ///< Two of a table's columns may count as the same band.

  bool operator==(const BandSet&) const = default;
};

/// Reads the columns of `general-bands` features. A table's band with an unknown name is placed by
/// its position.
BandSet band_set_of(const FeatureLayout& layout, double epoch_seconds);

/// The network's input channels. The levels are natural logs of power about their median over the
/// sequence, so that no gain or filter changes them. One that a recording lacks is zero.
enum Input {
  Delta,
  Theta,
  FirstHigher,
  Emg = FirstHigher + int{HigherBandCount},
  Slow,        ///< below delta, where movement shows
  SlowTheta,   ///< between delta and theta
  ThetaTilt,   ///< upper against lower theta
  EmgTone,     ///< the quietest part of the epoch
  LevelCount,  ///< The channels before this one are levels.
  // These tell the stages apart even in a recording that has only one.
  ThetaOverDelta = LevelCount,
  ThetaPeak,
  EmgOverFloor,
  FirstEmgPart,  ///< each part of the epoch, against the whole
  // These are the same for every epoch.
  IsTable = FirstEmgPart + 4,
  IsRelative,
  LacksEmg,
  FirstLacksHigher,
  EpochLength = FirstLacksHigher + int{HigherBandCount},
  SequenceLength,
  InputCount
};

/// The longest sequences in training have so many epochs. A longer one is told to be this long.
inline constexpr Index kLongestTrained = 1536;

/// Returns the levels of each epoch before any centring: epochs x `LevelCount`.
Matrix levels_of(const Matrix& log_powers, const BandSet& bands);

/// What the inputs of a sequence are measured against.
struct Centring {
  std::array<float, LevelCount> medians{};
  float emg_floor = 0;
  Index epochs = 0;
};
Centring centring_of(const Matrix& levels);

/// Turns the log powers of a sequence of usable epochs into epochs x `InputCount`. With no
/// `centring`, the sequence is measured against itself.
Matrix network_input(const Matrix& log_powers, const BandSet& bands,
                     const std::optional<Centring>& centring = {});

}  // namespace dormouse::general
