#include <cmath>
#include <complex>
#include <numbers>

#include "core/random.h"
#include "dsp/tapers.h"
#include "features/observations.h"
#include "support/support.h"

namespace dormouse {
namespace {

ExtractorPtr python_extractor(double epoch_seconds) {
  return make_extractor(Settings(parse_yaml("kind: accusleepy", {})), epoch_seconds);
}

TEST(AccuSleePyFeatures, TheHeightOfTheImageFollowsTheRate) {
  const auto height = [](double rate, double seconds) {
    const auto extractor = python_extractor(seconds);
    const ChannelPtr channel = memory_channel({.rate = rate}, std::vector<float>(100));
    const FeatureLayout layout = extractor->layout(extractor->prepare({"", channel, {}, channel}));
    return layout.image_width() - layout.blank_columns;
  };
  for (const auto& [rate, short_epochs, ten_seconds] :
       {std::tuple{128, 184, 184}, {1000, 184, 185}, {400, 185, 184}, {992, 185, 185}}) {
    EXPECT_EQ(height(rate, 2.5), short_epochs) << rate;
    EXPECT_EQ(height(rate, 10), ten_seconds) << rate;
  }
  EXPECT_TRUE(test::refused([&] { height(100, 4); }, {"at least 100.25 Hz"}));
}

TEST(AccuSleePyFeatures, AnEpochOfNoWholeLengthIsInterpolatedAndTheEndsAreMirrored) {
  // 2.5 s at 151 Hz is 377.5 samples, which become 378. A window is 756, in a transform of 1024.
  Random random(1);
  std::vector<float> given(3775);
  for (float& value : given) value = random.normal(0, 50);
  const ChannelPtr noise = memory_channel({.rate = 151}, given);
  const auto sample = [&](Index i) {
    const double place = (i < 0 ? -1 - i : std::min(i, 2 * 3780 - 1 - i)) * 3774.0 / 3779;
    const Index left = std::min<Index>(place, 3773);
    return given[left] + (place - left) * (given[left + 1] - given[left]);
  };
  const Matrix tapers = dpss_tapers(756, 2, 3);
  const Matrix features =
      read_all(*observe({"", noise, {}, noise})->features(*python_extractor(2.5)));
  ASSERT_EQ(features.rows, 10);
  for (const Index epoch : {0, 4, 9}) {
    for (const auto& [column, bin] : {std::pair{0, 0}, {35, 47}, {99, 134}}) {
      double power = 0;
      for (Index k = 0; k < 3; ++k) {
        std::complex<double> sum;
        for (Index i = 0; i < 756; ++i) {
          sum += tapers(k, i) * sample(378 * epoch - 189 + i) *
                 std::polar(1.0, 2 * std::numbers::pi * bin * i / 1024);
        }
        power += std::norm(sum) / 3 / 151.2 * (bin == 0 ? 1 : 2);
      }
      EXPECT_NEAR(features(epoch, column), std::log(power), 1e-3) << epoch << ", " << column;
    }
  }
}

}  // namespace
}  // namespace dormouse
