#pragma once

#include <span>
#include <vector>

#include "classical/hmm/student.h"
#include "core/hypnogram.h"
#include "storage/store.h"

/// Hidden Markov models. Every run of steps begins in each state with equal probability.
namespace dormouse::classical {

struct Series {
  Matrix points;           ///< steps x columns
  std::vector<Bout> runs;  ///< the unbroken stretches; a step outside them takes no part
};

struct Posteriors {
  Matrix states;              ///< steps x states; 0 outside the runs
  std::vector<double> moves;  ///< from x to: the expected number of each transition
  double log_likelihood = 0;
};

/// Finds each step's state probabilities.
/// `log_emissions` is steps x states, with a finite value in each row. `transitions` is from x to,
/// as probabilities above 0. Each step is rescaled, so no length underflows.
Posteriors forward_backward(const Matrix& log_emissions, std::span<const double> transitions,
                            const std::vector<Bout>& runs);

/// Expresses known states as certain posteriors. A step of `kNoClass` counts for nothing.
Posteriors as_posteriors(const ClassLabels& states, Index count, const std::vector<Bout>& runs);
/// Turns rows of counts into probabilities. Each count gains a tenth, so that nothing is
/// impossible.
std::vector<double> as_probabilities(std::vector<double> counts, Index columns);
/// Reads a stored table. Refuses anything but `rows` rows of probabilities above 0.
std::vector<double> load_probabilities(const Store& store, const std::string& name, Index rows,
                                       Index columns);

class Hmm {
 public:
  virtual ~Hmm() = default;

  /// Counts the parameters from a first guess at the states, which may have gaps of `kNoClass`.
  void start(const Series& series, const ClassLabels& states, Index count);
  /// Runs one round of Baum-Welch. Returns the log-likelihood before it.
  double refine(const Series& series);

  Posteriors posteriors(const Series& series) const;
  /// Returns the likeliest path, by Viterbi. Steps outside the runs get state 0.
  ClassLabels decode(const Series& series) const;

  void save(Store& store) const;
  void load(const Store& store, Index states, Index columns);

 private:
  /// Returns the log density of each point in each state, as steps x states.
  virtual Matrix log_emissions(const Matrix& points) const = 0;
  /// Estimates what each state emits. `weights` is steps x states.
  /// Unless `from_scratch`, it may build on the present estimate.
  virtual void estimate(const Matrix& points, const Matrix& weights, bool from_scratch) = 0;
  virtual void save_emissions(Store& store) const = 0;
  virtual void load_emissions(const Store& store, Index states, Index columns) = 0;

  std::vector<double> transitions_;
};

/// Emits symbols: a point stands for its nearest centroid in a codebook.
class DiscreteHmm final : public Hmm {
 public:
  explicit DiscreteHmm(Matrix codebook = {}) : codebook_(std::move(codebook)) {}

 private:
  Matrix log_emissions(const Matrix& points) const override;
  void estimate(const Matrix& points, const Matrix& weights, bool from_scratch) override;
  void save_emissions(Store& store) const override;
  void load_emissions(const Store& store, Index states, Index columns) override;

  Matrix codebook_;
  std::vector<double> emissions_;  ///< states x symbols
};

/// Emits from a Student-t distribution in each state. Every column must vary.
class StudentHmm final : public Hmm {
 public:
  explicit StudentHmm(double degrees) : degrees_(degrees) {}

 private:
  Matrix log_emissions(const Matrix& points) const override;
  void estimate(const Matrix& points, const Matrix& weights, bool from_scratch) override;
  void save_emissions(Store& store) const override;
  void load_emissions(const Store& store, Index states, Index columns) override;

  double degrees_;
  std::vector<Student> states_;
};

}  // namespace dormouse::classical
