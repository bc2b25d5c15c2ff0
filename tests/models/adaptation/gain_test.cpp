// A change of gain must be warned of, and a change in the balance of stages must not.
#include "animals.h"
#include "data/dataset.h"
#include "data/open_recording.h"

namespace dormouse {
namespace {

using namespace test;

Toy amplified(Toy toy, float gain) {
  if (toy.recording.table) {
    return with_table(toy, [&](BandTable& table) {
      for (float& power : table.powers.values) power *= gain * gain;
    });
  }
  toy.recording = map_channels(toy.recording, [&](const ChannelPtr& channel) {
    std::vector<float> samples = read_all(*channel);
    for (float& sample : samples) sample *= gain;
    return memory_channel(channel->info(), std::move(samples));
  });
  return toy;
}

void expect_gain_to_be_told_from_balance(const Toy& whole, const std::string& features) {
  SCOPED_TRACE(features);
  const CapturedLog quiet;
  Model model = toy_model("{preset: bayes, standardize: mixture, features: " + features + "}");
  model.fit({whole.labelled()}, {});
  const ScoreOptions options{.calibration = model.calibrate({whole.labelled()})};
  const auto warns = [](const auto& action) {
    const CapturedLog log;
    action();
    return log.text().find("the EEG is about") != std::string::npos;
  };
  for (const Stages& stages : {Stages{kWake, kNrem, kRem}, {kWake}, {kNrem}, {kRem}}) {
    const Toy part = only_stages(whole, stages);
    for (const float gain : {0.5F, 1.0F, 2.0F}) {
      const LabelledRecording other = amplified(part, gain).labelled();
      EXPECT_EQ(warns([&] { model.score(*other.observations, options); }), gain != 1)
          << stages.back().name() << " of " << stages.size() << " at " << gain;
      EXPECT_EQ(warns([&] { automatic(model).calibrate({whole.labelled(), other}); }), gain != 1)
          << stages.back().name() << " of " << stages.size() << " pooled at " << gain;
    }
  }
  EXPECT_FALSE(warns([&] {
    model.calibrate({only_stages(whole, {kWake}).labelled(), only_stages(whole, {kNrem}).labelled(),
                     only_stages(whole, {kRem}).labelled()});
  }));

  Model plain = toy_model("{preset: bayes, features: " + features + "}");
  plain.fit({whole.labelled()}, {});
  EXPECT_TRUE(warns([&] { plain.score(*observe(amplified(whole, 2.5F).recording), {}); }));
}

/// A stored calibration holds only a centre and a scale, and the gain is measured against those.
void expect_gain_to_be_measured(const Toy& first, const Toy& later, const std::string& features) {
  SCOPED_TRACE(features);
  const CapturedLog quiet;
  Model model = toy_model("{preset: bayes, standardize: mixture, features: " + features + "}");
  model.fit({first.labelled()}, {});
  ScoreOptions options{.calibration = model.calibrate({first.labelled()})};
  options.calibration->is_from_file = true;
  for (const Stages& stages : {Stages{kWake, kNrem, kRem}, {kWake}, {kNrem}}) {
    const Toy part = only_stages(later, stages);
    for (const float gain : {1 / 1.4F, 1.0F, 1.4F}) {
      // With Wake alone a change may pass, so there the test asks only for no false warning.
      if (gain != 1 && stages == Stages{kWake}) continue;
      const CapturedLog log;
      model.score(*observe(amplified(part, gain).recording), options);
      EXPECT_EQ(log.text().find("[calibration-mismatch]") != std::string::npos, gain != 1)
          << stages.back().name() << " of " << stages.size() << " at " << gain;
    }
  }
}

TEST(Gain, IsMeasuredAgainstAStoredCalibration) {
  const Toy animal = simulated_animals(1, 4, 3).front();
  for (const char* features : {"bands", "multitaper"}) {
    expect_gain_to_be_measured(only_epochs(animal, [](Index epoch) { return epoch < 1800; }),
                               only_epochs(animal, [](Index epoch) { return epoch >= 1800; }),
                               features);
  }
}

TEST(Gain, IsToldFromBalanceInSimulatedSignal) {
  const Toy animal = simulated_animals(1, 2, 3).front();
  for (const char* features : {"bands", "multitaper"}) {
    expect_gain_to_be_told_from_balance(animal, features);
  }
}

using RealGain = RealData;

TEST_F(RealGain, IsToldFromBalanceInTheMouse) {
  const Dataset dataset = parse_dataset(Yaml::scalar(data("real-mouse/dataset.yaml").string()));
  const DatasetRecording& entry = dataset.recordings.front();
  const Toy mouse{OpenRecording(entry, true).signal(),
                  OpenRecording(entry, true).read_labels(entry.labels).stages};
  for (const char* features : {"bands", "multitaper"}) {
    expect_gain_to_be_told_from_balance(mouse, features);
  }
}

TEST_F(RealGain, IsToldFromBalanceInBandPowers) {
  expect_gain_to_be_told_from_balance(band_power_table(data("band-powers/baseline.csv")), "bands");
}

TEST_F(RealGain, IsMeasuredOnTheDayAfterSleepDeprivation) {
  expect_gain_to_be_measured(band_power_table(data("band-powers/baseline.csv")),
                             band_power_table(data("band-powers/recovery.csv")), "bands");
}

}  // namespace
}  // namespace dormouse
