#pragma once

#include <optional>
#include <vector>

#include "classical/hmm/hmm.h"

namespace dormouse::classical {

/// A Student-t HMM that is learnt from labels, for series in which every column has been moved by
/// an unknown constant, one may have been stretched, and the states come in unknown shares. The
/// states keep their shapes and their distances from one another, so a fit makes up one that is not
/// there only where another varies about as widely as states differ.
class ShiftedHmm {
 public:
  struct Fit {
    ClassLabels states;  ///< `kNoClass` outside the runs
    /// Its lead over the best fit that has other states, in log-likelihood per step. It is infinite
    /// if there is no such fit.
    double lead = 0;
    /// The share of the known states that its distributions would get wrong.
    double contradicted = 0;
    /// The median squared distance of a step from its state, per column: about 1 for series like
    /// those that it learnt from.
    double median_distance = 0;
    double stretch = 1;  ///< of the elastic column, against the series that it learnt from
  };

  ShiftedHmm() = default;
  /// Each of `count` states needs a labelled step, and every column must vary.
  ShiftedHmm(const Series& series, const ClassLabels& labels, Index count);

  /// Finds the shift, the stretch of the `elastic` column and the transitions by EM from several
  /// starts. The `known` states, with `kNoClass` for the others, help to choose among the results
  /// and are kept.
  Fit fit(Series series, const ClassLabels& known, std::optional<Index> elastic) const;

  void save(Store& store) const;
  void load(const Store& store, Index count, Index columns);

 private:
  struct Candidate;

  std::vector<Candidate> starts(const Matrix& points, std::optional<Index> elastic) const;
  void run_em(const Series& series, Index max_rounds, Candidate& candidate) const;
  void fit_squeeze(const Matrix& points, const Matrix& weights, Candidate& candidate) const;
  double median_distance_of(const Matrix& mapped, const ClassLabels& states) const;
  /// Returns log densities as steps x states. `weights`, unless null, gets how much each step would
  /// count in an estimate.
  Matrix log_emissions(const Matrix& mapped, Matrix* weights = nullptr) const;

  std::vector<Student> states_;
  std::vector<double> transitions_;
};

}  // namespace dormouse::classical
