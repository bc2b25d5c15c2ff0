#include "core/text.h"
#include "features/examples.h"
#include "features/scaling.h"
#include "io/labels/hypnogram_file.h"
#include "io/matlab/accusleep.h"
#include "io/recordings/recording_file.h"

namespace dormouse {
namespace {

using namespace test;
using RealMouse = RealData;

TEST_F(RealMouse, FeaturesAndCalibrationMatchTheReference) {
  const auto features = observe(open_recording(data("real-mouse/mouse.edf"), {}))
                            ->features(*extractor_from("{resample: pick}", 4));
  std::vector<float> expected;
  std::istringstream lines(file_content(data("real-mouse/expected/features.csv")));
  for (std::string line; std::getline(lines, line);) {
    for (const std::string& field : split(line, ',')) expected.push_back(std::stof(field));
  }
  EXPECT_TRUE(all_near(read_all(*features).values, expected, 0.01));

  ClassLabels labels;
  for (const Stage stage : read_hypnogram(data("real-mouse/mouse_events.tsv"), {}).stages) {
    labels.push_back(class_of(stage, {kRem, kWake, kNrem}));
  }
  ClassMoments moments(3, 177);
  moments.add(*features, labels);
  const Scaling scaling = moments.mixture(std::vector{0.10, 0.35, 0.55});
  const auto reference = read_accusleep_calibration(data("real-mouse/matlab/calibration.mat"));
  EXPECT_TRUE(all_near(scaling.centre, reference.centre, 1e-3));
  EXPECT_TRUE(all_near(scaling.scale, reference.scale, 1e-3));
}

}  // namespace
}  // namespace dormouse
