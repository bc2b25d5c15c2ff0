#include "models/decoding/rem_checks.h"

#include "support/support.h"

namespace dormouse {
namespace {

/// Returns what is said of ten rounds of these bouts.
std::string said_of_rounds(const std::vector<std::pair<Stage, int>>& bouts) {
  std::vector<Stage> stages;
  for (int round = 0; round < 10; ++round) {
    for (const auto& [stage, length] : bouts) stages.insert(stages.end(), length, stage);
  }
  const test::CapturedLog log;
  warn_of_unlikely_rem(stages, "m1");
  return log.text();
}

TEST(RemChecks, TooMuchRemOrRemOutOfWakeIsWarnedOf) {
  EXPECT_EQ(said_of_rounds({{kWake, 50}, {kNrem, 45}, {kRem, 5}}), "");
  EXPECT_TRUE(test::mentions(said_of_rounds({{kWake, 50}, {kNrem, 30}, {kRem, 20}}), {"40%"}));
  EXPECT_TRUE(test::mentions(said_of_rounds({{kNrem, 45}, {kWake, 50}, {kRem, 5}}),
                             {"10 of its 10 bouts"}));
}

}  // namespace
}  // namespace dormouse
