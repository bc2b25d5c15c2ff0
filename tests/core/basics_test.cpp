#include <cmath>

#include "core/clock.h"
#include "core/error.h"
#include "core/hypnogram.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/signal.h"
#include "core/text.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(Stage, UsualSpellingsMatchAndDigitsNever) {
  EXPECT_EQ(find_stage(" Non REM "), kNrem);
  EXPECT_EQ(find_stage("pre-REM"), kPreRem);
  EXPECT_EQ(find_stage("cataplexy", {Stage("Cataplexy")}), Stage("Cataplexy"));
  EXPECT_FALSE(find_stage("1"));
  EXPECT_FALSE(define_stage("=SUM(A1)"));
  EXPECT_EQ(distinct_stages({Stage("Doze"), kRem, kUnscored, kWake, kRem}),
            (Stages{kWake, kRem, Stage("Doze")}));
}

TEST(Hypnogram, FlaggedAndAutomaticEpochsAreNotTrusted) {
  const Hypnogram hypnogram{.epoch_seconds = 4,
                            .stages = {kWake, kNrem, kRem},
                            .manual = {true, false, true},
                            .flagged = {false, false, true}};
  EXPECT_EQ(trusted_stages(hypnogram), (Stages{kWake, kUnscored, kUnscored}));
  EXPECT_EQ(slice(hypnogram, 2, 2).stages, (Stages{kRem, kUnscored}));
}

TEST(Signal, PaddingFollowsEachEdgeRule) {
  const auto channel = memory_channel({.rate = 1}, {1, 2, 4});
  const auto padded = [&](Edge edge) {
    std::vector<float> out(7);
    read_padded(*channel, -2, out, edge);
    return out;
  };
  EXPECT_EQ(padded(Edge::Zero), (std::vector<float>{0, 0, 1, 2, 4, 0, 0}));
  EXPECT_EQ(padded(Edge::Hold), (std::vector<float>{1, 1, 1, 2, 4, 4, 4}));
  EXPECT_EQ(padded(Edge::Mirror), (std::vector<float>{4, 2, 1, 2, 4, 2, 1}));
  EXPECT_EQ(padded(Edge::Odd), (std::vector<float>{-2, 0, 1, 2, 4, 6, 7}));
}

TEST(Clock, LightPeriodMaySpanMidnight) {
  const auto reversed = parse_light_period("19:00-07:00").value();
  EXPECT_TRUE(reversed.is_light(parse_moment("2025-01-31T23:30:00")->clock_seconds));
  EXPECT_FALSE(reversed.is_light(kSecondsPerDay + 7 * 3600));
  EXPECT_FALSE(parse_clock_time("25:00"));
}

TEST(Random, StreamsRepeatAndIgnoreEarlierDraws) {
  Random used(7);
  used.bits();
  EXPECT_EQ(used.stream("a", 1).bits(), Random(7).stream("a", 1).bits());
  EXPECT_NE(used.stream("a", 1).bits(), used.stream("a", 2).bits());
  EXPECT_NE(used.stream("a").bits(), used.stream("b").bits());
}

TEST(Random, DistributionsHaveTheirMoments) {
  Random random(1);
  constexpr int kDraws = 40000;
  const std::vector<double> weights = {1, 0, 3};
  double sum = 0;
  double squares = 0;
  std::vector<int> picks(3);
  for (int i = 0; i < kDraws; ++i) {
    const double x = random.normal(2, 3);
    sum += x;
    squares += (x - 2) * (x - 2);
    ++picks[random.pick(weights)];
  }
  EXPECT_NEAR(sum / kDraws, 2, 0.05);
  EXPECT_NEAR(std::sqrt(squares / kDraws), 3, 0.05);
  EXPECT_EQ(picks[1], 0);
  EXPECT_NEAR(picks[2], 0.75 * kDraws, 0.01 * kDraws);
}

TEST(Parallel, CoversEveryIndexAndPassesOnTheFirstFailure) {
  std::vector<int> visits(103);
  parallel_blocks(103, 10, [&](Index first, Index count) {
    for (Index i = first; i < first + count; ++i) ++visits[i];
  });
  EXPECT_EQ(visits, std::vector<int>(103, 1));
  const auto fail_from_five = [](Index i) {
    if (i >= 5) refuse("item {}.", i);
  };
  EXPECT_TRUE(test::refused([&] { parallel_for(50, fail_from_five); }, {"item 5."}));
}

TEST(Text, NamesCannotLeaveTheirFolder) {
  EXPECT_EQ(file_name_for("../../etc/passwd"), "_._.._etc_passwd");
  EXPECT_EQ(file_name_for("m1-day 2"), "m1-day_2");
}

}  // namespace
}  // namespace dormouse
