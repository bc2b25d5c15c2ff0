// Networks that MATLAB and AccuSleePy saved, against outputs that were computed without dormouse.
#include <cmath>

#include "io/labels/hypnogram_file.h"
#include "io/recordings/recording_file.h"
#include "io/text/table.h"
#include "io/text/text_file.h"
#include "models/import/accusleep.h"
#include "models/import/output_order.h"
#include "support/support.h"
#include "toy_recording.h"

namespace dormouse {
namespace {

class RealImports : public test::RealData {
 protected:
  static ObservationsPtr signal(const std::string& file, std::optional<double> rate = {}) {
    const RecordingFile opened = open_recording_file(data(file), {.rate = rate});
    return observe({file, opened.channels.at(0), {}, opened.channels.at(1)});
  }

  static Hypnogram scored(const Model& model, const Observations& recording,
                          const Calibration& calibration) {
    return model.score(recording, {.calibration = calibration, .min_bout_seconds = 0});
  }

  test::CapturedLog log;
};

TEST_F(RealImports, NetworksOfFourLabsScoreTheRealMouseAsInPyTorch) {
  const ObservationsPtr mouse = signal("real-mouse/mouse.edf");
  const Calibration calibration = read_calibration(data("real-mouse/matlab/calibration.mat"), 4);
  const Stages labels = read_hypnogram(data("real-mouse/mouse_events.tsv"), {}).stages;
  for (const auto& [lab, agreeing] : {std::pair{"lab1", 325}, {"lab2", 323}}) {
    const std::string stem = std::string("rose-networks/") + lab;
    const Hypnogram result = scored(import_model(data(stem + ".mat"), {4}), *mouse, calibration);
    const Table expected = read_table(data(stem + "-probabilities.csv"), "test", {"REM"});
    ASSERT_EQ(result.epochs(), expected.rows());
    for (Index i = 0; i < expected.rows(); ++i) {
      for (Index k = 0; k < 3; ++k) {
        EXPECT_NEAR(result.probabilities(i, k),
                    expected.number(i, *expected.column(result.classes[k].name())), 0.002);
      }
    }
    EXPECT_NEAR(test::agreement(result.stages, labels) * 338, agreeing, 3);
  }
}

TEST_F(RealImports, TextbookExamplesFindTheOrderOfEveryRealNetwork) {
  for (const char* file : {"rose-networks/lab1.mat", "rose-networks/lab2.mat",
                           "accusleep-networks/trainedNetwork4secEpochs.mat",
                           "accusleep-networks/trainedNetwork2,5secEpochs.mat"}) {
    AccuSleepNetwork network = read_accusleep_network(data(file));
    network.classes = {kWake, kNrem, kRem};
    EXPECT_EQ(stages_by_behaviour(network), (Stages{kRem, kWake, kNrem})) << file;
  }
}

TEST_F(RealImports, FeaturesAreThoseOfAccuSleePy) {
  const Matrix features =
      read_all(*signal("accusleepy/recording.npy", 256)
                    ->features(*make_extractor(Settings(parse_yaml("kind: accusleepy", {})), 2.5)));
  const Table expected =
      Table::without_header(read_text_file(data("accusleepy/features.csv"), "test"), "", ',', 1);
  ASSERT_EQ(expected.rows(), 20);
  for (Index epoch = 0; epoch < expected.rows(); ++epoch) {
    for (Index row = 0; row < 184; ++row) {
      EXPECT_NEAR(features(epoch, row < 175 ? row : 176), expected.number(epoch, row), 2e-4);
    }
  }
}

TEST_F(RealImports, AModelCalibratesAndScoresAsInAccuSleePy) {
  const Model model = import_model(data("accusleepy/model.pth"), {});
  EXPECT_EQ(model.parameter_count(), 8211);
  const ObservationsPtr mouse = signal("accusleepy/recording.npy", 256);
  const Calibration theirs = read_calibration(data("accusleepy/calibration.csv"), 2.5);
  const Stages labels = read_hypnogram(data("accusleepy/labels.csv"), {2.5}).stages;
  const Scaling ours = model.calibrate({{mouse, "mouse", labels}}).parts.at(0).scaling;
  for (std::size_t c = 0; c < ours.centre.size(); ++c) {
    EXPECT_NEAR(ours.centre[c], theirs.parts[0].scaling.centre[c], 1e-4);
    EXPECT_NEAR(ours.scale[c], theirs.parts[0].scaling.scale[c], 1e-4);
  }

  const Hypnogram result = scored(model, *mouse, theirs);
  const Path answers = data("accusleepy/expected.csv");
  EXPECT_EQ(result.stages, read_hypnogram(answers, {2.5}).stages);
  const Table expected = read_table(answers, "test", {"logit_REM"});
  for (Index i = 0; i < expected.rows(); ++i) {
    const auto logit = [&](Index k) {
      return expected.number(i, *expected.column("logit_" + result.classes[k].name()));
    };
    for (const Index k : {1, 2}) {
      EXPECT_NEAR(std::log(result.probabilities(i, k) / result.probabilities(i, 0)),
                  logit(k) - logit(0), 0.005);
    }
  }
  // This one was trained for a single pass, and comes with no expected scores.
  const Model real_time = import_model(data("accusleepy/model-real-time.pth"), {});
  EXPECT_GT(test::agreement(scored(real_time, *mouse, theirs).stages, labels), 0.7);
}

}  // namespace
}  // namespace dormouse
