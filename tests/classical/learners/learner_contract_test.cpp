// What every supervised classifier must do, awkward data and damaged files included.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "classical/learners/learners.h"
#include "core/error.h"
#include "core/parallel.h"
#include "support/support.h"
#include "toy_examples.h"

namespace dormouse::classical {
namespace {

constexpr Subspaces kHalves{.members = 15, .fraction = 0.5};
constexpr float kNotANumber = std::numeric_limits<float>::quiet_NaN();

const std::map<std::string, LearnerPtr (*)()> kMakers = {
    {"lda", linear_discriminant},
    {"bayes", naive_bayes},
    {"svm", [] { return linear_svm(1); }},
    {"logistic", [] { return logistic_regression(1); }},
    {"mlp", [] { return multilayer_perceptron({}); }},
    {"knn", [] { return nearest_neighbours(3); }},
    {"knn_subspace", [] { return nearest_neighbours(1, kHalves); }},
    {"tree", [] { return decision_trees({}); }},
    {"tree_bag", [] { return decision_trees({.subspaces = {.members = 15}, .bootstrap = true}); }},
    {"tree_subspace", [] { return decision_trees({.subspaces = kHalves}); }},
};

testing::AssertionResult are_probabilities(const Matrix& matrix) {
  for (Index i = 0; i < matrix.rows; ++i) {
    const auto row = matrix.row(i);
    const double sum = std::accumulate(row.begin(), row.end(), 0.0);
    if (!(std::abs(sum - 1) < 1e-5) || std::ranges::min(row) < 0) {
      return testing::AssertionFailure() << "row " << i << " sums to " << sum;
    }
  }
  return testing::AssertionSuccess();
}

LearnerPtr fitted(const std::string& kind, const Examples& examples) {
  LearnerPtr learner = kMakers.at(kind)();
  learner->fit(examples, Random(1));
  return learner;
}

class EachLearner : public testing::TestWithParam<std::string> {
 protected:
  Matrix answers() const { return fitted(GetParam(), examples)->probabilities(unseen.features); }

  test::CapturedLog log;
  Examples examples = test::clouds(200, 3, 1);
  Examples unseen = test::clouds(203, 3, 2);
};

TEST_P(EachLearner, LearnsInSilenceAndAlikeOnAnyThreads) {
  testing::internal::CaptureStdout();
  const Matrix first = answers();
  EXPECT_EQ(testing::internal::GetCapturedStdout() + log.text(), "");
  EXPECT_TRUE(are_probabilities(first));
  EXPECT_GT(test::accuracy(first, unseen.labels), 0.92);
  parallel_for(4, [&](Index /*copy*/) { EXPECT_EQ(answers(), first); });
}

TEST_P(EachLearner, IgnoresTheUnitsOfItsFeatures) {
  const Matrix before = answers();
  for (Matrix* features : {&examples.features, &unseen.features}) {
    for (Index i = 0; i < features->rows; ++i) (*features)(i, 1) *= 1024;
  }
  EXPECT_EQ(answers(), before);
}

TEST_P(EachLearner, AHeavierClassIsChosenMoreOften) {
  examples = test::clouds(600, 0.7, 1);
  unseen = test::clouds(600, 0.7, 2);
  const ClassLabels all_rem(unseen.count(), 2);
  const double before = test::accuracy(answers(), all_rem);
  for (const int label : examples.labels) examples.weights.push_back(label == 2 ? 4.3 : 0.6);
  EXPECT_GT(test::accuracy(answers(), all_rem), before + 0.03);
}

TEST_P(EachLearner, LeavesOutAConstantFeature) {
  for (Index i = 0; i < examples.count(); ++i) examples.features(i, 4) = 0.1;
  const Matrix before = answers();
  EXPECT_TRUE(test::mentions(log.text(), {"constant", "'x4'"}));
  for (Index i = 0; i < unseen.count(); ++i) unseen.features(i, 4) = 1000;
  EXPECT_EQ(answers(), before);

  std::ranges::fill(examples.features.values, 0);
  EXPECT_TRUE(test::refused([&] { answers(); }, {"every feature is constant"}));
}

TEST_P(EachLearner, NeverNamesAClassWithoutExamples) {
  for (const int label : examples.labels) examples.weights.push_back(label == 1 ? 0 : 1);
  const Matrix found = answers();
  EXPECT_TRUE(are_probabilities(found));
  for (Index i = 0; i < found.rows; ++i) ASSERT_EQ(found(i, 1), 0);
  EXPECT_GT(test::accuracy(found, unseen.labels), 0.55);

  std::ranges::fill(examples.labels, 0);
  EXPECT_TRUE(test::refused([&] { answers(); }, {"at least two stages"}));
}

TEST_P(EachLearner, WarnsOfAClassWithOneExample) {
  examples.weights.assign(examples.count(), 0);
  examples.weights[0] = examples.weights[2] = examples.weights[4] = 1;
  EXPECT_TRUE(are_probabilities(answers()));
  EXPECT_TRUE(test::mentions(log.text(), {"only one Wake", "only one REM"}));
}

TEST_P(EachLearner, WarnsOfRepeatedEpochs) {
  // Seven rows, over and over, each under every label.
  for (Index i = 7; i < examples.count(); ++i) {
    std::ranges::copy(examples.features.row(i % 7), examples.features.row(i).begin());
  }
  EXPECT_TRUE(are_probabilities(answers()));
  EXPECT_TRUE(test::mentions(log.text(), {"193 of 200", "repeat"}));
}

TEST_P(EachLearner, AnswersWildValuesButDoesNotLearnFromThem) {
  unseen.features(0, 0) = std::numeric_limits<float>::max();
  unseen.features(1, 5) = -std::numeric_limits<float>::infinity();
  unseen.features(2, 2) = kNotANumber;
  EXPECT_TRUE(are_probabilities(answers()));
  for (const float wild : {1e30F, kNotANumber}) {
    examples.features(9, 3) = wild;
    EXPECT_TRUE(test::refused([&] { answers(); }, {"'x3'", "must lie within"}));
  }
}

/// A copy of `store` with `change` applied to each entry in turn.
Store altered(const Store& store, const std::function<void(Store::Entry&)>& change) {
  using enum Store::Entry::Type;
  Store copy("model.h5");
  for (auto [name, entry] : store.entries()) {
    change(entry);
    if (entry.type == Floats) copy.put_floats(name, entry.floats, entry.shape);
    if (entry.type == Doubles) copy.put_doubles(name, entry.doubles, entry.shape);
    if (entry.type == Integers) copy.put_integers(name, entry.integers, entry.shape);
  }
  for (const auto& [name, group] : store.groups()) copy.add_group(name) = altered(group, change);
  return copy;
}

template <typename Value>
void spoil(std::vector<Value>& values, Value bad, Random& random, std::vector<Index>& shape) {
  if (values.empty()) return;
  if (random.chance(0.2)) {
    values.pop_back();
    shape.clear();
  } else {
    values[random.below(std::ssize(values))] = bad;
  }
}

TEST_P(EachLearner, LoadsWhatItSavedAndSurvivesDamage) {
  Store store("model.h5");
  fitted(GetParam(), examples)->save(store);
  const auto reloaded = [&](const Store& from, Index columns = 6, Index classes = 3) {
    const LearnerPtr learner = kMakers.at(GetParam())();
    learner->load(from, columns, classes);
    return learner->probabilities(unseen.features);
  };
  EXPECT_EQ(reloaded(store), answers());
  EXPECT_TRUE(test::refused([&] { reloaded(store, 5); }, {"model.h5", "'columns'"}));
  EXPECT_TRUE(test::refused([&] { reloaded(store, 6, 2); }, {"model.h5", "'classes'"}));

  Random random(1);
  int refusals = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const double bad = std::vector<double>{kNotANumber, 0, -1, 1e14, 1e300, 1e-300}[trial % 6];
    const Store damaged = altered(store, [&](Store::Entry& entry) {
      if (!random.chance(0.2)) return;
      spoil(entry.floats, static_cast<float>(bad), random, entry.shape);
      spoil(entry.doubles, bad, random, entry.shape);
      spoil(entry.integers, random.below(12) - 3, random, entry.shape);
    });
    try {
      ASSERT_TRUE(are_probabilities(reloaded(damaged))) << "trial " << trial;
    } catch (const InputError&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 50);
}

std::vector<std::string> kinds() {
  std::vector<std::string> names;
  names.reserve(kMakers.size());
  for (const auto& [name, maker] : kMakers) names.push_back(name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Kinds, EachLearner, testing::ValuesIn(kinds()),
                         [](const auto& test) { return test.param; });

TEST(Learners, AWeightCountsAsSoManyCopies) {
  const test::CapturedLog quiet;
  Examples weighted = test::clouds(90, 1, 1);
  Examples copied = weighted;
  for (Index i = 0; i < weighted.count(); ++i) {
    weighted.weights.push_back(1 + i % 3);
    for (Index copy = 0; copy < i % 3; ++copy, ++copied.features.rows) {
      for (const float value : weighted.features.row(i)) copied.features.values.push_back(value);
      copied.labels.push_back(weighted.labels[i]);
    }
  }
  for (const char* kind : {"lda", "bayes", "svm", "logistic"}) {
    const auto a = fitted(kind, weighted)->probabilities(weighted.features).values;
    const auto b = fitted(kind, copied)->probabilities(weighted.features).values;
    for (std::size_t i = 0; i < a.size(); ++i) ASSERT_NEAR(a[i], b[i], 1e-4) << kind;
  }
}

TEST(Lda, RegularizesASingularCovariance) {
  const test::CapturedLog log;
  Examples examples = test::clouds(200, 3, 1);
  Matrix& features = examples.features;
  for (Index i = 0; i < features.rows; ++i) features(i, 5) = features(i, 0) - 2 * features(i, 1);
  EXPECT_GT(test::accuracy(fitted("lda", examples)->probabilities(features), examples.labels),
            0.95);
  EXPECT_TRUE(test::mentions(log.text(), {"singular", "regularized"}));
}

TEST(Bayes, AClassWithNoSpreadIsNotRuledOutByASmallDifference) {
  const test::CapturedLog log;
  Examples examples = test::clouds(200, 3, 1);
  const Matrix before = examples.features;
  for (Index i = 4; i < examples.count(); i += 5) examples.features(i, 0) = 0;
  EXPECT_GT(test::accuracy(fitted("bayes", examples)->probabilities(before), examples.labels),
            0.95);
  EXPECT_TRUE(test::mentions(log.text(), {"'x0' does not vary within REM"}));
}

TEST(Knn, RefusesMoreNeighboursThanExamples) {
  EXPECT_TRUE(test::refused([] { nearest_neighbours(11)->fit(test::clouds(10, 1, 1), Random(1)); },
                            {"`k` is 11", "only 10"}));
}

}  // namespace
}  // namespace dormouse::classical
