#include "data/simulator/simulator.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <set>

#include "core/parallel.h"
#include "data/simulator/scorer.h"
#include "data/simulator/signal.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/recording_file.h"
#include "storage/checksum.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::refused;

std::vector<Stage> labels_of(const sim::Sleep& sleep, double hours, bool all_stages = false) {
  return sim::label_epochs(sleep, std::llround(hours * 900), 4, all_stages).stages;
}

/// Ten days from lights-on.
const sim::Sleep& ten_days() {
  static const sim::Sleep sleep = sim::draw_sleep(240 * 3600, 7 * 3600, Random(1));
  return sleep;
}

double share_of(Stage stage, std::span<const Stage> stages) {
  return static_cast<double>(std::ranges::count(stages, stage)) / std::ssize(stages);
}

SimulationSettings parse(const std::string& text, std::optional<double> epoch_seconds = {}) {
  return parse_simulation(Settings(parse_yaml(text, {.source = "sim.yaml"})), epoch_seconds);
}

/// The mean one-sided density at one frequency, in decibels, over one-second Hann windows.
double density_db(const std::vector<float>& samples, int rate, double hz) {
  std::vector<std::complex<double>> wave(rate);
  for (int i = 0; i < rate; ++i) {
    const double turn = 2 * std::numbers::pi * i / rate;
    wave[i] = std::polar(0.5 - 0.5 * std::cos(turn), hz * turn);
  }
  const Index windows = std::ssize(samples) / rate;
  double power = 0;
  for (Index window = 0; window < windows; ++window) {
    std::complex<double> sum;
    for (int i = 0; i < rate; ++i) sum += wave[i] * double{samples[window * rate + i]};
    power += std::norm(sum);
  }
  return 10 * std::log10(2 * power / windows / (0.375 * rate * rate));
}

/// Four minutes of one stage.
template <typename MakeSource>
std::vector<float> signal_in(Stage stage, int rate, MakeSource make_source) {
  const sim::Sleep sleep{.episodes = {{stage, -100, 1000, 1, 0.5}}};
  auto animal = sim::draw_animal(Random(3));
  animal.heartbeat_db = -40;  // its harmonics would hide the muscle tone
  return read_all(*sim::streamed_channel({"x", static_cast<double>(rate), 240 * rate},
                                         sim::Course(sleep, Random(4)),
                                         make_source(animal, rate, Random(5))));
}

// The expected values are those of the Mouse Sleep Staging Validation hypnograms that last over
// 5.5 h and hold under 0.2% artifacts.
TEST(SimulatedSleep, HasTheSharesAndBoutsOfRealMice) {
  const auto stages = labels_of(ten_days(), 240);
  const auto check = [&](Stage stage, double share, double per_hour, double median_seconds) {
    SCOPED_TRACE(stage.name());
    std::vector<double> seconds;
    for (const Bout& bout : bouts_of(stages)) {
      if (stages[bout.first] == stage) seconds.push_back(4.0 * bout.length);
    }
    std::ranges::sort(seconds);
    EXPECT_NEAR(share_of(stage, stages), share, 0.1 * share);
    EXPECT_NEAR(seconds.size() / 240.0, per_hour, 0.15 * per_hour);
    EXPECT_NEAR(seconds[seconds.size() / 2], median_seconds, 0.15 * median_seconds);
  };
  check(kWake, 0.525, 16.2, 8);
  check(kNrem, 0.412, 16.4, 68);
  check(kRem, 0.063, 3.4, 52);
}

TEST(SimulatedSleep, HasTheTransitionsOfRealMice) {
  const auto stages = labels_of(ten_days(), 240);
  const auto after = [&](Stage stage) {
    std::vector<Stage> next;
    for (std::size_t i = 1; i < stages.size(); ++i) {
      if (stages[i - 1] == stage && stages[i] != stage) next.push_back(stages[i]);
    }
    return next;
  };
  EXPECT_NEAR(share_of(kRem, after(kNrem)), 0.207, 0.03);
  EXPECT_NEAR(share_of(kWake, after(kRem)), 0.951, 0.03);
  EXPECT_NEAR(share_of(kRem, after(kWake)), 0.002, 0.005);
}

TEST(SimulatedSleep, IsMostlyAwakeInTheDark) {
  const auto stages = labels_of(ten_days(), 240);
  std::vector<Stage> light;
  std::vector<Stage> dark;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    (i / 900 % 24 < 12 ? light : dark).push_back(stages[i]);
  }
  EXPECT_LT(share_of(kWake, light), 0.45);
  EXPECT_GT(share_of(kWake, dark), 0.6);
}

TEST(SimulatedSleep, PreRemAndArtifactsRefineNremAndWake) {
  auto stages = labels_of(ten_days(), 240, true);
  EXPECT_NEAR(share_of(kPreRem, stages), 0.019, 0.004);
  EXPECT_NEAR(share_of(kArtifact, stages), 0.0026, 0.0007);
  for (std::size_t i = 1; i < stages.size(); ++i) {
    if (stages[i - 1] == kPreRem && stages[i] != kPreRem) {
      ASSERT_EQ(stages[i], kRem) << i;
    }
  }
  std::ranges::replace(stages, kPreRem, kNrem);
  std::ranges::replace(stages, kArtifact, kWake);
  EXPECT_TRUE(stages == labels_of(ten_days(), 240));
}

TEST(SimulatedSleep, TheFirstHourOfLightNearlyAlwaysHoldsEveryStage) {
  int poor = 0;
  for (int seed = 0; seed < 200; ++seed) {
    const auto stages = labels_of(sim::draw_sleep(3600, 7 * 3600, Random(seed)), 1);
    const auto is_rare = [&](Stage stage) { return std::ranges::count(stages, stage) < 12; };
    poor += std::ranges::any_of(Stages{kWake, kNrem, kRem}, is_rare) ? 1 : 0;
  }
  EXPECT_LE(poor, 4);
}

TEST(SimulatedScorer, GivesEachEpochTheStageThatFillsMostOfIt) {
  const sim::Sleep sleep{
      .episodes = {{kWake, 0, 9.5}, {kNrem, 9.5, 10.5}, {kPreRem, 10.5, 17}, {kRem, 17, 20}},
      .artifacts = {{kArtifact, 3, 7}}};
  EXPECT_EQ(sim::label_epochs(sleep, 5, 4, true).stages,
            (Stages{kWake, kArtifact, kPreRem, kPreRem, kRem}));
  EXPECT_EQ(sim::label_epochs(sleep, 5, 4, false).stages,
            (Stages{kWake, kWake, kNrem, kNrem, kRem}));
}

TEST(SimulatedScorer, TheSecondDiffersOnOneEpochInTwentyMostlyAtBoundaries) {
  const auto first = labels_of(ten_days(), 240);
  const auto second = labels_of(sim::second_opinion(ten_days(), Random(2)), 240);
  double differing = 0;
  double at_boundary = 0;
  for (std::size_t i = 2; i + 2 < first.size(); ++i) {
    if (first[i] == second[i]) continue;
    ++differing;
    if (share_of(first[i], std::span(first).subspan(i - 2, 5)) < 1) ++at_boundary;
  }
  EXPECT_NEAR(differing / first.size(), 0.05, 0.01);
  EXPECT_GT(at_boundary / differing, 0.6);
}

TEST(SimulatedSignal, StagesHaveTheirRhythmsAndTone) {
  const auto wake = signal_in(kWake, 128, sim::eeg_source);
  const auto nrem = signal_in(kNrem, 128, sim::eeg_source);
  const auto rem = signal_in(kRem, 128, sim::eeg_source);
  EXPECT_GT(density_db(nrem, 128, 2), density_db(wake, 128, 2) + 4);
  EXPECT_GT(density_db(nrem, 128, 12), density_db(wake, 128, 12) + 1);
  EXPECT_LT(density_db(nrem, 128, 45), density_db(wake, 128, 45) - 1);
  EXPECT_GT(density_db(rem, 128, 7), density_db(rem, 128, 3) + 2);
  const auto tone = [](Stage stage) {
    return density_db(signal_in(stage, 128, sim::emg_source), 128, 45);
  };
  EXPECT_GT(tone(kWake), tone(kNrem) + 4);
  EXPECT_GT(tone(kNrem), tone(kRem));
}

TEST(SimulatedSignal, TheSpectrumDoesNotDependOnTheRate) {
  const auto slow = signal_in(kNrem, 100, sim::eeg_source);
  const auto fast = signal_in(kNrem, 1000, sim::eeg_source);
  for (const double hz : {2, 7, 12, 25}) {
    EXPECT_NEAR(density_db(slow, 100, hz), density_db(fast, 1000, hz), 1.5) << hz;
  }
}

TEST(Simulation, WritesTheFilesItNames) {
  const test::TemporaryFolder folder;
  const auto settings = parse(
      "{subjects: 2, recordings: 2, hours: 0.0203, rate: 100.5, epoch_seconds: 2.5, "
      "second_scorer: true, start: '21:30'}");
  write_simulation(settings, folder.path());
  std::set<std::string> written;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    written.insert(entry.path().filename());
  }
  const auto names = simulated_files(settings);
  EXPECT_EQ(written, std::set(names.begin(), names.end()));
  EXPECT_EQ(names.size(), 13);

  const Recording recording = open_recording(folder / "m2-day2.edf", {});
  EXPECT_EQ(recording.emg->info().rate, 100.5);
  EXPECT_EQ(recording.eeg->info().unit, "uV");
  EXPECT_EQ(clock_seconds_of(recording.start), 21.5 * 3600);
  EXPECT_EQ(recording.duration_seconds(), 74);  // 73 s would end between two samples
  EXPECT_EQ(read_hypnogram(folder / "m2-day2.tsv", {}).epochs(), recording.epochs(2.5));
}

TEST(Simulation, AnAnimalDependsOnItsSeedAndNumberAlone) {
  const auto second_animal = [](const std::string& more, int threads) {
    const test::TemporaryFolder folder;
    set_thread_count(threads);
    write_simulation(parse("{hours: 0.01, " + more + "}"), folder.path());
    set_thread_count(0);
    EXPECT_NE(file_checksum(folder / "m1-day1.edf"), file_checksum(folder / "m2-day1.edf"));
    return file_checksum(folder / "m2-day1.edf");
  };
  const std::string plain = second_animal("subjects: 2", 1);
  EXPECT_EQ(plain, second_animal("subjects: 5, recordings: 2, groups: 2, epoch_seconds: 10", 2));
  EXPECT_NE(plain, second_animal("subjects: 2, seed: 2", 1));
}

TEST(Simulation, IsUnchangedWithinAVersion) {
  const test::TemporaryFolder folder;
  write_simulation(
      parse("{subjects: 1, hours: 1, rate: 100, all_stages: true, second_scorer: true}"),
      folder.path());
  const Recording recording = open_recording(folder / "m1-day1.edf", {});
  const auto mean_size = [](const ChannelPtr& channel) {
    double sum = 0;
    for (const float sample : read_all(*channel)) sum += std::abs(sample);
    return sum / channel->info().samples;
  };
  SCOPED_TRACE("Caches hold the old output: raise kSimulatorVersion, then renew all these values");
  EXPECT_EQ(kSimulatorVersion, 2);
  EXPECT_NEAR(mean_size(recording.eeg), 57.7648, 0.005);
  EXPECT_NEAR(mean_size(recording.emg), 15.6097, 0.002);
  EXPECT_EQ(file_checksum(folder / "m1-day1.tsv"), "757d4be3858107dcfcb83f19128a9cb8");
  EXPECT_EQ(file_checksum(folder / "m1-day1-second.tsv"), "0204b35e69aaef0cc21b770d3c897e0d");
}

TEST(Simulation, RefusesSettingsThatCannotWork) {
  EXPECT_TRUE(refused([] { parse("rate: 64"); }, {"sim.yaml:1", "rate", "at least 100"}));
  EXPECT_TRUE(refused([] { parse("rate: 200.001"); }, {"rate", "one decimal"}));
  EXPECT_TRUE(refused([] { parse("{subjects: 2, groups: 3}"); }, {"groups", "at most 2"}));
  EXPECT_TRUE(refused([] { parse("start: noon"); }, {"start", "07:00"}));
  EXPECT_TRUE(refused([] { parse("hours: 0.001", 10); }, {"hours", "one epoch"}));
  EXPECT_TRUE(refused([] { parse("epoch_seconds: 4", 10); }, {"epoch_seconds", "is 10"}));
}

}  // namespace
}  // namespace dormouse
