#include "core/clock.h"

#include <ctime>

#include "core/random.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(Moment, IsReadWithOrWithoutADate) {
  EXPECT_EQ(parse_moment("07:30"), Moment{27000});
  EXPECT_EQ(parse_moment("2024-02-29 07:30:00"), (Moment{27000, Date{2024, 2, 29}}));
  EXPECT_EQ(format_moment(*parse_moment("2024-12-31T24:00")), "2025-01-01 00:00:00");
  for (const char* wrong : {"2025-02-29T07:00", "2025-13-01T07:00", "2025-03-13", "7"}) {
    EXPECT_FALSE(parse_moment(wrong)) << wrong;
  }
}

TEST(Moment, MovesAsTheCLibrarysCalendarDoes) {
  const Moment start{0, Date{2001, 9, 9}};
  constexpr std::time_t kStart = 999'993'600;
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const std::time_t seconds = random.below(1'800'000'000) - 900'000'000;
    const std::time_t time = kStart + seconds;
    std::tm parts{};
    std::string expected(19, ' ');
    ASSERT_EQ(std::strftime(expected.data(), 20, "%F %T", gmtime_r(&time, &parts)), 19);
    EXPECT_EQ(format_moment(start.after(static_cast<double>(seconds))), expected);
  }
}

}  // namespace
}  // namespace dormouse
