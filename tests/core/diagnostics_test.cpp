#include "core/diagnostics.h"

#include <thread>

#include "core/parallel.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(Diagnostics, AWarningReachesEveryScopeAndIsPrintedOnce) {
  const test::CapturedLog log;
  const DiagnosticScope outer;
  for (int repeat = 0; repeat < 2; ++repeat) {
    const DiagnosticScope inner("m1");
    warn("some-code", {Bout{3, 2}}, "{} things", 2);
    EXPECT_EQ(inner.warnings(), (Warnings{{"some-code", "2 things", "m1", {{3, 2}}}}));
  }
  EXPECT_EQ(outer.warnings(), (Warnings{{"some-code", "2 things", "m1", {{3, 2}}}}));
  EXPECT_EQ(log.text(), "warning: 2 things [some-code]\n");
}

TEST(Diagnostics, ParallelLoopsReportToTheirCallerInAFixedOrder) {
  const test::CapturedLog log;
  const DiagnosticScope scope;
  parallel_for(50, [](Index i) { warn("some-code", "{:02}", 49 - i); });
  const Warnings warnings = scope.warnings();
  ASSERT_EQ(warnings.size(), 50);
  for (Index i = 0; i < 50; ++i) EXPECT_EQ(warnings[i].message, fmt::format("{:02}", i));
}

TEST(Diagnostics, AnotherThreadsWarningsStayItsOwn) {
  const test::CapturedLog log;
  const DiagnosticScope scope;
  std::thread([] { warn("some-code", "elsewhere"); }).join();
  EXPECT_TRUE(scope.warnings().empty());
}

TEST(Diagnostics, AQuietScopeDropsAllAndARecalledWarningIsNotPrinted) {
  const test::CapturedLog log;
  const DiagnosticScope scope;
  {
    const auto quiet = DiagnosticScope::quiet();
    note("dropped");
    warn("some-code", "dropped");
  }
  recall_warnings({{"some-code", "earlier"}});
  EXPECT_EQ(scope.warnings(), (Warnings{{"some-code", "earlier"}}));
  EXPECT_EQ(log.text(), "");
}

}  // namespace
}  // namespace dormouse
