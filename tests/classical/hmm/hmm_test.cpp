#include "classical/hmm/hmm.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "classical/hmm/viterbi.h"
#include "classical/kmeans.h"
#include "support/support.h"

namespace dormouse::classical {
namespace {

struct Chain {
  Matrix log_emissions;
  std::vector<double> transitions;
};

Chain random_chain(Index steps, Index states, Random& random) {
  Chain chain{Matrix(steps, states), std::vector<double>(states * states)};
  for (float& value : chain.log_emissions.values) value = random.uniform(-6, 2);
  for (double& value : chain.transitions) value = random.uniform(0, 5);
  chain.transitions = as_probabilities(chain.transitions, states);
  return chain;
}

/// Calls `use(path, probability)` for every path there is.
void for_each_path(const Chain& chain, const std::function<void(const ClassLabels&, double)>& use) {
  const Index states = chain.log_emissions.columns;
  ClassLabels path(chain.log_emissions.rows);
  for (Index number = 0; number < std::llround(std::pow(states, path.size())); ++number) {
    double probability = 1.0 / states;
    for (Index t = 0, rest = number; t < std::ssize(path); ++t, rest /= states) {
      path[t] = static_cast<int>(rest % states);
      probability *= std::exp(double{chain.log_emissions(t, path[t])});
      if (t > 0) probability *= chain.transitions[path[t - 1] * states + path[t]];
    }
    use(path, probability);
  }
}

TEST(Hmm, ForwardBackwardAndViterbiEqualBruteForce) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const Index steps = 1 + random.below(6);
    const Index states = 1 + random.below(4);
    const Chain chain = random_chain(steps, states, random);
    double total = 0;
    double highest = 0;
    ClassLabels best;
    std::vector<double> visits(steps * states);
    std::vector<double> moves(states * states);
    for_each_path(chain, [&](const ClassLabels& path, double probability) {
      total += probability;
      if (probability > highest) best = path;
      highest = std::max(highest, probability);
      for (Index t = 0; t < steps; ++t) {
        visits[t * states + path[t]] += probability;
        if (t > 0) moves[path[t - 1] * states + path[t]] += probability;
      }
    });

    const Posteriors found = forward_backward(chain.log_emissions, chain.transitions, {{0, steps}});
    EXPECT_NEAR(found.log_likelihood, std::log(total), 1e-5);
    for (std::size_t i = 0; i < visits.size(); ++i) {
      EXPECT_NEAR(found.states.values[i], visits[i] / total, 1e-5);
    }
    for (std::size_t i = 0; i < moves.size(); ++i) {
      EXPECT_NEAR(found.moves[i], moves[i] / total, 1e-5);
    }
    std::vector<double> logs = chain.transitions;
    for (double& value : logs) value = std::log(value);
    EXPECT_EQ(viterbi(chain.log_emissions, logs, std::vector<double>(states)), best);
  }
}

TEST(Hmm, RunsAreIndependentAndGapsTakeNoPart) {
  Random random(2);
  const Chain chain = random_chain(7, 3, random);
  const auto runs = bouts_with(std::vector{true, true, true, false, false, true, true}, true);
  const auto of = [&](const std::vector<Bout>& part) {
    return forward_backward(chain.log_emissions, chain.transitions, part);
  };
  EXPECT_DOUBLE_EQ(of(runs).log_likelihood,
                   of({{0, 3}}).log_likelihood + of({{5, 2}}).log_likelihood);
  EXPECT_EQ(of(runs).states(3, 0), 0);
}

/// Three lasting states in two columns, with an artifact now and then.
struct Sample {
  Series series;
  ClassLabels truth;
  ClassLabels guess;  ///< often wrong

  Sample(Index steps, std::uint64_t seed) : series{Matrix(steps, 2), {{0, steps}}} {
    Random random(seed);
    int state = 0;
    for (Index t = 0; t < steps; ++t) {
      if (random.chance(0.03)) state = static_cast<int>(random.below(3));
      const double spread = random.chance(0.01) ? 10 : 1;
      series.points(t, 0) = random.normal(state == 1 ? 3 : 0, spread);
      series.points(t, 1) = random.normal(state == 2 ? 3 : 0, spread);
      truth.push_back(state);
      guess.push_back(random.chance(0.5) ? state : static_cast<int>(random.below(3)));
    }
  }

  double accuracy(const ClassLabels& found) const {
    double same = 0;
    for (std::size_t t = 0; t < truth.size(); ++t) same += found[t] == truth[t] ? 1 : 0;
    return same / truth.size();
  }
};

TEST(Hmm, BaumWelchNeverLowersTheLikelihood) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Sample sample(3000, seed);
    StudentHmm student(5);
    DiscreteHmm discrete(codebook(sample.series.points, 40, 40, 1, Random(seed)));
    for (Hmm* hmm : std::initializer_list<Hmm*>{&student, &discrete}) {
      hmm->start(sample.series, sample.guess, 3);
      const double first = hmm->refine(sample.series);
      double before = first;
      for (int round = 0; round < 25; ++round) {
        const double now = hmm->refine(sample.series);
        // The allowance is for single precision, and for the tenth that is added to each count.
        ASSERT_GE(now, before - 1e-5 * std::abs(before)) << seed << " " << round;
        before = now;
      }
      EXPECT_GT(before, first + 500);
      EXPECT_GT(sample.accuracy(hmm->decode(sample.series)), 0.95);
    }
  }
}

TEST(Hmm, TenDaysOfEpochsDoNotUnderflow) {
  const Sample sample(10 * 21600, 5);
  StudentHmm hmm(5);
  hmm.start(sample.series, sample.truth, 3);
  for (int round = 0; round < 3; ++round) hmm.refine(sample.series);
  const Posteriors found = hmm.posteriors(sample.series);
  EXPECT_NEAR(found.log_likelihood / found.states.rows, -3.2, 0.3);
  ClassLabels likeliest;
  for (Index t = 0; t < found.states.rows; ++t) {
    ASSERT_NEAR(found.states(t, 0) + found.states(t, 1) + found.states(t, 2), 1, 1e-5);
    likeliest.push_back(argmax(found.states.row(t)));
  }
  EXPECT_GT(sample.accuracy(likeliest), 0.98);
  EXPECT_GT(sample.accuracy(hmm.decode(sample.series)), 0.98);
}

Matrix matrix_of(Index columns, const std::vector<float>& values) {
  Matrix matrix(std::ssize(values) / columns, columns);
  matrix.values = values;
  return matrix;
}

TEST(Student, TheDensityIsSciPys) {
  const Student student =
      Student::fitted(matrix_of(2, {0, 1, 2, 0, 1, 3, 4, 4, -1, 0}), std::vector<float>(5, 1), 5,
                      std::vector{1.0, 2.0}, nullptr);
  const auto distances = student.squared_distances(matrix_of(2, {0, 0, 3, -2, 100, 50}));
  // scipy.stats.multivariate_t, with the scatter (sums of products + diag(1, 2) / 2) / 6.
  EXPECT_NEAR(student.log_density(distances[0]), -3.16863, 1e-4);
  EXPECT_NEAR(student.log_density(distances[1]), -7.66794, 1e-4);
  EXPECT_NEAR(student.log_density(distances[2]), -25.81957, 1e-4);
}

TEST(Student, ConstantAndDerivedColumnsAreNotIndependent) {
  Random random(3);
  Matrix points(200, 5, 7.3F);
  for (Index i = 0; i < points.rows; ++i) {
    for (const Index j : {0, 2, 4}) points(i, j) = random.normal(10, 1);
    points(i, 3) = 2 * points(i, 0) - points(i, 2);
  }
  EXPECT_EQ(independent_columns(points), (std::vector<Index>{0, 2, 4}));
}

TEST(Kmeans, TwoClustersOnALineAreTheBestOfAllCuts) {
  Random random(4);
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<float> values(60);
    for (float& value : values) value = random.normal(random.chance(0.3) ? 5 : 0, 1);
    std::ranges::sort(values);
    const Matrix points = matrix_of(1, values);
    double least = INFINITY;
    for (Index cut = 1; cut < points.rows; ++cut) {
      ClassLabels sides(points.rows, 1);
      std::fill_n(sides.begin(), cut, 0);
      least = std::min(least, assign(points, centroids_of(points, sides, 2)).squares);
    }
    EXPECT_NEAR(kmeans(points, 2, Random(trial), 4).squares, least, 0.01 * least);
    const std::vector<bool> upper = in_upper_cluster(values, Random(trial));
    EXPECT_TRUE(!upper.front() && upper.back());
  }
}

TEST(Kmeans, TheCodebookIsTheSmallestThatExplainsEnough) {
  Random random(5);
  Matrix points(600, 6);
  for (float& value : points.values) value = random.normal(0, 0.01);
  for (Index i = 0; i < points.rows; ++i) points(i, i % 6) += 1;
  // Five centroids for six equidistant clusters explain four fifths.
  EXPECT_EQ(codebook(points, 3, 15, 0.9, random).rows, 6);
  EXPECT_EQ(codebook(points, 3, 4, 0.9, random).rows, 4);
  EXPECT_EQ(codebook(Matrix(50, 2, 1), 3, 15, 0.9, random).rows, 1);
}

}  // namespace
}  // namespace dormouse::classical
