#include <algorithm>
#include <limits>
#include <set>

#include "features/examples.h"
#include "features/scaling.h"

namespace dormouse {
namespace {

using namespace test;

FeaturesPtr features_of(const Recording& recording, const std::string& yaml, double seconds) {
  return observe(recording)->features(*extractor_from(yaml, seconds));
}

std::vector<float> columns_of(const Matrix& values, Index first, Index count = 1) {
  std::vector<float> kept;
  for (Index r = 0; r < values.rows; ++r) {
    for (Index c = first; c < first + count; ++c) kept.push_back(values(r, c));
  }
  return kept;
}

TEST(Multitaper, MatchesSciPyAtAnyEpochLength) {
  for (const double seconds : {2.2, 2.5, 10.0}) {
    const Matrix values = read_all(*features_of(noise_recording(), "{kind: multitaper}", seconds));
    EXPECT_TRUE(matches_scipy(fmt::format("multitaper_{}", seconds), values.values, 1e-4));
    EXPECT_TRUE(matches_scipy(fmt::format("emg_{}", seconds), columns_of(values, 176), 1e-4));
  }
}

TEST(Multitaper, TheEmgIsRepeatedInTheImageOrLeftOut) {
  const auto both = features_of(noise_recording(), "{}", 4);
  EXPECT_EQ(both->layout().image_width(), 185);
  EXPECT_EQ(std::ranges::count(both->layout().image_columns, 176), 9);
  EXPECT_EQ(both->layout().columns[101].name, "EEG 20.4 Hz");
  const auto alone = features_of({.eeg = noise(200, 41)}, "{emg: false}", 4);
  EXPECT_EQ(alone->layout().image_width(), 176);
  EXPECT_EQ(read_all(*alone).values, columns_of(read_all(*both), 0, 176));
}

TEST(Stft, MatchesSciPy) {
  for (const std::string window : {"hamming", "tukey"}) {
    const Matrix values =
        read_all(*features_of(noise_recording(), "{kind: stft, window: " + window + "}", 4));
    EXPECT_TRUE(matches_scipy("stft_" + window, values.values, 1e-3));
    EXPECT_TRUE(matches_scipy("stft_emg_" + window, columns_of(values, 48), 1e-3));
  }
}

TEST(Stft, ALoneEegFillsBothChannels) {
  Recording recording = noise_recording();
  recording.second_eeg = nullptr;
  const auto features = features_of(recording, "{kind: stft}", 2.2);
  const FeatureLayout& layout = features->layout();
  EXPECT_EQ(layout.frames_per_epoch, 18);
  EXPECT_EQ(layout.image_width(), 24);
  EXPECT_EQ(std::vector(layout.image_columns.begin(), layout.image_columns.begin() + 6),
            (std::vector{0, 24, 48, 1, 25, 48}));
  EXPECT_EQ(columns_of(read_all(*features), 0, 24), columns_of(read_all(*features), 24, 24));
}

TEST(Raw, MatchesSciPy) {
  const auto features = features_of({.eeg = noise(200, 41)}, "{kind: raw}", 10);
  EXPECT_EQ(features->layout().frames_per_epoch, 640);
  EXPECT_TRUE(matches_scipy("raw", read_all(*features).values, 1e-4));
}

TEST(Raw, EpochsOfNoWholeNumberOfSamplesDoNotDrift) {
  std::vector<float> times(60000);
  for (int n = 0; n < 60000; ++n) times[n] = n / 100.0;
  const auto features =
      features_of({.eeg = memory_channel({.rate = 100}, times)}, "{kind: raw}", 2.2);
  ASSERT_EQ(features->layout().frames_per_epoch, 141);
  const Matrix values = read_all(*features);
  for (Index e = 0; e < 272; ++e) EXPECT_NEAR(values(e * 141, 0), e * 2.2, 0.5 / 64);
}

class EveryKind : public testing::TestWithParam<std::string> {
 protected:
  static std::string yaml() { return "{kind: " + GetParam() + "}"; }
};

INSTANTIATE_TEST_SUITE_P(Extractors, EveryKind, testing::Values("multitaper", "stft", "raw"),
                         [](const auto& kind) { return kind.param; });

TEST_P(EveryKind, AnEpochAloneEqualsItsPartOfTheWholeAndNeedsOnlyItsMargin) {
  const auto observations = observe(noise_recording(250, 131));
  for (const double seconds : {0.7, 2.2, 4.0, 30.0}) {
    const auto extractor = extractor_from(yaml(), seconds);
    const auto features = observations->features(*extractor);
    std::vector<float> expected(features->layout().values_per_epoch());
    std::vector<float> alone(expected.size());
    for (const Index epoch : {Index{0}, Index{1}, features->epochs() / 2, features->epochs() - 1}) {
      const double margin = extractor->margin_seconds();
      const auto cut = [&](const ChannelPtr& channel) {
        const double end = channel->info().duration_seconds();
        return overwritten(overwritten(channel, 0, std::max(0.0, epoch * seconds - margin), 1e9),
                           std::min(end, (epoch + 1) * seconds + margin), end, 1e9);
      };
      extractor->compute(map_channels(observations->working_signal(*extractor), cut), epoch, alone);
      features->read(epoch, expected);
      EXPECT_TRUE(all_near(alone, expected, 1e-4)) << seconds << " s, epoch " << epoch;
    }
  }
}

TEST_P(EveryKind, ColumnsHaveTheirOwnNamesAndFollowTheGainAsTheySay) {
  const Recording recording = noise_recording();
  const Recording louder = map_channels(recording, [&](const ChannelPtr& channel) {
    std::vector<float> samples = read_all(*channel);
    for (float& x : samples) x *= channel == recording.emg ? 10 : 1000;
    return memory_channel(channel->info(), samples);
  });
  const auto features = features_of(recording, yaml(), 4);
  const GainRatio gain =
      gain_ratio(features->layout(), standard_scaling(*features_of(louder, yaml(), 4)),
                 standard_scaling(*features));
  EXPECT_NEAR(gain.eeg, 1000, 1);
  EXPECT_NEAR(gain.emg, GetParam() == "raw" ? 1 : 10, 0.01);
  std::set<std::string> names;
  for (const FeatureColumn& column : features->layout().columns) names.insert(column.name);
  EXPECT_EQ(names.size(), features->layout().columns.size());
}

TEST_P(EveryKind, FaultsAreFoundInTheChannelsUsedAndDoNotSpread) {
  const Recording usable = noise_recording(200, 200);
  Recording broken = usable;
  broken.eeg = overwritten(broken.eeg, 7, 21, 0);
  broken.eeg = overwritten(broken.eeg, 119.995, 120, std::nanf(""));
  broken.eeg = overwritten(broken.eeg, 140, 152, std::numeric_limits<float>::infinity());
  broken.emg = overwritten(broken.emg, 40, 44, 3);
  broken.second_eeg = overwritten(broken.second_eeg, 60, 64, 3e38);
  std::vector<Fault> expected(50);
  expected[2] = expected[3] = expected[4] = Fault::FlatEeg;
  expected[29] = expected[35] = expected[36] = expected[37] = Fault::MissingValues;
  if (GetParam() != "raw") expected[10] = Fault::FlatEmg;
  if (GetParam() == "stft") expected[15] = Fault::MissingValues;

  const auto features = features_of(broken, yaml(), 4);
  EXPECT_EQ(features->faults(), expected);
  EXPECT_TRUE(
      std::ranges::all_of(read_all(*features).values, [](float x) { return std::abs(x) < 100; }));
  std::vector<float> got(2 * features->layout().values_per_epoch());
  std::vector<float> untouched(got.size());
  features->read(31, got);
  features_of(usable, yaml(), 4)->read(31, untouched);
  EXPECT_TRUE(all_near(got, untouched, 1e-4));
}

TEST_P(EveryKind, OneEpochIsEnoughAndUnusableRecordingsAreRefused) {
  EXPECT_EQ(features_of(noise_recording(200, 0.5), yaml(), 0.5)->epochs(), 1);
  const auto refuses = [&](const Recording& recording, const std::string& cause) {
    return refused([&] { features_of(recording, yaml(), 4); }, {"noise.edf", cause});
  };
  EXPECT_TRUE(refuses(noise_recording(200, 3.9), "less than one epoch"));
  EXPECT_TRUE(refuses(noise_recording(200, 0), "less than one epoch"));
  EXPECT_TRUE(refuses(noise_recording(50), "sampled at 50 Hz"));
  Recording flat = noise_recording();
  flat.eeg = overwritten(flat.eeg, 0, 41, 7);
  EXPECT_TRUE(refuses(flat, "flat EEG"));
}

TEST(Extractors, RefuseWhatTheyCannotCompute) {
  EXPECT_TRUE(refused([] { features_of({.eeg = noise(200, 9)}, "{}", 4); }, {"EMG", "--emg"}));
  EXPECT_TRUE(refused([] { features_of(noise_recording(99), "{}", 4); }, {"at least 100 Hz"}));
  EXPECT_TRUE(refused([] { extractor_from("{kind: raw, rate: 32}", 4); }, {"model.yaml", "alias"}));
  EXPECT_TRUE(refused([] { extractor_from("{kind: wavelet}", 4); }, {"multitaper", "stft"}));
}

TEST(Extractors, KeysTellSettingsApartButNotSpellings) {
  const std::string key = extractor_from("{kind: raw}", 4)->key();
  EXPECT_EQ(key, extractor_from("{filter_order: 4, rate: 64.0, kind: RAW}", 4)->key());
  EXPECT_NE(key, extractor_from("{kind: raw, filter_order: 2}", 4)->key());
  EXPECT_NE(key, extractor_from("{kind: raw}", 4.0000001)->key());
}

}  // namespace
}  // namespace dormouse
