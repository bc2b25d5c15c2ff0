#ifdef DORMOUSE_HAS_EDFLIB
#include <edflib.h>
#endif

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/random.h"
#include "io/edf/writer.h"
#include "io/recordings/recording_file.h"
#include "samples/samples.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::mentions;
using test::refused;

using test::Edf;
using Signal = test::EdfSampleSignal;

class EdfTest : public testing::Test {
 protected:
  Recording open(const std::string& bytes, const ReadOptions& options = {}) const {
    return open_recording(folder.write("a.edf", bytes), options);
  }
  testing::AssertionResult refuses(const Edf& edf, const ReadOptions& options,
                                   const std::vector<std::string>& parts) const {
    return refused([&] { open(edf.bytes(), options); }, parts);
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

#ifdef DORMOUSE_HAS_EDFLIB
/// Returns whether EDFlib accepts the file.
bool expect_same_as_edflib(const Path& path) {
  const RecordingFile ours = open_recording_file(path, {});
  const auto header = std::make_unique<edf_hdr_struct>();
  if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0)
    return false;
  for (int s = 0, position = 0; s < header->edfsignals; ++s) {
    const edf_param_struct& signal = header->signalparam[s];
    if (std::string_view(signal.label).starts_with("EDF Annotations")) continue;
    std::vector<double> expected(signal.smp_in_file);
    edfread_physical_samples(header->handle, s, static_cast<int>(expected.size()), expected.data());
    const Channel& channel = *ours.channels.at(position);
    const double factor = ours.stored_units[position++] == "V" ? 1e6 : 1;
    EXPECT_DOUBLE_EQ(channel.info().rate,
                     1e7 * signal.smp_in_datarecord / header->datarecord_duration);
    const auto close = [&](float a, double b) {
      // EDFlib clips what lies outside the stated range; we keep it, as MNE does.
      const auto [low, high] = std::minmax(signal.phys_min, signal.phys_max);
      return std::abs(std::clamp(a / factor, low, high) - b) * factor <= 1e-6 * (std::abs(a) + 1);
    };
    EXPECT_TRUE(std::ranges::equal(read_all(channel), expected, close)) << path << signal.label;
  }
  edfclose_file(header->handle);
  return true;
}
#endif

TEST_F(EdfTest, AnyBlockOfAnyChannelHoldsItsSamples) {
  Random random(1);
  // Records that are fetched many at a time, one at a time, and in parts.
  for (const Edf& edf :
       {Edf{{{"EEG", 97}, {"EMG", 13}}, 1500}, Edf{{{"EEG", 70'000}, {"EMG", 50}}, 3}}) {
    const Recording recording = open(edf.bytes());
    EXPECT_EQ(clock_seconds_of(recording.start), 7.5 * 3600);
    for (int trial = 0; trial < 20; ++trial) {
      const Channel& channel = trial % 2 == 0 ? *recording.eeg : *recording.emg;
      EXPECT_EQ(channel.info().rate, edf.signals[trial % 2].record_samples);
      const Index first = random.below(channel.info().samples);
      std::vector<float> block(random.below(channel.info().samples - first + 1));
      channel.read(first, block);
      for (Index i = 0; i < std::ssize(block); ++i)
        ASSERT_EQ(block[i], Edf::digital(trial % 2, first + i));
    }
  }
  EXPECT_EQ(log.text(), "");
}

TEST_F(EdfTest, VoltagesBecomeMicrovolts) {
  const auto third = [&](const Signal& signal, const std::string& unit) {
    return read_all(*open(Edf{{signal}}.bytes(), {.unit = unit, .needs_emg = false}).eeg)[2];
  };
  for (const auto& [unit, factor] :
       {std::pair{"V", 1e6}, {"mV", 1e3}, {"\xB5V", 1}, {"µV", 1}, {"nV", 1e-3}}) {
    EXPECT_FLOAT_EQ(third({"EEG", 4, unit}, ""), 2 * factor);
    EXPECT_FLOAT_EQ(third({"EEG", 4, ""}, std::string(unit) == "\xB5V" ? "uV" : unit), 2 * factor);
  }
  EXPECT_FLOAT_EQ(third({"EEG", 4, "uV", 32768, -32767}, "uV"), -2);
  EXPECT_EQ(log.text(), "");
  EXPECT_FLOAT_EQ(third({"EEG", 4, "V"}, "mV"), 2000);
  EXPECT_TRUE(mentions(log.text(), {"in mV", "states V"}));
  EXPECT_TRUE(refuses({}, {.unit = "furlong"}, {"furlong", "--unit"}));
}

TEST_F(EdfTest, ReadsWhatIsWholeAndWarns) {
  const std::string bytes = Edf().bytes();
  EXPECT_EQ(open(Edf{.stated_records = "-1"}.bytes()).eeg->info().samples, 12);
  EXPECT_EQ(open(bytes.substr(0, bytes.size() - 1)).eeg->info().samples, 8);
  EXPECT_EQ(open(bytes + "xyz").eeg->info().samples, 12);
  EXPECT_TRUE(mentions(log.text(), {"does not say how many", "cut off", "3 extra bytes"}));
  EXPECT_TRUE(refused([&] { open(bytes.substr(0, 300)); }, {"a.edf", "truncated"}));
  EXPECT_TRUE(refused([&] { open("some text"); }, {"not a recording"}));
}

TEST_F(EdfTest, GapsKeepTheirPlaceInTime) {
  for (const char* variant : {"EDF+D", "EDF+C"}) {
    const Recording recording = open(Edf{.variant = variant, .onsets = {0.5, 1.5, 4}}.bytes());
    EXPECT_EQ(clock_seconds_of(recording.start), 7.5 * 3600 + 0.5);
    std::vector<float> values = read_all(*recording.emg);
    std::ranges::replace_if(values, [](float x) { return std::isnan(x); }, -1);
    EXPECT_EQ(values, (std::vector<float>{1000, 1001, 1002, 1003, -1, -1, -1, 1004, 1005}));
  }
  EXPECT_TRUE(mentions(log.text(), {"gaps of 1.5 s"}));
  EXPECT_TRUE(refuses({.variant = "EDF+D", .onsets = {0, 5, 2}}, {}, {"record 3"}));
}

TEST_F(EdfTest, ChoosesChannelsOrListsThem) {
  const Edf edf = {{{"EEG"}, {"eeg"}, {"Neck"}, {"Neck"}}};
  const Recording recording = open(edf.bytes(), {.eeg = "eeg", .second_eeg = "EEG", .emg = "#4"});
  EXPECT_EQ(read_all(*recording.eeg)[0], 1000);
  EXPECT_EQ(read_all(*recording.second_eeg)[0], 0);
  EXPECT_EQ(read_all(*recording.emg)[0], 3000);
  EXPECT_EQ(open(Edf().bytes(), {.eeg = "eEg", .needs_emg = false}).emg, nullptr);
  EXPECT_TRUE(refuses(edf, {}, {"2 channels", "--eeg", "#4 'Neck'"}));
  EXPECT_TRUE(refuses(edf, {.eeg = "EEG"}, {"no channel", "--emg", "#1 'EEG'", "needs an EMG"}));
  EXPECT_TRUE(refuses(edf, {.eeg = "EEG", .emg = "Neck"}, {"2 channels", "--emg '#N'"}));
  EXPECT_TRUE(refuses({}, {.rate = 5}, {"4 Hz", "5 Hz", "--rate"}));
}

TEST_F(EdfTest, OneOfEightAnimalsIsChosenAmongOtherChannels) {
  Edf edf{.signals = {}, .record_seconds = 2};
  for (int animal = 0; animal < 8; ++animal) {
    edf.signals.insert(edf.signals.end(), {{"EEG", 8}, {"EMG"}, {"Temperature", 1, "degC"}});
  }
  edf.signals.push_back({"Activity", 1, ""});
  for (const char* eeg : {"#22", "22"}) {
    const Recording last = open(edf.bytes(), {.eeg = eeg, .emg = "#23"});
    EXPECT_EQ(read_all(*last.eeg)[9], 21'009);
    EXPECT_EQ(read_all(*last.emg)[9], 22'009);
    EXPECT_EQ(last.duration_seconds(), 6);
  }
  EXPECT_TRUE(refuses(edf, {}, {"8 channels", "#25 'Activity'"}));
  edf.signals.resize(3);
  EXPECT_EQ(open(edf.bytes()).emg->info().rate, 2);
}

TEST_F(EdfTest, WrittenFilesReadBack) {
  std::vector<float> samples(1001);
  Random random(2);
  for (float& value : samples) value = static_cast<float>(random.normal(0, 60));
  const std::vector<EdfOutputChannel> channels = {
      {memory_channel({"EEG", 12.5, 0, "uV"}, samples), 100}};
  write_edf(folder / "a.edf", channels, {3661});
  write_edf(folder / "b.edf", channels, {3661});
  EXPECT_EQ(test::file_content(folder / "a.edf"), test::file_content(folder / "b.edf"));
#ifdef DORMOUSE_HAS_EDFLIB
  EXPECT_TRUE(expect_same_as_edflib(folder / "a.edf"));
#endif
  const Recording back = open_recording(folder / "a.edf", {.needs_emg = false});
  EXPECT_EQ(clock_seconds_of(back.start), 3661);
  EXPECT_EQ(back.eeg->info().rate, 12.5);
  const std::vector<float> values = read_all(*back.eeg);
  samples.resize(1025);
  ASSERT_EQ(values.size(), samples.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    ASSERT_NEAR(values[i], std::clamp(samples[i], -100.0F, 100.0F), 0.51 * 100 / 32767);
  }
}

using RealEdf = test::RealData;

#ifdef DORMOUSE_HAS_EDFLIB
TEST_F(RealEdf, AgreesWithEdflib) {
  const test::CapturedLog log;
  int compared = 0;
  for (const auto& entry : std::filesystem::directory_iterator(data("edf"))) {
    compared += expect_same_as_edflib(entry.path()) ? 1 : 0;
  }
  EXPECT_GE(compared, 10);
}
#endif

TEST_F(RealEdf, AgreesWithMne) {
  const test::CapturedLog log;
  // Sample 100 and the last one of the first channel, in microvolts.
  for (const auto& [name, early, last] :
       {std::tuple{"EDF_bdf_test.bdf", 1.75237666, 3.56435797},
        {"EDF_bdf_test.edf", 1.73928958, 3.55212839},
        {"mne_test.edf", -4, -30},
        {"EDF_test_uneven_samp.edf", 0, -932617.1875},
        {"mne_test_edf_stim_channel.edf", 175938.9377, 175924.2815}}) {
    const auto values = read_all(*open_recording_file(data("edf") / name, {}).channels[0]);
    EXPECT_FLOAT_EQ(values[100], early) << name;
    EXPECT_FLOAT_EQ(values.back(), last) << name;
  }
}

}  // namespace
}  // namespace dormouse
