// What the discrete and the Student-t HMM emit.
#include <algorithm>
#include <cmath>

#include "classical/hmm/hmm.h"
#include "classical/kmeans.h"

namespace dormouse::classical {

Matrix DiscreteHmm::log_emissions(const Matrix& points) const {
  const Index symbols = codebook_.rows;
  Matrix of_symbol(symbols, std::ssize(emissions_) / symbols);
  for (Index i = 0; i < std::ssize(emissions_); ++i) {
    of_symbol(i % symbols, i / symbols) = static_cast<float>(std::log(emissions_[i]));
  }
  const ClassLabels seen = assign(points, codebook_).labels;
  Matrix logs(points.rows, of_symbol.columns);
  for (Index t = 0; t < points.rows; ++t) std::ranges::copy(of_symbol.row(seen[t]), &logs(t, 0));
  return logs;
}

void DiscreteHmm::estimate(const Matrix& points, const Matrix& weights, bool /*from_scratch*/) {
  const Index symbols = codebook_.rows;
  const ClassLabels seen = assign(points, codebook_).labels;
  std::vector<double> counts(weights.columns * symbols);
  for (Index t = 0; t < points.rows; ++t) {
    for (Index s = 0; s < weights.columns; ++s) counts[s * symbols + seen[t]] += weights(t, s);
  }
  emissions_ = as_probabilities(counts, symbols);
}

void DiscreteHmm::save_emissions(Store& store) const {
  store.put_matrix("codebook", codebook_);
  store.put_doubles("emissions", emissions_);
}

void DiscreteHmm::load_emissions(const Store& store, Index states, Index columns) {
  codebook_ = load_centroids(store, "codebook", columns);
  emissions_ = load_probabilities(store, "emissions", states, codebook_.rows);
}

Matrix StudentHmm::log_emissions(const Matrix& points) const {
  Matrix logs(points.rows, std::ssize(states_));
  for (Index s = 0; s < logs.columns; ++s) {
    const std::vector<float> distances = states_[s].squared_distances(points);
    for (Index t = 0; t < logs.rows; ++t) logs(t, s) = states_[s].log_density(distances[t]);
  }
  return logs;
}

void StudentHmm::estimate(const Matrix& points, const Matrix& weights, bool from_scratch) {
  const std::vector<double> variances = column_variances(points);
  std::vector<Student> next;
  std::vector<float> shares(points.rows);
  for (Index s = 0; s < weights.columns; ++s) {
    for (Index t = 0; t < points.rows; ++t) shares[t] = weights(t, s);
    next.push_back(
        Student::fitted(points, shares, degrees_, variances, from_scratch ? nullptr : &states_[s]));
  }
  states_ = std::move(next);
}

void StudentHmm::save_emissions(Store& store) const { save_states(states_, store); }

void StudentHmm::load_emissions(const Store& store, Index states, Index columns) {
  states_ = load_states(store, states, columns, degrees_);
}

}  // namespace dormouse::classical
