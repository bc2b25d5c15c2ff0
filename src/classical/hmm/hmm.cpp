#include "classical/hmm/hmm.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "classical/hmm/viterbi.h"
#include "core/error.h"

namespace dormouse::classical {
namespace {

/// Runs the forward and backward passes over one unbroken run, and adds the outcome to `result`.
void add_run(const Matrix& log_emissions, std::span<const double> transitions, Bout run,
             Posteriors& result) {
  const Index states = log_emissions.columns;
  // Both are steps x states, and scaled so that each step's `forward` sums to 1.
  std::vector<double> emitted(run.length * states);
  std::vector<double> forward(run.length * states);
  for (Index t = 0; t < run.length; ++t) {
    const auto logs = log_emissions.row(run.first + t);
    const float highest = std::ranges::max(logs);
    double total = 0;
    for (Index to = 0; to < states; ++to) {
      double arriving = t == 0 ? 1.0 / states : 0;
      for (Index from = 0; t > 0 && from < states; ++from) {
        arriving += forward[(t - 1) * states + from] * transitions[from * states + to];
      }
      emitted[t * states + to] = std::exp(logs[to] - highest);
      total += forward[t * states + to] = arriving * emitted[t * states + to];
    }
    const double scale = 1 / total;
    for (Index i = t * states; i < (t + 1) * states; ++i) {
      forward[i] *= scale;
      emitted[i] *= scale;
    }
    result.log_likelihood += highest + std::log(total);
  }

  std::vector<double> backward(states, 1);
  std::vector<double> ahead(states);
  for (Index t = run.length - 1; t >= 0; --t) {
    for (Index s = 0; s < states; ++s) {
      result.states(run.first + t, s) = static_cast<float>(forward[t * states + s] * backward[s]);
      ahead[s] = emitted[t * states + s] * backward[s];
    }
    for (Index from = 0; t > 0 && from < states; ++from) {
      backward[from] = 0;
      for (Index to = 0; to < states; ++to) {
        const double onward = transitions[from * states + to] * ahead[to];
        backward[from] += onward;
        result.moves[from * states + to] += forward[(t - 1) * states + from] * onward;
      }
    }
  }
}

}  // namespace

Posteriors forward_backward(const Matrix& log_emissions, std::span<const double> transitions,
                            const std::vector<Bout>& runs) {
  Posteriors result{.states = Matrix(log_emissions.rows, log_emissions.columns),
                    .moves = std::vector<double>(transitions.size())};
  for (const Bout& run : runs) add_run(log_emissions, transitions, run, result);
  return result;
}

Posteriors as_posteriors(const ClassLabels& states, Index count, const std::vector<Bout>& runs) {
  Posteriors result{.states = Matrix(std::ssize(states), count),
                    .moves = std::vector<double>(count * count)};
  for (const Bout& run : runs) {
    for (Index t = run.first; t < run.end(); ++t) {
      if (states[t] == kNoClass) continue;
      result.states(t, states[t]) = 1;
      if (t == run.first || states[t - 1] == kNoClass) continue;
      ++result.moves[states[t - 1] * count + states[t]];
    }
  }
  return result;
}

std::vector<double> as_probabilities(std::vector<double> counts, Index columns) {
  constexpr double kPseudoCount = 0.1;
  for (auto row = counts.begin(); row != counts.end(); row += columns) {
    const double total = std::accumulate(row, row + columns, kPseudoCount * columns);
    std::for_each(row, row + columns,
                  [&](double& count) { count = (count + kPseudoCount) / total; });
  }
  return counts;
}

std::vector<double> load_probabilities(const Store& store, const std::string& name, Index rows,
                                       Index columns) {
  const std::vector<double>& values = store.doubles(name, rows * columns);
  for (auto row = values.begin(); row != values.end(); row += columns) {
    store.check(*std::min_element(row, row + columns) > 1e-30 &&
                    std::abs(std::accumulate(row, row + columns, 0.0) - 1) < 1e-6,
                fmt::format("its '{}' are not probabilities", name));
  }
  return values;
}

void Hmm::start(const Series& series, const ClassLabels& states, Index count) {
  const Posteriors known = as_posteriors(states, count, series.runs);
  transitions_ = as_probabilities(known.moves, count);
  estimate(series.points, known.states, true);
}

double Hmm::refine(const Series& series) {
  const Posteriors expected = posteriors(series);
  transitions_ = as_probabilities(expected.moves, expected.states.columns);
  estimate(series.points, expected.states, false);
  return expected.log_likelihood;
}

Posteriors Hmm::posteriors(const Series& series) const {
  return forward_backward(log_emissions(series.points), transitions_, series.runs);
}

ClassLabels Hmm::decode(const Series& series) const {
  const Matrix all = log_emissions(series.points);
  std::vector<double> log_transitions = transitions_;
  for (double& value : log_transitions) value = std::log(value);
  ClassLabels path(all.rows);
  for (const Bout& run : series.runs) {
    Matrix part(run.length, all.columns);
    std::copy_n(all.row(run.first).data(), part.values.size(), part.values.begin());
    std::ranges::copy(viterbi(part, log_transitions, std::vector<double>(all.columns)),
                      path.begin() + run.first);
  }
  return path;
}

void Hmm::save(Store& store) const {
  store.put_doubles("transitions", transitions_);
  save_emissions(store);
}

void Hmm::load(const Store& store, Index states, Index columns) {
  transitions_ = load_probabilities(store, "transitions", states, states);
  load_emissions(store, states, columns);
}

}  // namespace dormouse::classical
