#include "models/classifiers/network_classifier.h"
#include "models/classifiers/registry.h"
#include "support/support.h"
#include "toy_recording.h"

namespace dormouse {
namespace {

using test::refused;
using test::toy_model;

/// The network that a preset builds for epochs of this length.
nn::Network network_of(const std::string& preset, double epoch_seconds) {
  const Model model(Yaml::scalar(preset), epoch_seconds);
  Settings settings(model.description());
  const ExtractorPtr extractor = make_extractor(settings.part("features"), epoch_seconds);
  const ClassifierPtr classifier = make_classifier(
      {settings.part("classifier"), settings.section("training"), model.classes(), extractor});
  const FeatureLayout layout =
      extractor->layout(extractor->prepare(test::toy_recording(1, 1).recording));
  return dynamic_cast<NetworkClassifier&>(*classifier).build(layout, Random(1));
}

TEST(Presets, NetworksHaveThePublishedSizes) {
  EXPECT_EQ(network_of("rawcnn", 10).parameter_count(), 1'193'671);
  EXPECT_NEAR(network_of("spindle", 4).parameter_count(), 6.8e6, 0.1e6);
  const nn::Network ssann = network_of("ssann", 2.5);
  EXPECT_EQ(ssann.input, (nn::Shape{13, 185, 1}));
  EXPECT_EQ(ssann.parameter_count(), 80 + 16 + 1168 + 32 + 4640 + 64 + 3 * (23 * 32 + 1));
}

TEST(Description, OverridesLieOverThePreset) {
  const Model model = toy_model("{preset: ssann, standardize: robust, training: {max_passes: 2}}");
  EXPECT_TRUE(test::mentions(to_text(model.description()),
                             {"standardize: {kind: robust}", "max_passes: 2", "batch_size: 256"}));
  EXPECT_FALSE(model.needs_calibration());
}

TEST(Description, MistakesAreRefusedWithTheirLine) {
  EXPECT_TRUE(refused([] { toy_model("preset: sann"); }, {"model.yaml:1", "mean 'ssann'"}));
  EXPECT_TRUE(refused([] { toy_model("preset: ssann\nstandardise: none"); },
                      {"model.yaml:2", "mean 'standardize'"}));
  EXPECT_TRUE(refused([] { toy_model("preset: ssann\nclassifier:\n  window: 4"); },
                      {"model.yaml:3", "odd"}));
  EXPECT_TRUE(refused([] { toy_model("prest: ssann"); }, {"model.yaml:1", "preset"}));
  EXPECT_TRUE(refused([] { toy_model("{preset: ssann, stage_map: {REM: Sleep}}"); },
                      {"'Sleep'", "Wake, NREM, REM"}));
}

TEST(StageMap, MapsToAnyStageSet) {
  const Stages labels = {kWake, kNrem, kRem, kPreRem, kArtifact, Stage("Cataplexy")};
  EXPECT_EQ(toy_model("ssann").in_own_stages(labels),
            (Stages{kWake, kNrem, kRem, kNrem, kUnscored, kUnscored}));
  const Stage sleep("Sleep");
  EXPECT_EQ(
      toy_model("{preset: ssann, stages: [Wake, Sleep], stage_map: {NREM: Sleep, REM: sleep}}")
          .in_own_stages(labels),
      (Stages{kWake, sleep, sleep, sleep, kUnscored, kUnscored}));
  EXPECT_EQ(
      toy_model("{preset: ssann, stages: [Wake, NREM, REM, cataplexy]}").in_own_stages(labels),
      (Stages{kWake, kNrem, kRem, kNrem, kUnscored, Stage("cataplexy")}));
}

}  // namespace
}  // namespace dormouse
