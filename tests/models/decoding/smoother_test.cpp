#include "models/decoding/smoother.h"

#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"
#include "core/random.h"
#include "support/support.h"

namespace dormouse {
namespace {

const Stages kThree = {kWake, kNrem, kRem};

ClassLabels without_short_bouts(ClassLabels labels, double seconds, double epoch_seconds = 2.5) {
  apply_smoother(*make_min_bout(seconds, epoch_seconds), Matrix(std::ssize(labels), 3), labels);
  return labels;
}

SmootherPtr viterbi(const std::string& text) {
  Settings settings(parse_yaml(text, {.source = "model.yaml"}));
  return make_viterbi(settings, kThree);
}

TEST(MinBout, FollowsThePublishedRule) {
  EXPECT_EQ(without_short_bouts({1, 1, 2, 1, 2, 1, 1}, 5), ClassLabels(7, 1));
  EXPECT_EQ(without_short_bouts({1, 1, 2, 1, 2, 2}, 5), (ClassLabels{1, 1, 1, 2, 2, 2}));
  EXPECT_EQ(without_short_bouts({2, 2, 0, 1, 1}, 5), (ClassLabels{2, 2, 0, 1, 1}));
  EXPECT_EQ(without_short_bouts({0, 1, 1, 1, 0}, 5), (ClassLabels{0, 1, 1, 1, 0}));
  // The shortest go first: the lone 1 joins the two pairs of 2 into a bout that is long enough.
  EXPECT_EQ(without_short_bouts({1, 1, 1, 2, 2, 1, 2, 2, 1, 1, 1}, 7.5),
            (ClassLabels{1, 1, 1, 2, 2, 2, 2, 2, 1, 1, 1}));
}

TEST(MinBout, DoesNothingUpToOneEpochOrAcrossUnscoredEpochs) {
  EXPECT_EQ(without_short_bouts({1, 2, 1}, 2.5), (ClassLabels{1, 2, 1}));
  EXPECT_EQ(without_short_bouts({1, 2, 1}, 0), (ClassLabels{1, 2, 1}));
  EXPECT_EQ(without_short_bouts({1, 2, 1}, 5, 4), (ClassLabels{1, 1, 1}));
  const ClassLabels broken = {1, 1, kNoClass, 1, kNoClass, 1, 1};
  EXPECT_EQ(without_short_bouts(broken, 5), broken);
}

TEST(MinBout, LeavesNoShortEnclosedBoutAndKeepsLongOnes) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    ClassLabels before;
    while (before.size() < 40) before.insert(before.end(), 1 + random.below(5), random.below(3));
    const ClassLabels after = without_short_bouts(before, 10);
    const auto bouts = bouts_of(after);
    for (std::size_t i = 1; i + 1 < bouts.size(); ++i) {
      ASSERT_TRUE(bouts[i].length >= 4 || after[bouts[i - 1].first] != after[bouts[i + 1].first]);
    }
    for (const Bout& bout : bouts_of(before)) {
      if (bout.length < 4) continue;
      for (Index i = bout.first; i < bout.end(); ++i) ASSERT_EQ(after[i], before[i]);
    }
  }
}

TEST(ViterbiSmoother, FindsTheBestAllowedPathAsBruteForceDoes) {
  constexpr int kLength = 6;
  const SmootherPtr smoother = viterbi("{}");
  Random random(5);
  for (int trial = 0; trial < 40; ++trial) {
    Matrix probabilities(kLength, 3);
    for (float& p : probabilities.values) p = static_cast<float>(std::pow(random.uniform(), 3));
    ClassLabels best;
    double best_product = 0;
    for (int code = 0; code < 729; ++code) {
      ClassLabels path;
      double product = 1;
      for (int step = 0, rest = code; step < kLength; ++step, rest /= 3) {
        const int state = rest % 3;
        const bool forbidden =
            step > 0 && ((path.back() == 0 && state == 2) || (path.back() == 2 && state == 1));
        product *= forbidden ? 0 : probabilities(step, state);
        path.push_back(state);
      }
      if (product > best_product) std::tie(best, best_product) = std::pair(path, product);
    }
    ASSERT_EQ(smoother->smooth({}, probabilities), best);
  }
}

TEST(ViterbiSmoother, HoldsAgainstCertaintyAndTakesOtherRules) {
  Matrix certain(2, 3);
  certain(0, 0) = certain(1, 2) = 1;
  EXPECT_NE(viterbi("{}")->smooth({}, certain), (ClassLabels{0, 2}));
  EXPECT_EQ(viterbi("forbid: [REM to NREM]")->smooth({}, certain), (ClassLabels{0, 2}));
  EXPECT_TRUE(test::refused([] { viterbi("forbid: [Wake-REM]"); }, {"model.yaml:1", "A to B"}));
}

}  // namespace
}  // namespace dormouse
