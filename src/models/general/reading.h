#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/stage.h"
#include "models/general/inputs.h"
#include "nn/sequence.h"

namespace dormouse::general {

/// The epochs of a recording that are not faulty, end to end.
struct UsableEpochs {
  BandSet bands;
  Matrix log_powers;
  std::vector<Index> positions;  ///< where each is in the recording
  ClassLabels labels;            ///< a `State` for each, or `kNoClass`
};

/// `states` has a `State` or `kNoClass` for each epoch of the recording, or is empty.
UsableEpochs usable_epochs(const FeatureSource& features, const ClassLabels& states,
                           double epoch_seconds);

/// Copies these rows of a matrix.
Matrix rows_at(const Matrix& matrix, std::span<const Index> rows);
/// Copies `count` rows from `first` on.
Matrix rows_from(const Matrix& matrix, Index first, Index count);
/// Gives the likeliest class of each row.
ClassLabels likeliest(const Matrix& probabilities);

/// What `general` makes of a sequence before it sees any label. Each matrix has a row per epoch.
struct Reading {
  Matrix network;  ///< the network's probabilities
  /// The probabilities of a linear classifier of band powers, fitted on this recording to the
  /// network's. Where the two differ much, the network's stages are not apart in the signal.
  Matrix refit;
  Matrix hidden;  ///< the input of the network's last layer, if it was asked for

  /// Returns the weighted mean of the two kinds of probabilities.
  Matrix blended() const;
};

/// All that a sequence tells of its animal. With it, a few epochs can be read as if they were a
/// part of that sequence.
struct Acquaintance {
  Centring centring;
  std::vector<nn::PooledStates> pools;
  Matrix refit;  ///< the coefficients of `Reading::refit`
};

/// Reads a sequence in one piece. It goes by `known` if that is set, and otherwise sets it.
Reading read_window(const nn::Network& network, const Matrix& log_powers, const BandSet& bands,
                    std::optional<Acquaintance>& known);

/// Reads a sequence of any length, in overlapping windows of half a day. Each window is centred by
/// itself, so a gain that drifts over days does no harm.
Reading read_epochs(const nn::Network& network, const Matrix& log_powers, const BandSet& bands,
                    bool keeps_hidden);

}  // namespace dormouse::general
