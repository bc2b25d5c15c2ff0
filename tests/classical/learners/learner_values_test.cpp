// The supervised classifiers against scikit-learn, closed forms and brute force.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <numeric>
#include <set>

#include "classical/learners/conjugate_gradient.h"
#include "classical/learners/learners.h"
#include "classical/learners/neighbour_search.h"
#include "classical/learners/perceptron.h"
#include "classical/learners/subspace.h"
#include "support/support.h"
#include "toy_examples.h"

namespace dormouse::classical {
namespace {

Matrix sklearn(const std::string& wanted) {
  std::ifstream file(test::source_file("tests/classical/learners/sklearn_values.txt"));
  std::string name;
  for (Index rows = 0, columns = 0; file >> name >> rows >> columns;) {
    Matrix matrix(rows, columns);
    for (float& value : matrix.values) file >> value;
    if (name == wanted) return matrix;
  }
  throw std::runtime_error("no values for " + wanted);
}

void expect_as_sklearn(const std::string& name, const LearnerPtr& learner, double tolerance) {
  const std::vector<float> labels = sklearn("labels").values;
  learner->fit(test::examples_of(sklearn("features"), {labels.begin(), labels.end()}), Random(1));
  const Matrix found = learner->probabilities(sklearn("queries"));
  const Matrix expected = sklearn(name);
  ASSERT_EQ(found.values.size(), expected.values.size());
  for (std::size_t i = 0; i < found.values.size(); ++i) {
    ASSERT_NEAR(found.values[i], expected.values[i], tolerance) << name << " at " << i;
  }
}

Matrix column_of(const std::vector<float>& values) {
  Matrix matrix(std::ssize(values), 1);
  matrix.values = values;
  return matrix;
}

TEST(Learners, GiveTheProbabilitiesOfScikitLearn) {
  expect_as_sklearn("lda", linear_discriminant(), 1e-5);
  expect_as_sklearn("bayes", naive_bayes(), 1e-5);
  expect_as_sklearn("knn", nearest_neighbours(1), 0);
  expect_as_sklearn("knn5", nearest_neighbours(5), 1e-6);
  expect_as_sklearn("svm", linear_svm(1), 1e-3);
  expect_as_sklearn("logistic", logistic_regression(0.5), 1e-4);
  expect_as_sklearn("tree", decision_trees({.min_split = 40}), 1e-6);
}

TEST(Lda, FollowsTheClosedFormInOneDimension) {
  // Means 0 and 4 and a pooled variance of 2: the log odds are 2 x - 4.
  const LearnerPtr lda = linear_discriminant();
  lda->fit(test::examples_of(column_of({-1, 1, 3, 5}), {0, 0, 1, 1}), Random(1));
  EXPECT_NEAR(lda->probabilities(column_of({2.5}))(0, 1), 1 / (1 + std::exp(-1.0)), 1e-6);
}

TEST(Tree, SplitsHalfwayAndSharesOutAMixedLeaf) {
  const test::CapturedLog quiet;
  const LearnerPtr tree = decision_trees({.min_split = 2});
  Examples examples = test::examples_of(column_of({0, 0, 0, 2, 3}), {0, 0, 1, 2, 2});
  examples.weights = {1, 2, 1, 1, 1};
  tree->fit(examples, Random(1));
  EXPECT_EQ(tree->probabilities(column_of({0.99, 1.01})).values,
            (std::vector<float>{0.75, 0.25, 0, 0, 0, 1}));
}

TEST(Trees, BaggingLeavesAnExampleOutOfAboutOneTreeInE) {
  const test::CapturedLog quiet;
  Examples examples = test::clouds(100, 0, 1);
  std::ranges::fill(examples.labels, 0);
  examples.labels[7] = 1;
  const LearnerPtr bag =
      decision_trees({.min_split = 2, .subspaces = {.members = 1000}, .bootstrap = true});
  bag->fit(examples, Random(1));
  EXPECT_NEAR(bag->probabilities(examples.features)(7, 1), 1 - std::pow(0.99, 100), 0.05);
}

TEST(Subspace, HoldsHalfTheEegAndAllTheEmg) {
  std::vector<ExampleColumn> columns(22);
  columns[3].in_every_subspace = columns[21].in_every_subspace = true;
  std::map<Index, int> uses;
  for (int draw = 0; draw < 400; ++draw) {
    const auto subspace = draw_subspace(columns, 0.5, Random(draw));
    ASSERT_EQ(std::set(subspace.begin(), subspace.end()).size(), 12);
    for (const Index column : subspace) ++uses[column];
  }
  for (Index j = 0; j < 22; ++j) EXPECT_NEAR(uses[j], j == 3 || j == 21 ? 400 : 200, 40);
  EXPECT_EQ(draw_subspace(std::vector<ExampleColumn>(5), 0.5, Random(1)).size(), 3);
  EXPECT_EQ(draw_subspace(std::vector<ExampleColumn>(100), 0.55, Random(1)).size(), 55);
}

std::vector<std::int32_t> nearest_by_sorting(const Matrix& examples, std::span<const float> query,
                                             const std::vector<Index>& subspace,
                                             std::vector<std::int32_t> order, Index k) {
  std::vector<float> distances(examples.rows);
  for (Index i = 0; i < examples.rows; ++i) {
    for (const Index j : subspace) distances[i] += std::pow(examples(i, j) - query[j], 2);
  }
  std::ranges::stable_sort(order, {}, [&](Index i) { return distances[i]; });
  order.resize(k);
  return order;
}

TEST(Neighbours, EqualBruteForceTiesIncluded) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    std::vector<ExampleColumn> columns(1 + random.below(14));
    columns[random.below(std::ssize(columns))].in_every_subspace = seed % 3 != 0;
    const auto whole_numbers = [&](Index rows) {  // their distances are exact, and often tie
      Matrix matrix(rows, std::ssize(columns));
      for (float& value : matrix.values) value = random.below(seed % 4 == 0 ? 40 : 4);
      return matrix;
    };
    const Matrix examples = whole_numbers(1 + random.below(70));
    const Matrix queries = whole_numbers(1 + random.below(50));
    const Index k = seed % 2 == 0 ? 1 : 1 + random.below(std::min<Index>(examples.rows, 9));
    std::vector<std::vector<Index>> subspaces(1 + random.below(8));
    for (auto& subspace : subspaces) subspace = draw_subspace(columns, 0.4, Random(random.bits()));

    const NeighbourIndex index = index_neighbours(examples, subspaces, k);
    std::vector<int> visits(queries.rows);
    find_neighbours(index, queries, [&](Index query, std::span<const std::int32_t> found) {
      ++visits[query];
      std::vector<std::int32_t> expected;
      for (const auto& subspace : subspaces) {
        const auto own = nearest_by_sorting(examples, queries.row(query), subspace, index.order, k);
        expected.insert(expected.end(), own.begin(), own.end());
      }
      ASSERT_EQ(std::vector(found.begin(), found.end()), expected) << "seed " << seed;
    });
    ASSERT_EQ(visits, std::vector<int>(queries.rows, 1));
  }
}

TEST(Perceptron, ItsGradientIsTheSlopeOfItsLoss) {
  Examples examples = test::clouds(300, 1, 1);
  Random random(2);
  for (Index i = 0; i < examples.count(); ++i) examples.weights.push_back(random.uniform(0.5, 2));
  const Matrix targets = weighted_targets(examples);
  for (const Index hidden : {0, 4}) {
    Perceptron net{.inputs = 6, .hidden = hidden, .outputs = 3};
    for (Index i = 0; i < net.weight_count(); ++i) net.weights.push_back(random.normal());
    std::vector<double> gradient;
    const double loss = net.cross_entropy(examples.features, targets, &gradient);
    for (Index i = 0; i < net.weight_count(); ++i) {
      Perceptron moved = net;
      moved.weights[i] += 1e-6;
      const double rise = moved.cross_entropy(examples.features, targets, nullptr) - loss;
      ASSERT_NEAR(gradient[i], rise / 1e-6, 1e-5) << "weight " << i;
    }
  }
}

TEST(ConjugateGradient, FindsTheFloorOfRosenbrocksValley) {
  ConjugateGradient search(
      [](const std::vector<double>& p, std::vector<double>& gradient) {
        const double off = p[1] - p[0] * p[0];
        gradient = {-400 * p[0] * off - 2 * (1 - p[0]), 200 * off};
        return 100 * off * off + std::pow(1 - p[0], 2);
      },
      {-1.2, 1});
  int steps = 0;
  while (steps < 200 && search.step()) ++steps;
  EXPECT_LT(steps, 200);
  EXPECT_NEAR(search.point()[0], 1, 1e-4);
  EXPECT_NEAR(search.point()[1], 1, 1e-4);
}

TEST(Mlp, LearnsWhatNoPlaneSeparates) {
  const auto exclusive_or = [](std::uint64_t seed) {
    Random random(seed);
    Matrix points(600, 2);
    for (float& value : points.values) value = random.normal(random.chance(0.5) ? 3 : -3);
    ClassLabels labels;
    for (Index i = 0; i < points.rows; ++i) labels.push_back(points(i, 0) * points(i, 1) > 0);
    return test::examples_of(points, labels);
  };
  const LearnerPtr mlp = multilayer_perceptron({});
  mlp->fit(exclusive_or(1), Random(1));
  const Examples unseen = exclusive_or(2);
  EXPECT_GT(test::accuracy(mlp->probabilities(unseen.features), unseen.labels), 0.97);
}

TEST(Mlp, StopsBeforeItLearnsNoiseByHeart) {
  const Examples noise = test::clouds(100, 0, 1);
  const LearnerPtr mlp = multilayer_perceptron({.hidden = 30, .patience = 1000});
  mlp->fit(noise, Random(1));
  EXPECT_LT(std::ranges::max(mlp->probabilities(noise.features).values), 0.95);
}

}  // namespace
}  // namespace dormouse::classical
