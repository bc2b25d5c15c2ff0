#include "models/general/reading.h"

#include <algorithm>
#include <cmath>

#include "classical/learners/softmax_fit.h"
#include "core/parallel.h"
#include "features/consistency/band_sample.h"
#include "models/general/animals/animals.h"
#include "nn/forward.h"
#include "nn/sequence.h"

namespace dormouse::general {
namespace {

/// Each epoch's levels, the mean levels of its two neighbours, and a constant.
Matrix refit_features(const Matrix& input) {
  Matrix features(input.rows, 2 * LevelCount + 1, 1);
  for (Index r = 0; r < input.rows; ++r) {
    const auto before = input.row(std::max<Index>(r - 1, 0));
    const auto after = input.row(std::min(r + 1, input.rows - 1));
    for (Index c = 0; c < LevelCount; ++c) {
      features(r, c) = input(r, c);
      features(r, LevelCount + c) = (before[c] + after[c]) / 2;
    }
  }
  return features;
}

Matrix refit_coefficients(const Matrix& features, const Matrix& probabilities) {
  constexpr Index kMaxRows = 2000;
  constexpr double kPenalty = 0.1;
  const std::vector<Index> rows = spread_evenly(features.rows, kMaxRows);
  return classical::fit_softmax({rows_at(features, rows), Matrix(std::ssize(rows), StateCount),
                                 rows_at(probabilities, rows), std::vector<float>(rows.size(), 1)},
                                kPenalty);
}

/// Moves the rows of `mean` from `first` on towards those of `part`, each by its share.
void move_towards(const Matrix& part, Index first, const std::vector<float>& shares, Matrix& mean) {
  for (Index r = 0; r < part.rows; ++r) {
    for (Index c = 0; c < mean.columns; ++c) {
      mean(first + r, c) += shares[r] * (part(r, c) - mean(first + r, c));
    }
  }
}

}  // namespace

UsableEpochs usable_epochs(const FeatureSource& features, const ClassLabels& states,
                           double epoch_seconds) {
  UsableEpochs usable{.bands = band_set_of(features.layout(), epoch_seconds)};
  for (Index epoch = 0; epoch < features.epochs(); ++epoch) {
    if (features.faults()[epoch] != Fault::None) continue;
    usable.positions.push_back(epoch);
    usable.labels.push_back(states.empty() ? kNoClass : states[epoch]);
  }
  usable.log_powers = rows_at(read_all(features), usable.positions);
  return usable;
}

Matrix rows_at(const Matrix& matrix, std::span<const Index> rows) {
  Matrix chosen(std::ssize(rows), matrix.columns);
  for (Index r = 0; r < chosen.rows; ++r)
    std::ranges::copy(matrix.row(rows[r]), chosen.row(r).begin());
  return chosen;
}

Matrix rows_from(const Matrix& matrix, Index first, Index count) {
  Matrix chosen(count, matrix.columns);
  std::copy_n(matrix.values.begin() + first * matrix.columns, chosen.values.size(),
              chosen.values.begin());
  return chosen;
}

ClassLabels likeliest(const Matrix& probabilities) {
  ClassLabels labels(probabilities.rows);
  for (Index r = 0; r < probabilities.rows; ++r) labels[r] = argmax(probabilities.row(r));
  return labels;
}

Matrix Reading::blended() const {
  constexpr float kRefitShare = 0.25F;
  Matrix mean = network;
  move_towards(refit, 0, std::vector<float>(refit.rows, kRefitShare), mean);
  return mean;
}

Reading read_window(const nn::Network& network, const Matrix& log_powers, const BandSet& bands,
                    std::optional<Acquaintance>& known) {
  const Centring centring = known ? known->centring : centring_of(levels_of(log_powers, bands));
  const Matrix input = network_input(log_powers, bands, centring);
  auto [probabilities, hidden, pools] =
      nn::forward_sequence(network, input, known ? known->pools : std::vector<nn::PooledStates>());
  nn::softmax_rows(probabilities);
  const Matrix features = refit_features(input);
  if (!known) known = {centring, std::move(pools), refit_coefficients(features, probabilities)};
  Matrix refit(input.rows, StateCount);
  classical::add_logits(known->refit, features, refit);
  nn::softmax_rows(refit);
  return {std::move(probabilities), std::move(refit), std::move(hidden)};
}

Reading read_epochs(const nn::Network& network, const Matrix& log_powers, const BandSet& bands,
                    bool keeps_hidden) {
  // Half a day holds some sleep even around a deprivation.
  constexpr double kWindowSeconds = 12 * 3600;
  constexpr Index kMaxWindowEpochs = 21600;
  const Index epochs = log_powers.rows;
  const Index length = std::min(
      {epochs, kMaxWindowEpochs, static_cast<Index>(kWindowSeconds / bands.epoch_seconds)});
  const auto hops = static_cast<Index>(std::ceil(2.0 * (epochs - length) / length));
  const auto start_of = [&](Index window) {
    return hops == 0 ? 0 : window * (epochs - length) / hops;
  };

  const Index channels = std::ssize(network.layers.back().weights) / StateCount;
  Reading whole{{epochs, StateCount}, {epochs, StateCount}, {epochs, keeps_hidden ? channels : 0}};
  std::vector<float> totals(epochs);
  // A few windows are read at once, and added in order so that threads do not change the sums.
  for (Index first = 0; first <= hops; first += thread_count()) {
    std::vector<Reading> parts(std::min<Index>(thread_count(), hops + 1 - first));
    parallel_for(std::ssize(parts), [&](Index i) {
      std::optional<Acquaintance> own;
      parts[i] =
          read_window(network, rows_from(log_powers, start_of(first + i), length), bands, own);
    });
    for (Index i = 0; i < std::ssize(parts); ++i) {
      const Index start = start_of(first + i);
      std::vector<float> shares(length);
      for (Index r = 0; r < length; ++r) {
        const auto weight = static_cast<float>(1 + std::min(r, length - 1 - r));
        shares[r] = weight / (totals[start + r] += weight);
      }
      for (const auto part : {&Reading::network, &Reading::refit, &Reading::hidden}) {
        move_towards(parts[i].*part, start, shares, whole.*part);
      }
    }
  }
  return whole;
}

}  // namespace dormouse::general
