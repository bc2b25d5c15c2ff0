// Marked artifacts, relative band powers, and a sensor of movement in place of the EMG.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "animals.h"
#include "io/recordings/band_table_file.h"

namespace dormouse {
namespace {

using namespace test;

constexpr Index kLabelledEpochs = 1200;

const Toy& clean_animal() {
  static const Toy animal = simulated_animals(1, 3, 11).front();
  return animal;
}

/// Adds a slow random walk, as of a swinging cable, to the EEG of some epochs.
Toy with_swings(const std::vector<bool>& spoilt) {
  Toy toy = clean_animal();
  std::vector<float> eeg = read_all(*toy.recording.eeg);
  const std::size_t epoch_samples = eeg.size() / spoilt.size();
  Random random(4);
  double swing = 0;
  for (std::size_t i = 0; i < eeg.size(); ++i) {
    swing = 0.9 * swing + random.normal(0, 200);
    if (spoilt[i / epoch_samples]) eeg[i] += static_cast<float>(swing);
  }
  toy.recording.eeg = memory_channel(toy.recording.eeg->info(), std::move(eeg));
  return toy;
}

/// Fits a preset to the first labels, with `marks` as artifacts, and scores through a model file.
Hypnogram scored_after_marking(const std::string& preset, const Toy& toy,
                               const std::vector<bool>& marks, bool as_flags) {
  Model model = toy_model(preset);
  LabelledRecording recording = toy.labelled();
  recording.labels.resize(kLabelledEpochs);
  recording.flagged.resize(kLabelledEpochs);
  for (Index i = 0; i < kLabelledEpochs; ++i) {
    if (marks[i]) recording.labels[i] = as_flags ? kUnscored : kArtifact;
    recording.flagged[i] = marks[i] && as_flags;
  }
  model.fit({recording}, {});
  const TemporaryFolder folder;
  model.save(folder / "model.h5");
  return Model::load(folder / "model.h5").score(*recording.observations, {});
}

std::vector<bool> in_bursts() {
  std::vector<bool> spoilt(clean_animal().stages.size());
  for (std::size_t i = 0; i < spoilt.size(); ++i) spoilt[i] = i % 100 < 15;
  return spoilt;
}

TEST(MarkedArtifacts, EnterNoFitAndLaterOnesAreLeftUnscored) {
  const std::vector<bool> spoilt = in_bursts();
  const Toy toy = with_swings(spoilt);
  for (const std::string preset : {"lda", "robust-hmm", "{preset: lda, standardize: robust}"}) {
    for (const bool as_flags : {false, true}) {
      const CapturedLog log;
      const Hypnogram scored = scored_after_marking(preset, toy, spoilt, as_flags);
      Index missed = 0;
      Index lost = 0;
      for (Index i = kLabelledEpochs; i < scored.epochs(); ++i) {
        const bool found = !scored.reasons.empty() && scored.reasons[i] == "like a marked artifact";
        missed += spoilt[i] && !found ? 1 : 0;
        lost += !spoilt[i] && found ? 1 : 0;
      }
      EXPECT_LE(missed, 2) << preset;
      EXPECT_LE(lost, 15) << preset;  // The simulator has a few artifacts of its own.
      EXPECT_GT(accuracy(scored, toy), 0.92) << preset;
      EXPECT_TRUE(mentions(log.text(), {"artifact-epochs"}));
    }
  }
}

TEST(MarkedArtifacts, MarksOnOrdinarySignalCostHardlyAnEpoch) {
  const CapturedLog quiet;
  for (const std::string preset : {"lda", "robust-hmm"}) {
    const Hypnogram scored = scored_after_marking(preset, clean_animal(), in_bursts(), false);
    EXPECT_LT(std::ranges::count(scored.stages, kUnscored), scored.epochs() / 100) << preset;
  }
}

TEST(MarkedArtifacts, AreLearntAsAStageWhereTheModelSaysSo) {
  const CapturedLog quiet;
  const Toy toy = with_swings(in_bursts());
  for (const auto& [description, stage] :
       {std::pair("{preset: knn, stages: [Wake, NREM, REM, Artifact]}", kArtifact),
        std::pair("{preset: knn, stage_map: {Artifact: Wake}}", kWake)}) {
    const Hypnogram scored = scored_after_marking(description, toy, in_bursts(), false);
    EXPECT_EQ(scored.stages[2005], stage);
  }
}

/// Writes the first `bands` EEG bands and the EMG as a table, and opens it. With a `whole`, each
/// row's five bands are first scaled to that sum; otherwise all are multiplied by `gain`.
Toy through_a_file(double whole, Index bands, double gain = 1) {
  const std::vector<std::string> names{"Delta", "Theta", "Sigma", "Beta", "Gamma"};
  static const Toy table = as_table(clean_animal());
  std::string text;
  for (Index c = 0; c < bands; ++c) text += names[c] + ",";
  text += "EMG\n";
  const Matrix& powers = table.recording.table->powers;
  for (Index i = 0; i < powers.rows; ++i) {
    const auto row = powers.row(i);
    const double factor = whole > 0 ? whole / std::reduce(row.begin(), row.end() - 1) : gain;
    for (Index c = 0; c < bands; ++c) text += fmt::format("{:.4g},", row[c] * factor);
    text += fmt::format("{}\n", row.back());
  }
  const TemporaryFolder folder;
  return {open_band_table(folder.write("m1.csv", text), {}, kToyEpochSeconds), table.stages};
}

TEST(RelativePowers, AreRecognizedWithOrWithoutMissingBands) {
  for (const Index bands : {5, 3, 2}) {
    for (const double whole : {1, 100}) {
      EXPECT_TRUE(through_a_file(whole, bands).recording.table->is_relative) << bands;
    }
    for (int power = -12; power < 0; ++power) {
      EXPECT_FALSE(through_a_file(0, bands, std::exp(power)).recording.table->is_relative) << power;
    }
  }
}

TEST(RelativePowers, ServeAModelThatLearnsFromThemAndNoOther) {
  const Toy relative = through_a_file(100, 5);
  const Toy absolute = through_a_file(0, 5);
  const TemporaryFolder folder;
  for (const auto& [own, other] : {std::pair(&relative, &absolute), {&absolute, &relative}}) {
    Model model = toy_model("lda");
    model.fit({own->labelled()}, {});
    model.save(folder / "model.h5");
    const Model loaded = Model::load(folder / "model.h5");
    EXPECT_GT(accuracy(loaded.score(*observe(own->recording), {}), *own), 0.9);
    const ObservationsPtr unlike = observe(other->recording);
    EXPECT_TRUE(refused([&] { loaded.score(*unlike, {}); }, {"m1.csv", "relative", "absolute"}));
  }
  EXPECT_TRUE(refused([&] { toy_model("lda").fit({relative.labelled(), absolute.labelled()}, {}); },
                      {"relative", "absolute"}));
  EXPECT_TRUE(refused([&] { toy_model("robust-hmm").fit({relative.labelled()}, {}); },
                      {"m1.csv", "relative power", "mcs"}));
}

/// Replaces the EMG by an accelerometer at 20 Hz, which feels gravity, and in Wake some movement.
Toy with_accelerometer() {
  Toy toy = clean_animal();
  Random random(6);
  std::vector<float> samples;
  for (const Stage& stage : toy.stages) {
    const double sd = stage == kWake ? std::exp(random.normal(-2, 1)) : 0.001;
    for (int i = 0; i < 80; ++i) samples.push_back(static_cast<float>(random.normal(9.8, sd)));
  }
  toy.recording.emg = memory_channel({.name = "Accel", .rate = 20}, std::move(samples));
  return toy;
}

TEST(MovementSensor, StandsInForTheEmgOfBandModelsWithAWarning) {
  const Toy toy = with_accelerometer();
  for (const std::string preset : {"lda", "robust-hmm", "segway"}) {
    const CapturedLog log;
    Model model = toy_model(preset);
    model.fit({toy.labelled()}, {});
    const Hypnogram scored = model.score(*observe(toy.recording), {});
    EXPECT_GT(accuracy(scored, toy), preset == "segway" ? 0.75 : 0.92) << preset;
    EXPECT_EQ(std::ranges::count(scored.stages, kUnscored), 0) << preset;
    EXPECT_TRUE(mentions(log.text(), {"'Accel'", "20 Hz", "slow-emg"}));
  }
}

TEST(MovementSensor, IsRefusedByOtherModelsWithAWayThatWorks) {
  const CapturedLog quiet;
  const Toy toy = with_accelerometer();
  EXPECT_TRUE(refused([&] { toy_model("ssann").fit({toy.labelled()}, {}); },
                      {"'Accel'", "lda", "features.emg=false"}));
  Model without = toy_model("{preset: lda, features: {emg: false}}");
  without.fit({toy.labelled()}, {});
  EXPECT_GT(accuracy(without.score(*observe(toy.recording), {}), toy), 0.85);
  Model with_emg = toy_model("lda");
  with_emg.fit({clean_animal().labelled()}, {});
  EXPECT_TRUE(refused([&] { with_emg.score(*observe(toy.recording), {}); }, {"EMG 1-10 Hz"}));
}

}  // namespace
}  // namespace dormouse
