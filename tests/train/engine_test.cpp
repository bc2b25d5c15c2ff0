#include "train/engine.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "support/support.h"
#include "train/checkpoint.h"
#include "train/torch_module.h"
#include "train/toy.h"
#include "train/validation.h"

namespace dormouse {
namespace {

using test::mentions;
using test::refused;

constexpr WindowSpec kWindow{.epochs = 3};

/// The class sets the EMG's level, which lies far from where batch norm starts.
TrainingSet problem(double noise, bool with_validation = true) {
  Random random(1);
  ClassLabels labels(400);
  std::vector<float> eeg;
  std::vector<float> emg;
  for (int& label : labels) {
    label = static_cast<int>(random.below(3));
    for (Index i = 0; i < toy::kEpochSamples; ++i) {
      eeg.push_back(random.normal());
      emg.push_back(random.normal(20 + label, noise));
    }
  }
  TrainingRecording recording = toy::recording(eeg, emg, identity_scaling(2));
  recording.training = labels;
  recording.validation.assign(400, kNoClass);
  for (Index i = 0; with_validation && i < 400; ++i) {
    if (i % 100 < 30 && i % 10 != 5) std::swap(recording.training[i], recording.validation[i]);
  }
  return {toy::kClasses, std::make_shared<toy::Samples>(), {recording}};
}

nn::Network small_network() {
  nn::Network network{{24, 1, 2},
                      {nn::batch_norm(), nn::convolution(6, {4, 1}, {2, 1}), nn::relu(),
                       nn::batch_norm(), nn::dropout(0.1F), nn::dense(3)}};
  nn::initialize(network, nn::Initialization::FanInUniform, Random(2));
  return network;
}

class Training : public testing::Test {
 protected:
  void SetUp() override { set_thread_count(1); }  // the network is too small to share out
  void TearDown() override { set_thread_count(0); }

  TrainedNetwork train(const std::string& keys) const {
    return train_network(small_network(), kWindow, data, toy::settings("{" + keys + "}"), run);
  }

  const std::string quick = "batch_size: 32, optimizer: {learning_rate: 0.02}, ";
  test::CapturedLog log;
  test::TemporaryFolder folder;
  TrainingSet data = problem(0.3);
  TrainingRun run{.random = Random(3), .fingerprint = "a"};
};

TEST_F(Training, LearnsInAFewDozenStepsAndRepeatsItself) {
  const TrainedNetwork trained = train(quick + "max_passes: 4");
  const TrainingHistory& history = trained.history;
  ASSERT_EQ(history.passes.size(), 4U);
  EXPECT_GT(history.passes.back().macro_f1, 0.9);
  EXPECT_LT(history.passes.back().training_loss, history.passes.front().training_loss / 2);
  EXPECT_EQ(history.kept_pass, 4);
  EXPECT_EQ(history.stop_reason, "reached the limit of 4 passes");
  EXPECT_NEAR(trained.network.layers[0].mean[1], 21, 0.1);
  EXPECT_TRUE(mentions(log.text(), {"Pass 4/4", "macro-F1", "windows/s"}));

  const Validation validation = validate(trained.network, kWindow, data);
  EXPECT_EQ(validation.logits.rows, 108);
  EXPECT_EQ(trained.temperature, fit_temperature(validation));
  const TrainedNetwork again = train(quick + "max_passes: 4, temperature_scaling: false");
  EXPECT_EQ(again.network, trained.network);
  EXPECT_EQ(again.temperature, 1);
  run.random = Random(4);
  EXPECT_NE(train(quick + "max_passes: 4").network, trained.network);
}

TEST_F(Training, EachPartChangesTheResult) {
  const nn::Network plain = train("max_passes: 2").network;
  for (const std::string part :
       {"rebalance: oversample", "rebalance: shares", "rebalance: class-weights", "schedule: step",
        "weight_decay: all", "clip_gradient: l2", "augment: {amplitude: 0.1}",
        "augment: {sign_flip: 0.1}", "augment: {warp: 0.1}", "augment: {shift: 0.1}",
        "windows_per_pass: 257", "batch_size: 2, windows_per_pass: 3"}) {
    EXPECT_NE(train("max_passes: 2, " + part).network, plain) << part;
  }
}

TEST_F(Training, StopsEarlyAndRestoresTheBestPass) {
  data = problem(3);
  const TrainedNetwork trained = train(quick + "max_passes: 50, early_stopping: {patience: 3}");
  const auto& [passes, kept, reason] = trained.history;
  EXPECT_EQ(std::ranges::max_element(passes, {}, &PassRecord::macro_f1)->pass, kept);
  EXPECT_EQ(std::ssize(passes), kept + 3);
  EXPECT_EQ(reason, "validation macro-F1 did not improve for 3 passes");
  const TrainedNetwork direct = train(quick + "max_passes: " + std::to_string(kept));
  EXPECT_EQ(trained.network, direct.network);
  EXPECT_EQ(trained.temperature, direct.temperature);
  EXPECT_GE(train(quick + "max_passes: 50, early_stopping: {patience: 1, min_passes: 20}")
                .history.passes.size(),
            20U);
}

TEST_F(Training, WarnsOfIdleSettingsAndRunsOn) {
  data = problem(0.3, false);
  const TrainedNetwork trained =
      train("max_passes: 3, schedule: warmup, early_stopping: {patience: 1}");
  EXPECT_TRUE(mentions(log.text(), {"warning: 'early_stopping'", "warning: the learning rate"}));
  EXPECT_EQ(trained.history.kept_pass, 3);
  EXPECT_FALSE(trained.history.passes.back().validated);
  EXPECT_NEAR(trained.network.layers[0].mean[1], 21, 0.1);
  EXPECT_EQ(trained.temperature, 1);
}

struct Interrupted {};

TEST_F(Training, ResumesAfterAnyPassToTheSameWeights) {
  data = problem(3);
  for (const std::string optimizer : {"adam", "sgd"}) {
    const std::string keys =
        "batch_size: 64, max_passes: 20, schedule: step, rebalance: shares, early_stopping: "
        "{patience: 2}, augment: {warp: 0.1}, optimizer: {learning_rate: 0.05, kind: " +
        optimizer + "}";
    run.checkpoint.clear();
    const TrainedNetwork whole = train(keys);
    ASSERT_LT(whole.history.kept_pass, std::ssize(whole.history.passes));

    run.checkpoint = folder / (optimizer + ".h5");
    const LogSink capture = set_log_sink([](const std::string& line) {
      if (line.starts_with("Pass")) throw Interrupted();
    });
    for (std::size_t i = 0; i < whole.history.passes.size(); ++i) {
      EXPECT_THROW(train(keys), Interrupted);
    }
    set_log_sink(capture);
    const TrainedNetwork resumed = train(keys);
    EXPECT_EQ(resumed.network, whole.network);
    EXPECT_EQ(resumed.temperature, whole.temperature);
    EXPECT_EQ(resumed.history.passes.back().training_loss,
              whole.history.passes.back().training_loss);
    EXPECT_EQ(resumed.history.stop_reason, whole.history.stop_reason);
  }
  EXPECT_TRUE(mentions(log.text(), {"Resumed training after pass", "sgd.h5"}));
}

TEST_F(Training, IgnoresDamagedAndForeignCheckpoints) {
  const nn::Network expected = train("max_passes: 1").network;
  run.checkpoint = folder / "checkpoint.h5";
  train(quick + "max_passes: 1");
  run.fingerprint = "b";
  EXPECT_EQ(train("max_passes: 1").network, expected);
  std::filesystem::resize_file(run.checkpoint, std::filesystem::file_size(run.checkpoint) / 2);
  EXPECT_EQ(train("max_passes: 1").network, expected);
  run.checkpoint = folder.write("file", "") / "checkpoint.h5";
  EXPECT_EQ(train("max_passes: 1").network, expected);
  EXPECT_TRUE(mentions(log.text(), {"other settings", "cannot be used", "without checkpoints"}));
  EXPECT_EQ(log.text().find("Resumed"), std::string::npos);
}

TEST_F(Training, ReadsACheckpointOfVersionOne) {
  const Path path = test::source_file("tests/train/checkpoint-v1.h5");
  nn::Network network{{1, 1, 1}, {nn::dense(2)}};
  nn::initialize(network, nn::Initialization::GlorotUniform, Random(1));
  const auto state = load_checkpoint(path, "fixture", network);
  ASSERT_TRUE(state) << log.text();
  EXPECT_EQ(state->network.layers[0].weights, (std::vector<float>{1, 2}));
  EXPECT_EQ(state->earlier_best->layers[0].weights, (std::vector<float>{5, 6}));
  EXPECT_EQ(state->optimizer, (OptimizerState{7, {1, 2, 3, 4}, {5, 6, 7, 8}}));
  EXPECT_EQ(state->history.passes.at(1).class_f1, (std::vector{0.25, 0.75}));
  EXPECT_FALSE(load_checkpoint(path, "fixture", small_network()));
}

TEST_F(Training, RefusesWhatCannotWork) {
  EXPECT_TRUE(refused([&] { train("optimizer: {kind: sgd, learning_rate: 1e30}"); },
                      {"pass 1", "NaN", "learning_rate", "units"}));
  if (!torch_backend().has_cuda()) {
    EXPECT_TRUE(refused([&] { train("device: cuda"); }, {"no CUDA device"}));
  }
  data.recordings[0].training.assign(400, kNoClass);
  EXPECT_TRUE(refused([&] { train(""); }, {"0 labelled epochs"}));
}

}  // namespace
}  // namespace dormouse
