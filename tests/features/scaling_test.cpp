#include "features/scaling.h"

#include <numeric>

#include "core/random.h"
#include "dsp/scipy_values.h"
#include "features/windows.h"

namespace dormouse {
namespace {

using Floats = std::vector<float>;
using test::all_near;

/// One frame to an epoch, unless said otherwise, and an image of the columns in their order.
FeaturesPtr table(Index columns, Floats values, std::vector<Fault> faults = {}, Index frames = 1) {
  FeatureLayout layout{.frames_per_epoch = frames,
                       .columns = std::vector<FeatureColumn>(columns),
                       .image_columns = std::vector<int>(columns)};
  std::iota(layout.image_columns.begin(), layout.image_columns.end(), 0);
  Matrix matrix(std::ssize(values) / columns, columns);
  matrix.values = std::move(values);
  return memory_features(layout, matrix, std::move(faults));
}

constexpr Fault kSound = Fault::None;
constexpr Fault kFlat = Fault::FlatEeg;

TEST(Scaling, StandardAndRobustLeaveOutFaultsAndSpareConstantColumns) {
  const auto features =
      table(2, {1, 0.1, 99, 99, 2, 0.1, 4, 0.1, 9, 0.1}, {kSound, kFlat, kSound, kSound, kSound});
  EXPECT_EQ(standard_scaling(*features), (Scaling{{4, 0.1}, {std::sqrt(9.5F), 1}}));
  EXPECT_EQ(robust_scaling(*features), (Scaling{{3, 0.1}, {5.25 - 1.75, 1}}));
  EXPECT_TRUE(test::refused([] { robust_scaling(*table(1, {1}, {kFlat})); }, {"every epoch"}));
}

TEST(Scaling, MixtureFollowsItsFormulaAndPoolsRecordings) {
  ClassMoments moments(3, 1);
  moments.add(*table(1, {0, 10, 50, 77}, {kSound, kSound, kSound, kFlat}), {0, 1, kNoClass, 1});
  moments.add(*table(1, {2, 14}), {0, 1});
  EXPECT_EQ(moments.epochs(), (std::vector<Index>{2, 2, 0}));
  // Means 1 and 12, variances 1 and 4.
  const Scaling scaling = moments.mixture(std::vector{0.75, 0.25, 0.0});
  EXPECT_FLOAT_EQ(scaling.centre[0], 3.75);
  EXPECT_FLOAT_EQ(scaling.scale[0], std::sqrt(0.75 * (1 + 2.75 * 2.75) + 0.25 * (4 + 8.25 * 8.25)));
}

TEST(Scaling, MixtureWithTheRecordingsOwnBalanceIsStandard) {
  constexpr Index kEpochs = 3000, kFrames = 16;  // more than one block
  Random random(1);
  Floats values;
  ClassLabels labels;
  std::vector<double> shares(3);
  for (Index epoch = 0; epoch < kEpochs; ++epoch) {
    labels.push_back(static_cast<int>(random.below(3)));
    shares[labels.back()] += 1.0 / kEpochs;
    for (Index i = 0; i < 2 * kFrames; ++i) values.push_back(random.normal(1e4 + labels.back()));
  }
  const auto features = table(2, values, {}, kFrames);
  ClassMoments moments(3, 2);
  moments.add(*features, labels);
  const Scaling standard = standard_scaling(*features);
  EXPECT_TRUE(all_near(moments.mixture(shares).centre, standard.centre, 1e-3));
  EXPECT_TRUE(all_near(moments.mixture(shares).scale, standard.scale, 1e-6));
  EXPECT_NEAR(standard.scale[0], std::sqrt(1 + 2.0 / 3), 0.02);
}

TEST(Standardized, AFaultyEpochTakesTheNearestSoundOne) {
  const auto view = standardized(table(1, {0, 3, 0, 0, 0, 7, 9, 0},
                                       {kFlat, kSound, kFlat, kFlat, kFlat, kSound, kSound, kFlat}),
                                 {{1}, {2}});
  EXPECT_EQ(read_all(*view).values, (Floats{1, 1, 1, 1, 3, 3, 4, 4}));
  Floats part(2);
  view->read(3, part);
  EXPECT_EQ(part, (Floats{1, 3}));
  EXPECT_EQ(view->faults()[0], kFlat);
}

TEST(Windows, EndsRepeatOrWrap) {
  const auto features = table(1, {1, 2, 3, 4, 5, 6}, {}, 2);
  Floats image(12);
  read_windows(*features, {.epochs = 5}, 0, 2, image);
  EXPECT_EQ(image, (Floats{1, 2, 1, 2, 1, 2, 3, 4, 5, 6, 5, 6}));
  read_windows(*features, {.epochs = 5, .ends = WindowSpec::Ends::Wrap}, 0, 2, image);
  EXPECT_EQ(image, (Floats{3, 4, 5, 6, 1, 2, 3, 4, 5, 6, 1, 2}));
}

TEST(Windows, ImagesRepeatColumnsClipAndRoundToEightBits) {
  const FeatureLayout layout{.columns = std::vector<FeatureColumn>(2), .image_columns = {0, 1, 1}};
  const Floats values{-9, 0, 1, 9};
  Floats image(6);
  to_image(layout, {.clip = 4.5}, values, image);
  EXPECT_EQ(image, (Floats{-4.5, 0, 0, 1, 4.5, 4.5}));
  to_image(layout, {.clip = 4.5, .eight_bit = true}, values, image);
  EXPECT_EQ(image, (Floats{0, 128, 128, 156, 255, 255}));
}

}  // namespace
}  // namespace dormouse
