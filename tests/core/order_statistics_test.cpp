#include "core/order_statistics.h"

#include <algorithm>
#include <cmath>

#include "core/random.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(OrderStatistics, InterpolatesAsNumPyDoes) {
  std::vector<double> values = {7, 1, 10, 4};
  EXPECT_DOUBLE_EQ(quantile(values, 0.5), 5.5);
  EXPECT_DOUBLE_EQ(quantile(values, 0.25), 3.25);
  EXPECT_DOUBLE_EQ(quantile(values, 1), 10);
  EXPECT_EQ(upper_median(values), 7);
}

TEST(OrderStatistics, PicksWhatSortingWould) {
  Random random(1);
  for (int count = 1; count < 60; ++count) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.below(20));
    std::vector<float> sorted = values;
    std::ranges::sort(sorted);
    for (const double share : {0.0, random.uniform(), 1.0}) {
      const auto lower = static_cast<int>(std::floor(share * (count - 1)));
      const int upper = std::min(count - 1, static_cast<int>(std::floor(share * count)));
      EXPECT_EQ(quantile(values, share, Between::Lower), sorted[lower]);
      EXPECT_EQ(quantile(values, share, Between::Upper), sorted[upper]);
    }
  }
}

TEST(OrderStatistics, TiesShareTheirMeanRank) {
  EXPECT_EQ(ranks_of(std::vector<double>{5, 1, 5, 9}), (std::vector<double>{2.5, 1, 2.5, 4}));
}

}  // namespace
}  // namespace dormouse
