// Checks of labels and of a steady signal, on band powers whose stages are known by construction.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "core/random.h"
#include "features/consistency/hypnogram_checks.h"
#include "features/consistency/label_checks.h"
#include "features/consistency/recording_origin.h"
#include "features/consistency/signal_change.h"
#include "support/support.h"

namespace dormouse {
namespace {

/// Draws cycles of Wake, NREM and REM, in epochs of 4 s.
std::vector<Stage> drawn_stages(std::uint64_t seed, Index epochs) {
  Random random(seed);
  std::vector<Stage> stages;
  while (std::ssize(stages) < epochs) {
    stages.insert(stages.end(), std::lround(random.uniform(5, 70)), kWake);
    stages.insert(stages.end(), std::lround(random.uniform(15, 70)), kNrem);
    if (random.chance(0.6)) stages.insert(stages.end(), std::lround(random.uniform(8, 25)), kRem);
  }
  stages.resize(epochs);
  return stages;
}

/// Makes band powers that show these stages. `change(epoch, column)` adds to a log power.
Recording powers_showing(const std::vector<Stage>& stages, bool has_emg = true,
                         const std::function<double(Index, Index)>& change = {}) {
  constexpr std::array<std::array<double, 6>, 3> kLogPowers{
      {{4, 4, 3, 3, 3, 5}, {6, 4.5, 4.2, 3.4, 2.4, 3}, {3.6, 5.2, 3.4, 3, 2.9, 2.5}}};
  Random random(7);
  auto table = std::make_shared<BandTable>(
      BandTable{4, {"a", "b", "c"}, has_emg, false, Matrix(std::ssize(stages), has_emg ? 6 : 5)});
  for (Index epoch = 0; epoch < table->powers.rows; ++epoch) {
    const auto& levels = kLogPowers[class_of(stages[epoch], {kWake, kNrem, kRem})];
    for (Index c = 0; c < table->powers.columns; ++c) {
      const double added = random.normal(0, 0.35) + (change ? change(epoch, c) : 0);
      table->powers(epoch, c) = static_cast<float>(std::exp(levels[c] + added));
    }
  }
  return {.name = "mouse", .start = Moment{7 * 3600}, .table = table};
}

/// Returns the code and the message of each warning about the labels.
std::string label_warnings(const Recording& recording, const std::vector<Stage>& labels) {
  const test::CapturedLog quiet;
  const DiagnosticScope scope;
  check_labels(recording, 4, labels);
  std::string text;
  for (const Warning& warning : scope.warnings()) text += warning.code + ": " + warning.message;
  return text;
}

std::vector<Stage> every_nth(std::vector<Stage> stages, std::size_t step) {
  for (std::size_t i = 0; i < stages.size(); ++i) stages[i] = i % step == 0 ? stages[i] : kUnscored;
  return stages;
}

TEST(LabelChecks, TellOwnLabelsFromAnotherAnimals) {
  const auto stages = drawn_stages(1, 2000);
  for (const bool has_emg : {true, false}) {
    const Recording recording = powers_showing(stages, has_emg);
    for (const std::size_t step : {1, 25}) {
      EXPECT_EQ(label_warnings(recording, every_nth(stages, step)), "");
      EXPECT_TRUE(test::mentions(label_warnings(recording, every_nth(drawn_stages(2, 2000), step)),
                                 {"labels-mismatch", "mouse", "another animal"}));
    }
    EXPECT_EQ(label_warnings(recording, std::vector<Stage>(2000)), "");
    EXPECT_EQ(label_warnings(recording, std::vector(2000, kWake)), "");
  }
}

TEST(LabelChecks, SayByHowMuchLabelsAreShifted) {
  const auto stages = drawn_stages(3, 6000);
  const Recording recording = powers_showing(stages);
  for (const Index shift : {1, -3, 40, -900}) {
    const auto moved = slice({4, stages}, shift, 6000).stages;
    EXPECT_TRUE(test::mentions(label_warnings(recording, moved),
                               {"labels-shifted", fmt::format("about {} s", 4 * std::abs(shift)),
                                shift > 0 ? "later" : "earlier"}));
  }
  // Half an hour that was scored three hours in, but is given as the first half hour.
  auto part = slice({4, stages}, 2700, 450).stages;
  part.resize(6000);
  EXPECT_TRUE(test::mentions(label_warnings(recording, part), {"10800 s", "later"}));
}

TEST(LabelChecks, NameTheStagesThatAreExchanged) {
  const auto stages = drawn_stages(4, 2000);
  const Recording recording = powers_showing(stages);
  for (const auto& [a, b] : {std::pair(kWake, kNrem), {kNrem, kRem}, {kWake, kRem}}) {
    auto wrong = stages;
    for (Stage& stage : wrong) {
      if (stage == a || stage == b) stage = stage == a ? b : a;
    }
    EXPECT_TRUE(test::mentions(
        label_warnings(recording, wrong),
        {"labels-exchanged", fmt::format("labelled {} look like {}", a.name(), b.name())}));
  }
}

TEST(LabelChecks, PassCorrectionsThatLieNearerToTheOtherStage) {
  const auto stages = drawn_stages(5, 2000);
  constexpr std::array kNremOverWake{2.0, 0.5, 1.2, 0.4, -0.6, -2.0};
  const Recording recording = powers_showing(stages, true, [&](Index epoch, Index column) {
    if (epoch % 40 != 0 || stages[epoch] == kRem) return 0.0;
    return (stages[epoch] == kWake ? 0.55 : -0.55) * kNremOverWake[column];
  });
  EXPECT_EQ(label_warnings(recording, every_nth(stages, 40)), "");
}

TEST(LabelChecks, ClearExamplesDiscreditOnlyAPoorHypnogram) {
  const auto stages = drawn_stages(6, 2000);
  const Recording recording = powers_showing(stages);
  auto poor = stages;
  std::fill(poor.begin() + 200, poor.end(), kWake);
  EXPECT_TRUE(labels_discredit(recording, 4, every_nth(stages, 30), poor));
  EXPECT_FALSE(labels_discredit(recording, 4, every_nth(stages, 30), stages));
}

TEST(LabelChecks, ACalibrationThatMakesNremIntoWakeIsDoubted) {
  const auto stages = drawn_stages(6, 2000);
  const Recording recording = powers_showing(stages);
  auto poor = stages;
  std::replace(poor.begin() + 600, poor.end(), kNrem, kWake);
  const test::CapturedLog quiet;
  const DiagnosticScope scope;
  check_calibrated_stages(recording, 4, stages, "own.h5");
  check_calibrated_stages(recording, 4, poor, "other.h5");
  ASSERT_EQ(scope.warnings().size(), 1);
  EXPECT_TRUE(test::mentions(scope.warnings()[0].message, {"other.h5", "another animal"}));
}

Warnings change_warnings(const Recording& recording) {
  const test::CapturedLog quiet;
  const DiagnosticScope scope;
  warn_if_signal_changes(recording, 4);
  return scope.warnings();
}

TEST(SignalChange, IsFoundWithItsEpochsAndItsTime) {
  const auto stages = drawn_stages(8, 3600);
  struct Case {
    Bout epochs;
    Bout columns;
    double factor;
    std::vector<std::string> words;
  };
  for (const Case& given : {Case{{1800, 1800}, {0, 5}, 1.5, {"the EEG is", "larger", "the end"}},
                            Case{{900, 900}, {5, 1}, 0.25, {"the EMG is", "smaller", "(0"}}}) {
    const Warnings found = change_warnings(powers_showing(stages, true, [&](Index epoch, Index c) {
      const bool inside = epoch >= given.epochs.first && epoch < given.epochs.end() &&
                          c >= given.columns.first && c < given.columns.end();
      return inside ? 2 * std::log(given.factor) : 0;
    }));
    ASSERT_EQ(found.size(), 1);
    EXPECT_EQ(found[0].code, "signal-change");
    EXPECT_TRUE(test::mentions(found[0].message, given.words));
    EXPECT_NEAR(found[0].epochs.at(0).first, given.epochs.first, 40);
    EXPECT_NEAR(found[0].epochs.at(0).end(), given.epochs.end(), 40);
  }
}

TEST(SignalChange, IsNotAChangeOfStage) {
  std::vector stages(1800, kWake);
  stages.resize(3600, kNrem);
  EXPECT_TRUE(change_warnings(powers_showing(stages)).empty());
  EXPECT_TRUE(change_warnings(powers_showing(drawn_stages(9, 3600))).empty());
}

TEST(Fingerprints, DifferOnlyWhenLongAndUnlike) {
  const std::string print = "0123456789abcdef0123456789abcdef";
  EXPECT_FALSE(fingerprints_differ(print, "f" + print.substr(1)));
  EXPECT_FALSE(fingerprints_differ(print, print.substr(0, 20)));
  EXPECT_TRUE(fingerprints_differ(print, std::string(32, '0')));
  EXPECT_FALSE(fingerprints_differ(print, "ffff"));
}

}  // namespace
}  // namespace dormouse
