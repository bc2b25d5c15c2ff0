#include "classical/hmm/shifted_hmm.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/order_statistics.h"
#include "core/parallel.h"

namespace dormouse::classical {
namespace {

/// The Student-t distributions have this many degrees of freedom, which gives heavy tails.
constexpr double kDegrees = 5;
/// The elastic column may be stretched or squeezed by at most this factor.
constexpr double kMaxStretch = 2.5;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Returns the steps for which `keep` holds.
template <typename Keep>
Matrix rows_where(const Matrix& points, Keep keep) {
  Matrix kept(0, points.columns);
  for (Index t = 0; t < points.rows; ++t) {
    if (!keep(t)) continue;
    kept.values.insert(kept.values.end(), points.row(t).begin(), points.row(t).end());
    ++kept.rows;
  }
  return kept;
}

/// Takes short, evenly spread stretches. A few thousand steps fix a dozen numbers as well as a day
/// does.
Series sample_of(const Series& series) {
  constexpr Index kSteps = 3000;
  constexpr Index kStretch = 16;
  Index steps = 0;
  for (const Bout& run : series.runs) steps += run.length;
  const Index every = (steps + kSteps - 1) / kSteps;
  std::vector<bool> taken(series.points.rows);
  for (Index seen = 0; const Bout& run : series.runs) {
    for (Index t = run.first; t < run.end(); ++t) taken[t] = seen++ / kStretch % every == 0;
  }
  Series sample{rows_where(series.points, [&](Index t) { return taken[t]; })};
  for (Index first = 0; const Bout& run : bouts_with(taken, true)) {
    sample.runs.push_back({first, run.length});
    first += run.length;
  }
  return sample;
}

ClassLabels likeliest(const Matrix& scores) {
  ClassLabels states(scores.rows);
  for (Index t = 0; t < scores.rows; ++t) states[t] = argmax(scores.row(t));
  return states;
}

Index differences(const ClassLabels& a, const ClassLabels& b) {
  Index count = 0;
  for (std::size_t t = 0; t < a.size(); ++t) count += a[t] != b[t] ? 1 : 0;
  return count;
}

}  // namespace

struct ShiftedHmm::Candidate {
  std::optional<Index> elastic;
  double squeeze = 1;  ///< undoes the stretch
  std::vector<double> shift;
  std::vector<double> transitions;
  ClassLabels states;
  double score = -kInfinity;  ///< the log-likelihood of a step, less a cost for each contradiction
  Index contradictions = 0;

  /// Undoes the stretch and the shift, so that the points can be compared with the states.
  Matrix mapped(Matrix points) const {
    for (Index t = 0; t < points.rows; ++t) {
      if (elastic) points(t, *elastic) *= static_cast<float>(squeeze);
      for (Index j = 0; j < points.columns; ++j) points(t, j) -= static_cast<float>(shift[j]);
    }
    return points;
  }
};

ShiftedHmm::ShiftedHmm(const Series& series, const ClassLabels& labels, Index count)
    : transitions_(as_probabilities(as_posteriors(labels, count, series.runs).moves, count)) {
  constexpr Index kRounds = 6;
  const std::vector<double> variances = column_variances(series.points);
  for (int state = 0; state < count; ++state) {
    const Matrix own = rows_where(series.points, [&](Index t) { return labels[t] == state; });
    const std::vector<float> ones(own.rows, 1);
    Student student = Student::fitted(own, ones, kDegrees, variances, nullptr);
    for (Index round = 0; round < kRounds; ++round) {
      student = Student::fitted(own, ones, kDegrees, variances, &student);
    }
    states_.push_back(student);
  }
}

Matrix ShiftedHmm::log_emissions(const Matrix& mapped, Matrix* weights) const {
  Matrix logs(mapped.rows, std::ssize(states_));
  if (weights != nullptr) *weights = logs;
  for (Index s = 0; s < logs.columns; ++s) {
    const std::vector<float> distances = states_[s].squared_distances(mapped);
    for (Index t = 0; t < logs.rows; ++t) {
      logs(t, s) = states_[s].log_density(distances[t]);
      if (weights != nullptr) (*weights)(t, s) = states_[s].weight(distances[t]);
    }
  }
  return logs;
}

/// Gives the first guesses for points whose median is 0: that they blend the states as the training
/// series did, or that they are all of one state.
std::vector<ShiftedHmm::Candidate> ShiftedHmm::starts(const Matrix& points,
                                                      std::optional<Index> elastic) const {
  constexpr double kMedianDeviation = 0.727;  // of Student's t with 5 degrees of freedom
  const Candidate blend{elastic, 1, std::vector<double>(points.columns), transitions_};
  std::vector<float> deviations = select_columns(points, {elastic.value_or(0)}).values;
  for (float& deviation : deviations) deviation = std::abs(deviation);
  const double spread = upper_median(deviations) / kMedianDeviation;
  std::vector<Candidate> candidates{blend};
  for (const Student& state : states_) {
    Candidate& alone = candidates.emplace_back(blend);
    for (Index j = 0; j < points.columns; ++j) alone.shift[j] = -state.mean()[j];
    if (!elastic) continue;
    alone.squeeze = std::clamp(state.spread(*elastic) / spread, 1 / kMaxStretch, kMaxStretch);
  }
  return candidates;
}

/// Maximizes n ln(a) - (squares a^2 + 2 products a) / 2, the expected log-likelihood at squeeze a.
void ShiftedHmm::fit_squeeze(const Matrix& points, const Matrix& weights,
                             Candidate& candidate) const {
  const Index elastic = candidate.elastic.value();
  const double before = std::exchange(candidate.squeeze, 0);
  const Matrix rest = candidate.mapped(points);
  double squares = 0;
  double products = 0;
  for (Index s = 0; s < weights.columns; ++s) {
    const std::span<const double> precision = states_[s].precision(elastic);
    for (Index t = 0; t < points.rows; ++t) {
      double pull = 0;
      for (Index j = 0; j < points.columns; ++j) {
        pull += precision[j] * (rest(t, j) - states_[s].mean()[j]);
      }
      const double weighted = weights(t, s) * points(t, elastic);
      squares += weighted * points(t, elastic) * precision[elastic];
      products += weighted * pull;
    }
  }
  const double root = std::sqrt(products * products + 4 * squares * points.rows);
  candidate.squeeze =
      squares > 0 ? std::clamp((root - products) / (2 * squares), 1 / kMaxStretch, kMaxStretch)
                  : before;
}

void ShiftedHmm::run_em(const Series& series, Index max_rounds, Candidate& candidate) const {
  constexpr double kMinGain = 1e-3;  // in log-likelihood per step
  // The learnt transitions count as this many further moves from each state.
  constexpr double kPriorMoves = 10;
  for (Index round = 1;; ++round) {
    const Matrix mapped = candidate.mapped(series.points);
    Matrix weights;
    Posteriors expected =
        forward_backward(log_emissions(mapped, &weights), candidate.transitions, series.runs);
    const double before = std::exchange(
        candidate.score, expected.log_likelihood / mapped.rows + std::log(candidate.squeeze));
    if (round == max_rounds || candidate.score - before < kMinGain) {
      candidate.states = likeliest(expected.states);
      return;
    }
    for (std::size_t i = 0; i < weights.values.size(); ++i) {
      weights.values[i] *= expected.states.values[i];
    }
    const std::vector<double> further = Student::common_shift(states_, mapped, weights);
    for (Index j = 0; j < mapped.columns; ++j) candidate.shift[j] += further[j];
    if (candidate.elastic) fit_squeeze(series.points, weights, candidate);
    for (std::size_t i = 0; i < transitions_.size(); ++i) {
      expected.moves[i] += kPriorMoves * transitions_[i];
    }
    candidate.transitions = as_probabilities(expected.moves, weights.columns);
  }
}

double ShiftedHmm::median_distance_of(const Matrix& mapped, const ClassLabels& states) const {
  std::vector<float> own(mapped.rows);
  for (Index s = 0; s < std::ssize(states_); ++s) {
    const std::vector<float> distances = states_[s].squared_distances(mapped);
    for (Index t = 0; t < mapped.rows; ++t) own[t] = states[t] == s ? distances[t] : own[t];
  }
  return double{upper_median(own)} / mapped.columns;
}

ShiftedHmm::Fit ShiftedHmm::fit(Series series, const ClassLabels& known,
                                std::optional<Index> elastic) const {
  constexpr Index kMaxRounds = 12;
  // Each contradicted label costs this much log-likelihood per step. That is usually more than the
  // gap between fits to a single stage, and less than the gap between a right and a wrong fit to
  // several. So a label or two settle a doubt, and one slip does no harm.
  constexpr double kContradictionCost = 0.25;
  Series sample = sample_of(series);
  Candidate centring{.shift = std::vector<double>(sample.points.columns)};
  for (Index j = 0; j < sample.points.columns; ++j) {
    centring.shift[j] = upper_median(select_columns(sample.points, {j}).values);
  }
  for (Series* part : {&sample, &series}) part->points = centring.mapped(std::move(part->points));
  const Matrix labelled = rows_where(series.points, [&](Index t) { return known[t] != kNoClass; });
  ClassLabels labels = known;
  std::erase(labels, kNoClass);

  // EM may lead every start away from the labels, so with labels the starts compete as they are
  // too.
  const std::vector<Candidate> firsts = starts(sample.points, elastic);
  std::vector<Candidate> candidates = firsts;
  if (!labels.empty()) candidates.insert(candidates.end(), firsts.begin(), firsts.end());
  parallel_for(std::ssize(candidates), [&](Index i) {
    Candidate& own = candidates[i];
    run_em(sample, i < std::ssize(firsts) ? kMaxRounds : 1, own);
    own.contradictions = differences(likeliest(log_emissions(own.mapped(labelled))), labels);
    own.score -= kContradictionCost * own.contradictions;
  });
  const Candidate& best = *std::ranges::max_element(candidates, {}, &Candidate::score);

  Fit result{.states = ClassLabels(series.points.rows, kNoClass),
             .lead = kInfinity,
             .median_distance = median_distance_of(best.mapped(sample.points), best.states),
             .stretch = 1 / best.squeeze};
  if (!labels.empty())
    result.contradicted = best.contradictions / static_cast<double>(labels.size());
  for (const Candidate& other : candidates) {
    // Only a fit that differs in over a quarter of the steps is a rival.
    if (4 * differences(other.states, best.states) <= sample.points.rows) continue;
    result.lead = std::min(result.lead, best.score - other.score);
  }
  Matrix logs = log_emissions(best.mapped(std::move(series.points)));
  for (Index t = 0; t < logs.rows; ++t) {
    if (known[t] == kNoClass) continue;
    std::ranges::fill(logs.row(t), -std::numeric_limits<float>::infinity());
    logs(t, known[t]) = 0;
  }
  const ClassLabels states =
      likeliest(forward_backward(logs, best.transitions, series.runs).states);
  for (const Bout& run : series.runs) {
    std::copy_n(&states[run.first], run.length, &result.states[run.first]);
  }
  return result;
}

void ShiftedHmm::save(Store& store) const {
  store.put_doubles("transitions", transitions_);
  save_states(states_, store);
}

void ShiftedHmm::load(const Store& store, Index count, Index columns) {
  transitions_ = load_probabilities(store, "transitions", count, count);
  states_ = load_states(store, count, columns, kDegrees);
}

}  // namespace dormouse::classical
