#include "data/joining/timeline.h"

#include <cmath>

#include "core/diagnostics.h"
#include "core/random.h"
#include "data/joining/file_lists.h"
#include "support/support.h"

namespace dormouse {
namespace {

using Onsets = std::vector<double>;

TimedPart hour_from(const std::string& name, const char* start) {
  return {name, parse_moment(start), 3600};
}

TEST(Timeline, FindsAnyShuffledScheduleAgainFromItsDates) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const Moment start{static_cast<double>(random.below(86400)), Date{2024, 12, 30}};
    std::vector<std::pair<TimedPart, double>> parts;
    double onset = 0;
    for (int i = 0; i < 20; ++i) {
      const auto seconds = static_cast<double>(1 + random.below(100000));
      parts.push_back({{std::to_string(random.bits()), start.after(onset), seconds}, onset});
      onset += seconds + static_cast<double>(random.chance(0.3) ? 1 + random.below(200000) : 0);
    }
    random.shuffle(parts);
    std::vector<TimedPart> given;
    Onsets expected;
    for (const auto& [part, true_onset] : parts) {
      given.push_back(part);
      expected.push_back(true_onset);
    }
    const Timeline timeline = lay_out_parts(given);
    EXPECT_EQ(timeline.onsets, expected);
    EXPECT_EQ(timeline.start, start);
  }
}

TEST(Timeline, WithoutDatesTheDaysFollowFromTheNamesAndTheClock) {
  EXPECT_EQ(lay_out_parts({hour_from("h10", "00:30"), hour_from("h9", "23:00")}).onsets,
            (Onsets{5400, 0}));
  EXPECT_EQ(lay_out_parts({hour_from("d1", "09:00"), hour_from("d2", "07:00")}).onsets,
            (Onsets{0, 22 * 3600}));
  EXPECT_EQ(
      lay_out_parts({hour_from("a", "00:00"), hour_from("b", "22:00"), hour_from("c", "23:00")})
          .onsets,
      (Onsets{7200, 0, 3600}));
}

TEST(Timeline, WithoutTimesTheNamesDecideAndDoubtIsWarnedOf) {
  const test::CapturedLog log;
  const DiagnosticScope scope;
  EXPECT_EQ(lay_out_parts({{"m10", {}, 5}, {"m2", {}, 7}, {"m1", {}, 3}}).onsets,
            (Onsets{10, 3, 0}));
  EXPECT_TRUE(scope.warnings().empty());
  EXPECT_EQ(lay_out_parts({hour_from("b", "07:00"), hour_from("a", "07:00")}).onsets,
            (Onsets{3600, 0}));
  EXPECT_EQ(scope.warnings().at(0).code, "assumed-order");
}

TEST(Timeline, RoundedStartsMakeNoGapButCannotDrift) {
  std::vector<TimedPart> parts;
  parts.reserve(100);
  for (int i = 0; i < 100; ++i) {
    parts.push_back(
        {std::to_string(i), Moment{0, Date{2025, 1, 2}}.after(std::floor(i * 600.4)), 600.4});
  }
  EXPECT_NEAR(lay_out_parts(parts).seconds, 60040, 1e-6);
  for (TimedPart& part : parts) part.seconds = 600;
  EXPECT_NEAR(lay_out_parts(parts).onsets.back(), 99 * 600.4, 2);
}

TEST(Timeline, OverlapsAndWrongYearsAreRefusedByName) {
  const auto refuses = [](const char* a, const char* b, const std::vector<std::string>& words) {
    return test::refused([&] { lay_out_parts({hour_from("a.edf", a), hour_from("b.edf", b)}); },
                         words);
  };
  EXPECT_TRUE(
      refuses("2025-03-13T07:00", "2025-03-13T07:50", {"a.edf and b.edf overlap by 600 s"}));
  EXPECT_TRUE(refuses("2025-03-13T07:00", "2025-03-13T07:00", {"overlap by 3600 s"}));
  EXPECT_TRUE(refuses("23:30", "00:10", {"overlap by 1200 s"}));
  EXPECT_TRUE(refuses("2025-03-13T07:00", "2026-03-13T08:00", {"b.edf starts 365 days after"}));
}

TEST(Timeline, TheHourOfSummerTimeIsNoGapAndNoOverlap) {
  const test::CapturedLog log;
  EXPECT_EQ(lay_out_parts({hour_from("a", "2025-03-30T01:00"), hour_from("b", "2025-03-30T03:00")})
                .seconds,
            7200);
  EXPECT_EQ(lay_out_parts({hour_from("b", "2025-10-26T02:00"), hour_from("a", "2025-10-26T02:00")})
                .onsets,
            (Onsets{3600, 0}));
  EXPECT_EQ(lay_out_parts({hour_from("a", "2025-03-29T01:00"), hour_from("b", "2025-03-29T03:00")})
                .seconds,
            10800);
  EXPECT_TRUE(test::mentions(log.text(), {"[clock-change]"}));
}

TEST(Timeline, APartialLastEpochOfLabelsIsNoOverlap) {
  EXPECT_EQ(lay_out_parts({{"a", Moment{0}, 3604, 4}, {"b", Moment{3602}, 3604, 4}}).onsets,
            (Onsets{0, 3602}));
}

TEST(FileLists, OnlyTheStarIsSpecial) {
  const test::TemporaryFolder folder;
  for (const char* name :
       {"[m1]/h10.edf", "[m1]/h9.edf", "[m1]/.h1.edf", "[m1]/h1.tsv", "[m1]/h9.kept-1.edf"})
    folder.write(name, "");
  EXPECT_EQ(expand_pattern(folder / "[m1]/*.edf"),
            (std::vector{folder / "[m1]/h9.edf", folder / "[m1]/h10.edf"}));
  EXPECT_TRUE(expand_pattern(folder / "[m1]/h?.*").empty());
}

}  // namespace
}  // namespace dormouse
