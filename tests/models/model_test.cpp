#include <algorithm>
#include <cmath>

#include "support/support.h"
#include "toy_recording.h"

namespace dormouse {
namespace {

using test::refused;
using test::Toy;
using test::toy_model;
using test::toy_recording;

class TrainedModel : public testing::Test {
 protected:
  /// A tiny SS-ANN; `more` are further keys, each after a comma.
  static Model trained(const std::string& more = "", const Toy& toy = toy_recording(1, 4)) {
    Model model = toy_model(
        "{preset: ssann, classifier: {window: 3}, training: {max_passes: 3, batch_size: 16}" +
        more + "}");
    model.fit({toy.labelled()}, {});
    return model;
  }

  static ScoreOptions calibrated(const Model& model, const Toy& toy) {
    return {.calibration = model.calibrate({toy.labelled()})};
  }

  test::CapturedLog log;
  test::TemporaryFolder folder;
  Toy unseen = toy_recording(2);
};

TEST_F(TrainedModel, MixtureWeightsAreTheTrainingBalance) {
  const auto weights = trained().mixture_weights();
  EXPECT_DOUBLE_EQ(weights[0], 15.0 / 40);
  EXPECT_DOUBLE_EQ(weights[1], 17.0 / 40);
  EXPECT_DOUBLE_EQ(weights[2], 8.0 / 40);
}

TEST_F(TrainedModel, MixtureEqualsStandardAtTheTrainingBalanceAndIgnoresGain) {
  const Model model = trained();
  const Toy louder = toy_recording(2, 3, 1000);
  const Matrix mixture =
      model.score(*observe(louder.recording), calibrated(model, louder)).probabilities;
  const Matrix standard = model.with_adaptation("standard", "model")
                              .score(*observe(unseen.recording), {})
                              .probabilities;
  for (std::size_t i = 0; i < mixture.values.size(); ++i) {
    ASSERT_NEAR(mixture.values[i], standard.values[i], 1e-3);
  }
}

TEST_F(TrainedModel, CalibrationIsAskedForAndNeedsThreeEpochsOfEachStage) {
  const Model model = trained();
  EXPECT_TRUE(refused([&] { model.score(*observe(unseen.recording), {}); },
                      {"toy2", "--labels", "--calibration"}));
  std::fill(unseen.stages.begin() + 34, unseen.stages.end(), kUnscored);
  EXPECT_TRUE(refused([&] { model.calibrate({unseen.labelled()}); }, {"toy2", "REM has 2"}));
}

TEST_F(TrainedModel, AnotherUnitOrAnotherModelsCalibrationIsRefused) {
  const Model model = trained();
  save_calibration(folder / "c.h5", model.calibrate({unseen.labelled()}));
  const ScoreOptions options{.calibration = load_calibration(folder / "c.h5")};
  EXPECT_GE(test::agreement(model.score(*observe(unseen.recording), options).stages, unseen.stages),
            0.9);

  const auto millivolts = observe(toy_recording(2, 3, 0.001F).recording);
  EXPECT_TRUE(refused([&] { model.score(*millivolts, options); }, {"smaller", "c.h5", "--unit"}));
  EXPECT_TRUE(refused([&] { trained(", standardize: none").score(*millivolts, {}); },
                      {"smaller", "training recordings", "--unit"}));
  const Model other = trained(", standardize: {weights: {Wake: 1, NREM: 1, REM: 1}}");
  EXPECT_TRUE(refused([&] { other.score(*observe(unseen.recording), options); },
                      {"c.h5", "dormouse calibrate"}));
}

TEST_F(TrainedModel, ManualLabelsSurviveSmoothing) {
  const Model model = trained();
  ScoreOptions options = calibrated(model, unseen);
  options.manual.assign(unseen.stages.size(), kUnscored);
  options.manual[5] = kRem;
  options.manual[22] = kArtifact;
  const Hypnogram scored = model.score(*observe(unseen.recording), options);
  EXPECT_EQ(scored.stages[5], kRem);
  EXPECT_EQ(scored.stages[22], kArtifact);
  EXPECT_EQ(scored.stages[6], kWake);
  EXPECT_EQ(std::ranges::count(scored.manual, true), 2);
}

TEST_F(TrainedModel, AFlatStretchIsLeftUnscored) {
  const Model model = trained();
  std::vector<float> eeg = read_all(*unseen.recording.eeg);
  std::fill_n(eeg.begin() + 20 * 800, 5 * 800, 0.0F);
  unseen.recording.eeg = memory_channel(unseen.recording.eeg->info(), eeg);
  const Hypnogram scored = model.score(*observe(unseen.recording), calibrated(model, unseen));
  EXPECT_EQ(std::ranges::count(scored.stages, kUnscored), 5);
  EXPECT_EQ(scored.reasons[20], "flat EEG");
  EXPECT_TRUE(std::isnan(scored.confidence[24]));
  EXPECT_GE(test::agreement(scored.stages, unseen.stages), 0.88);
  EXPECT_TRUE(test::mentions(log.text(), {"5 of 120 epochs"}));
}

TEST_F(TrainedModel, AStageWithNoExamplesIsWarnedOfAndNeverPredicted) {
  const Model model = trained(", stages: [Wake, NREM, REM, Cataplexy]");
  EXPECT_TRUE(test::mentions(log.text(), {"warning", "no Cataplexy"}));
  const Hypnogram scored = model.score(*observe(unseen.recording), calibrated(model, unseen));
  for (Index epoch = 0; epoch < scored.epochs(); ++epoch)
    ASSERT_EQ(scored.probabilities(epoch, 3), 0);
}

TEST_F(TrainedModel, LearnsSleepAgainstWakeWithoutEmg) {
  Toy toy = toy_recording(1, 4);
  toy.recording.emg = unseen.recording.emg = nullptr;
  const Model model = trained(
      ", features: {emg: false}, stages: [Wake, Sleep], stage_map: {NREM: Sleep, REM: Sleep}", toy);
  const Hypnogram scored = model.score(*observe(unseen.recording), calibrated(model, unseen));
  EXPECT_GE(test::agreement(scored.stages, model.in_own_stages(unseen.stages)), 0.9);
}

TEST_F(TrainedModel, FineTuningBeginsFromTheStoredWeights) {
  const Path start = folder / "start.h5";
  trained().save(start);
  // One step too small to learn anything: whatever the result knows, it knew before.
  const std::string training =
      "training: {max_passes: 1, optimizer: {learning_rate: 1e-9}, start_from: " + start.string() +
      "}";
  Model tuned = toy_model("{preset: ssann, stages: [REM, Wake, NREM], " + training + "}");
  tuned.fit({toy_recording(4, 1).labelled()}, {});
  EXPECT_TRUE(test::mentions(to_text(tuned.description()), {"window: 3"}));
  EXPECT_TRUE(
      refused([&] { toy_model("{preset: rawcnn, " + training + "}"); }, {"start.h5", "ssann"}));

  tuned.save(folder / "tuned.h5");
  std::filesystem::remove(start);
  const Model loaded = Model::load(folder / "tuned.h5");
  const Hypnogram scored = loaded.score(*observe(unseen.recording), calibrated(loaded, unseen));
  EXPECT_GE(test::agreement(scored.stages, unseen.stages), 0.9);
}

}  // namespace
}  // namespace dormouse
