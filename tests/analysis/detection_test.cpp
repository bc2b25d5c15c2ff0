#include "analysis/detection.h"

#include "support/support.h"

namespace dormouse {
namespace {

std::vector<Stage> stages_by_initials(std::string_view initials) {
  std::vector<Stage> stages;
  for (const char initial : initials)
    stages.push_back(initial == 'R' ? kRem : initial == 'N' ? kNrem : kUnscored);
  return stages;
}

TEST(Detections, CountsBoutsThatStartInViewAndAnswersThatTouchNone) {
  Detections rem;
  rem.add(stages_by_initials("RRNNRRRNNRRNNNN.RRNRRNRR"),
          stages_by_initials("RRNRRNNNNNNNRRNNRRNNRN.R"), kRem);
  EXPECT_EQ(rem.bouts, 3);
  EXPECT_EQ(rem.delays, (std::vector<double>{1, 2}));
  EXPECT_EQ(rem.false_alarms, 1);
  EXPECT_EQ(rem.epochs, 22);
}

}  // namespace
}  // namespace dormouse
