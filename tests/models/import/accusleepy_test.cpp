// A generated AccuSleePy model is held to a plain computation in PyTorch's own layout.
#include <cmath>
#include <numeric>

#include "core/diagnostics.h"
#include "models/import/accusleep.h"
#include "nn/network.h"
#include "samples/networks.h"
#include "support/support.h"
#include "toy_recording.h"
#include "train/torch_module.h"

namespace dormouse {
namespace {

using test::AccuSleePySample;
using Planes = std::vector<Matrix>;  ///< a features x epochs image for each channel

Planes plain_block(const AccuSleePySample& sample, const std::string& name, const Planes& input) {
  const auto of = [&](const char* part, Index i) {
    return sample.tensors.at(name + part).values[i];
  };
  const Index rows = input[0].rows;
  const Index columns = input[0].columns;
  Planes output(sample.tensors.at(name + ".bias").values.size(), Matrix(rows / 2, columns / 2));
  for (Index f = 0; f < std::ssize(output); ++f) {
    const std::vector<float>& weights = sample.tensors.at(name + ".weight").values;
    const double gain = of("_bn.weight", f) / std::sqrt(of("_bn.running_var", f) + 1e-5);
    const double shift = (of(".bias", f) - of("_bn.running_mean", f)) * gain + of("_bn.bias", f);
    for (Index r = 0; r < rows / 2 * 2; ++r) {
      for (Index t = 0; t < columns / 2 * 2; ++t) {
        double sum = 0;
        for (Index k = 0; k < 9 * std::ssize(input); ++k) {
          const Index y = r + k % 9 / 3 - 1;
          const Index x = t + k % 3 - 1;
          if (y < 0 || y >= rows || x < 0 || x >= columns) continue;
          sum += weights[f * 9 * input.size() + k] * input[k / 9](y, x);
        }
        float& pooled = output[f](r / 2, t / 2);  // Starting from zero does the ReLU.
        pooled = std::max<float>(pooled, sum * gain + shift);
      }
    }
  }
  return output;
}

/// Returns the probabilities in the order of the outputs, for an image that is `rows` high.
std::vector<double> plain_probabilities(const AccuSleePySample& sample, const Matrix& features,
                                        const Scaling& scaling, Index rows, Index epoch) {
  const Index width = sample.epochs_per_image;
  const Index first = epoch - (sample.type == "default" ? width / 2 : width - 1);
  Planes planes = {Matrix(rows, width)};
  for (Index r = 0; r < rows; ++r) {
    const Index c = r < rows - 9 ? r : 176;
    for (Index t = 0; t < width; ++t) {
      const float value = features(std::clamp<Index>(first + t, 0, features.rows - 1), c);
      const double z = (value - scaling.centre[c]) / scaling.scale[c];
      planes[0](r, t) = std::floor(255 * std::clamp((z + 3.5) / 7, 0.0, 1.0));
    }
  }
  for (const char* name : {"conv1", "conv2", "conv3"}) planes = plain_block(sample, name, planes);
  std::vector<double> odds;
  auto weight = sample.tensors.at("fc1.weight").values.begin();
  for (double logit : sample.tensors.at("fc1.bias").values) {
    for (const Matrix& plane : planes) {
      for (const float value : plane.values) logit += *weight++ * value;
    }
    odds.push_back(std::exp(logit / sample.temperature.value_or(1)));
  }
  const double total = std::reduce(odds.begin(), odds.end());
  for (double& value : odds) value /= total;
  return odds;
}

/// Returns the toy, with its samples taken to come at `rate`.
test::Toy toy_at(double rate) {
  test::Toy toy = test::toy_recording(1, 2);
  toy.recording = map_channels(toy.recording, [&](const ChannelPtr& channel) {
    return memory_channel({.rate = rate, .unit = "uV"}, read_all(*channel));
  });
  Stages stages(toy.recording.epochs(4));
  for (Index i = 0; i < std::ssize(stages); ++i) stages[i] = toy.stages[(i + 0.5) * rate / 200];
  toy.stages = stages;
  return toy;
}

FeaturesPtr python_features(const Recording& recording, double epoch_seconds = 4) {
  return observe(recording)->features(
      *make_extractor(Settings(parse_yaml("kind: accusleepy", {})), epoch_seconds));
}

class ImportedAccuSleePy : public testing::Test {
 protected:
  Model imported(const AccuSleePySample& sample, const NetworkFacts& stated = {}) {
    import_model(folder.write("m.pth", sample.bytes()), stated).save(folder / "m.h5");
    return Model::load(folder / "m.h5");
  }

  void expect_plain_answers(const AccuSleePySample& sample, double rate, Index rows,
                            const Stages& outputs = {kRem, kWake, kNrem}) {
    const Model model = imported(sample);
    test::Toy toy = toy_at(rate);
    std::fill_n(toy.stages.begin(), 3, outputs.back());
    const Calibration calibration = model.calibrate({toy.labelled()});
    const Hypnogram scored = model.score(*observe(toy.recording), {.calibration = calibration});
    const Matrix features = read_all(*python_features(toy.recording));
    for (const Index epoch : {Index{0}, Index{20}, features.rows - 1}) {
      const auto expected =
          plain_probabilities(sample, features, calibration.parts[0].scaling, rows, epoch);
      for (std::size_t k = 0; k < outputs.size(); ++k) {
        EXPECT_NEAR(scored.probabilities(epoch, class_of(outputs[k], model.classes())), expected[k],
                    2e-5)
            << rate << " Hz, epoch " << epoch;
      }
    }
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(ImportedAccuSleePy, OneModelTakesImagesOfBothHeights) {
  AccuSleePySample sample;
  expect_plain_answers(sample, 200, 185);
  sample.temperature = 0.5;
  expect_plain_answers(sample, 256, 184);
  EXPECT_EQ(log.text().find("--codes"), std::string::npos);
}

TEST_F(ImportedAccuSleePy, ARealTimeModelScoresTheLastEpochOfItsWindow) {
  for (const Index epochs : {9, 16}) {
    AccuSleePySample sample(2, epochs);
    sample.type = "real-time";
    expect_plain_answers(sample, 250, 184);
  }
}

TEST_F(ImportedAccuSleePy, ALabsOwnStatesKeepTheirNamesAndWeights) {
  const AccuSleePySample sample(2, 9,
                                {{"sws", 1, 0.5},
                                 {"noise", 9, 0, false},
                                 {"awake", 2, 0.3},
                                 {"PS", 3, 0.15},
                                 {"Cataplexy", 0, 0.05}});
  const DiagnosticScope scope;
  const Model model = imported(sample);
  EXPECT_EQ(model.classes(), (Stages{kWake, kNrem, kRem, Stage("Cataplexy")}));
  EXPECT_EQ(model.mixture_weights(), (std::vector<double>{0.3, 0.5, 0.15, 0.05}));
  EXPECT_TRUE(test::mentions(scope.warnings().at(0).message,
                             {"'1=NREM,9=Unscored,2=Wake,3=REM,0=Cataplexy,-1=Unscored'"}));
  expect_plain_answers(sample, 200, 185, {kNrem, kWake, kRem, Stage("Cataplexy")});
}

TEST_F(ImportedAccuSleePy, WhatContradictsTheFileIsRefused) {
  const AccuSleePySample sample;
  EXPECT_EQ(imported(sample, {4, {kRem, kWake, kNrem}}).epoch_seconds(), 4);
  EXPECT_TRUE(test::refused([&] { imported(sample, {2.5}); }, {"4 s, not 2.5 s"}));
  EXPECT_TRUE(test::refused([&] { imported(sample, {{}, {kWake, kNrem, kRem}}); }, {"--outputs"}));
}

TEST_F(ImportedAccuSleePy, ItsScaleLeavesOutTheSpreadBetweenStages) {
  const test::Toy toy = toy_at(200);
  const Model model = imported(AccuSleePySample());
  const Matrix features = read_all(*python_features(toy.recording));
  double variance = 0;
  for (const auto& [stage, weight] : {std::pair{kRem, 0.1}, {kWake, 0.35}, {kNrem, 0.55}}) {
    double sum = 0;
    double squares = 0;
    const double count = std::ranges::count(toy.stages, stage);
    for (Index i = 0; i < features.rows; ++i) {
      if (toy.stages[i] != stage) continue;
      sum += features(i, 176);
      squares += std::pow(features(i, 176), 2);
    }
    variance += weight * (squares / count - std::pow(sum / count, 2));
  }
  const ObservationsPtr cached =
      observe_cached("toy", "toy", [&] { return toy.recording; }, folder / "cache");
  for (const ObservationsPtr& recording : {observe(toy.recording), cached}) {
    EXPECT_NEAR(model.calibrate({{recording, "toy", toy.stages}}).parts[0].scaling.scale[176],
                std::sqrt(variance), 1e-5);
  }
}

TEST_F(ImportedAccuSleePy, ACalibrationFileServesOnlyItsOwnFeatures) {
  const Model model = imported(AccuSleePySample(2, 9, {{"Wake", 2, 0.4}, {"NREM", 3, 0.6}}));
  const test::Toy toy = toy_at(256);
  const Calibration own = model.calibrate({toy.labelled()});
  std::string table = "mixture_mean,mixture_sd\n";
  for (Index row = 0; row < 184; ++row) {
    const Scaling& scaling = own.parts[0].scaling;
    const Index c = row < 175 ? row : 176;
    table += fmt::format("{},{}\n", scaling.centre[c], scaling.scale[c]);
  }
  const ScoreOptions options{.calibration = read_calibration(folder.write("c.csv", table), 4)};
  EXPECT_EQ(options.calibration->parts[0].scaling, own.parts[0].scaling);
  EXPECT_EQ(model.score(*observe(toy.recording), options).probabilities.values,
            model.score(*observe(toy.recording), {.calibration = own}).probabilities.values);
  EXPECT_TRUE(test::refused([&] { model.score(*observe(toy_at(200).recording), options); },
                            {"c.csv", "another sampling rate"}));
  const test::Dlnetwork matlab{.weights = {3, std::vector<double>(185)}};
  const Model other = import_model(folder.write("n.mat", matlab.bytes()), {4});
  EXPECT_TRUE(test::refused([&] { other.score(*observe(toy.recording), options); },
                            {"c.csv", "other features"}));
}

TEST_F(ImportedAccuSleePy, ItIsFineTunedOnRecordingsOfBothHeights) {
  if (!std::filesystem::exists(torch_module_path())) GTEST_SKIP() << "built without libtorch";
  AccuSleePySample sample;
  sample.type = "real-time";
  const Model start = imported(sample);
  const test::Toy toy = toy_at(256);
  Model model = test::toy_model(
      fmt::format("{{preset: ssann, training: {{start_from: '{}', max_passes: 1, augment: "
                  "{{warp: 0.05}}, optimizer: {{learning_rate: 1e-12}}}}}}",
                  (folder / "m.h5").string()));
  model.fit({toy.labelled(), toy_at(200).labelled()}, {.random = Random(1)});
  EXPECT_EQ(model.mixture_weights(), start.mixture_weights());
  model.save(folder / "tuned.h5");
  const auto last_weights = [&](const char* file) {
    const Store store = load_store(folder / file, kModelFormat);
    const Store& classifier = store.group("members").group("0").group("classifier");
    return nn::load_network(classifier.group("network")).layers.back().weights;
  };
  EXPECT_NEAR(last_weights("tuned.h5")[5], last_weights("m.h5")[5], 1e-6);
  // It has learnt a description of the stages, whose scale must be of the same kind as before.
  const float by_labels = model.calibrate({toy.labelled()}).parts[0].scaling.scale[176];
  EXPECT_NEAR(test::automatic(model).calibrate({toy.labelled()}).parts[0].scaling.scale[176],
              by_labels, by_labels);
}

}  // namespace
}  // namespace dormouse
