// The formats of Open Ephys, Intan and Spike2.
#include "samples/acquisition.h"

#include <numeric>

#include "recordings/checks.h"
#include "samples/samples.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::channel_names;
using test::Continuous;
using test::holds;
using test::mentions;
using test::refused;
using test::start_text;
using Names = std::vector<std::string>;

class Acquisition : public testing::Test {
 protected:
  /// Gives the values of a sample's channel, times `gain` and plus `offset`.
  static std::function<double(Index)> values(Index channel, double gain, double offset = 0) {
    return [=](Index i) { return test::stored_value(channel, i) * gain + offset; };
  }

  /// Writes a stream of 3,000 samples whose numbers skip `lost` after the first 1,234.
  void write_stream(const std::string& stream, const char* numbers_name, Index lost) {
    std::vector<std::int64_t> numbers(3000);
    for (Index i = 0; i < 3000; ++i) numbers[i] = 5'000'000'000 + i + (i < 1234 ? 0 : lost);
    folder.write(stream + "/continuous.dat", test::interleaved(2, 3000));
    folder.write(stream + "/" + numbers_name,
                 test::npy("'descr': '<i8', 'shape': (0,)", test::bytes_of(numbers)));
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(Acquisition, EachContinuousFileHasItsOwnGapsStartAndUnit) {
  folder.write("m/EEG.continuous", Continuous{{1024, 2048, 5000, 6024}}.bytes());
  folder.write("m/EMG.continuous",
               Continuous{{2048, 3072, 4096, 5120, 6144}, "neck", "0.00015"}.bytes());
  for (const Path& path : {folder / "m", folder / "m/EMG.continuous"}) {
    const Recording recording = open_recording(path, {.eeg = "CH1"});
    EXPECT_TRUE(holds(*recording.eeg, 4096, values(0, 0.195), {{2048, 1928}}));
    EXPECT_TRUE(holds(*recording.emg, 5120, values(0, 150), {{0, 1024}}));
    EXPECT_EQ(start_text(recording.start), "2025-03-05 07:08:09");
    EXPECT_EQ(recording_files(path).size(), 2);
  }
  EXPECT_TRUE(mentions(log.text(), {"1.928 s", "signal-gaps"}));
}

TEST_F(Acquisition, AStartWithoutLeadingZerosIsReadOnlyIfItHasOneMeaning) {
  for (const auto& [date, start] : {std::pair{"15-Jun-2016 90507", "2016-06-15 09:05:07"},
                                    {"15-Jun-2016 9:5:7", "2016-06-15 09:05:07"},
                                    {"15-Jun-2016 21212", "none"}}) {
    const Path path = folder.write("a.continuous", Continuous{.date = date}.bytes());
    EXPECT_EQ(start_text(open_recording_file(path, {}).start), start);
  }
}

TEST_F(Acquisition, TwoExperimentsInAFolderAreNotMixed) {
  const Continuous later{.date = "5-Mar-2025 090000"};
  for (const char* name : {"100_CH10", "100_CH2"}) {
    folder.write(fmt::format("Record Node 1/{}.continuous", name), Continuous().bytes());
    folder.write(fmt::format("Record Node 1/{}_2.continuous", name), later.bytes());
  }
  EXPECT_TRUE(
      refused([&] { open_recording_file(folder.path(), {}); }, {"2 recordings", "100_CH2_2"}));
  EXPECT_EQ(channel_names(open_recording_file(folder / "Record Node 1/100_CH2_2.continuous", {})),
            (Names{"100_CH2_2", "100_CH10_2"}));
}

TEST_F(Acquisition, ADamagedContinuousFileIsReadAsFarAsItIsWholeOrRefused) {
  Continuous file{std::vector<std::int64_t>(10)};
  for (int i = 0; i < 10; ++i) file.records[i] = 1024 * i;
  const std::string whole = file.bytes();
  const auto eeg_of = [&](const std::string& bytes) {
    folder.write("EEG.continuous", bytes);
    return open_recording(folder.path(), {}).eeg;
  };
  folder.write("EMG.continuous", whole);
  EXPECT_TRUE(holds(*eeg_of(whole.substr(0, 1024 + 2 * 2070 + 99)), 2048, values(0, 0.195)));
  EXPECT_TRUE(mentions(log.text(), {"after 2 whole records", "cut-off-file", "unequal-channels"}));
  EXPECT_TRUE(
      holds(*eeg_of(std::string(whole).erase(1024 + 7 * 2070 + 50, 3)), 7168, values(0, 0.195)));
  EXPECT_TRUE(
      refused([&] { read_all(*eeg_of(std::string(whole).replace(1024 + 3 * 2070 - 4, 2, "xx"))); },
              {"EEG.continuous", "record 3 is damaged"}));
  EXPECT_TRUE(refused([&] { eeg_of(whole.substr(0, 70)); }, {"EEG.continuous", "cut off"}));
  EXPECT_TRUE(refused([&] { eeg_of(Continuous{{9000, 10'024, 0}}.bytes()); }, {"step back"}));
  EXPECT_TRUE(refused([&] { eeg_of(Continuous{{0, Index{1} << 40}}.bytes()); }, {"gaps last"}));
}

TEST_F(Acquisition, TheBinaryFormatHasStreamsWithGapsAndAStartInLabTime) {
  const std::string experiment = "m_2025-03-05_23-30-00/Record Node 101/experiment1/";
  const std::string software = "Software Time (milliseconds since midnight Jan 1st 1970 UTC): ";
  folder.write(experiment + "recording1/sync_messages.txt", software + "1741213800000\r\n");
  folder.write(experiment + "recording2/sync_messages.txt", software + "1741217400000\r\n");
  folder.write(experiment + "recording2/structure.oebin", test::oebin({"A", "deleted", "B"}));
  write_stream(experiment + "recording2/continuous/A", "sample_numbers.npy", 0);
  write_stream(experiment + "recording2/continuous/B", "timestamps.npy", 77);
  const Path session = folder / "m_2025-03-05_23-30-00";
  const Recording recording = open_recording(session, {.eeg = "B/EEG", .emg = "A/ADC1"});
  EXPECT_TRUE(holds(*recording.eeg, 3000, values(0, 0.25), {{1234, 77}}));
  EXPECT_TRUE(holds(*recording.emg, 3000, values(1, 500)));
  EXPECT_EQ(start_text(recording.start), "2025-03-06 00:30:00");
  EXPECT_EQ(recording_files(session).size(), 6);
  EXPECT_TRUE(refused([&] { open_recording(session, {}); }, {"2 channels", "'A/EEG'"}));

  folder.write(experiment + "../settings.xml", "<INFO><DATE>5 Mar 2025 23:31:00</DATE></INFO>");
  EXPECT_EQ(start_text(open_recording_file(session, {}).start), "2025-03-06 00:31:00");
  std::filesystem::rename(folder / (experiment + "recording2"), folder / "moved");
  const RecordingFile moved = open_recording_file(folder / "moved/structure.oebin", {});
  EXPECT_EQ(start_text(moved.start), "2025-03-05 23:30:00");
  EXPECT_TRUE(mentions(log.text(), {"start-in-utc"}));
}

TEST_F(Acquisition, ACutBinaryRecordingIsReadOrRefusedWithItsCause) {
  const auto opening = [&] { return open_recording_file(folder.path(), {}); };
  folder.write("recording1/structure.oebin", test::oebin({"A"}));
  EXPECT_TRUE(refused(opening, {"continuous.dat"}));
  write_stream("recording1/continuous/A", "sample_numbers.npy", -1100);
  EXPECT_TRUE(refused(opening, {"sample_numbers.npy", "step back"}));
  folder.write("recording1/continuous/A/continuous.dat", test::interleaved(2, 1000) + "x");
  EXPECT_TRUE(holds(*opening().channels[0], 1000, values(0, 0.25)));
  EXPECT_TRUE(mentions(log.text(), {"cut-off-file"}));
  folder.write("recording1/structure.oebin", test::oebin({"A"}).substr(0, 90));
  EXPECT_TRUE(refused(opening, {"structure.oebin", "cut off"}));
  folder.write("recording2/structure.oebin", test::oebin({"A"}));
  EXPECT_TRUE(refused(opening, {"2 recordings", "recording2", "--join"}));
}

TEST_F(Acquisition, IntanGivesEachKindOfChannelAtItsRateAcrossAGapAndAWrap) {
  for (const int version : {1, 3}) {
    const std::uint32_t n = version == 1 ? 60 : 128;
    const std::uint32_t first = (version == 1 ? 1U << 31 : 0U) - n;
    const test::Rhd rhd{version, {first, first + n, first + 5 * n}};
    const Path path = folder.write("m_250101_000000_250305_070809.rhd", rhd.bytes());
    const RecordingFile file = open_recording_file(path, {});
    ASSERT_EQ(channel_names(file), (Names{"EEG", "A-002", "A-AUX1", "A-VDD1", "ADC-00"}));
    EXPECT_TRUE(holds(*file.channels[1], 3 * n, values(1, 0.195), {{2 * n, 3 * n}}));
    EXPECT_TRUE(
        holds(*file.channels[2], 3 * n / 4, values(2, 37.4, 32768 * 37.4), {{n / 2, 3 * n / 4}}));
    EXPECT_TRUE(holds(*file.channels[3], 3, values(3, 74.8, 32768 * 74.8), {{2, 3}}));
    const auto analog = version == 1 ? values(4, 50.354, 32768 * 50.354) : values(4, 312.5);
    EXPECT_TRUE(holds(*file.channels[4], 3 * n, analog, {{2 * n, 3 * n}}));
    EXPECT_EQ(file.channels[2]->info().rate, 300);
    EXPECT_EQ(start_text(file.start), "2025-03-05 07:08:09");
    EXPECT_EQ(open_recording(path, {.eeg = "A-000", .emg = "A-002"}).eeg->info().name, "EEG");
  }
}

TEST_F(Acquisition, ACutIntanFileGivesItsWholeBlocks) {
  const test::Rhd rhd;
  const auto cut_to = [&](Index size) {
    return open_recording_file(folder.write("a.rhd", rhd.bytes().substr(0, size)), {});
  };
  EXPECT_TRUE(holds(*cut_to(rhd.bytes().size() - 1).channels[0], 256, values(0, 0.195)));
  EXPECT_TRUE(mentions(log.text(), {"2 whole blocks", "cut-off-file"}));
  EXPECT_TRUE(refused([&] { cut_to(rhd.header().size() + 9); }, {"a.rhd", "first block"}));
  EXPECT_TRUE(refused([&] { cut_to(rhd.header().size()); }, {"a.rhd", "amplifier.dat"}));
  EXPECT_TRUE(refused([&] { cut_to(200); }, {"a.rhd", "header", "cut off"}));
}

TEST_F(Acquisition, IntansFoldersHaveAFileForEachKindOrEachChannel) {
  std::vector<std::int32_t> numbers(500);
  std::iota(numbers.begin(), numbers.begin() + 300, -20);
  std::iota(numbers.begin() + 300, numbers.end(), 290);
  const Path session = folder.write("m_250305_070809/info.rhd", test::Rhd().header()).parent_path();
  folder.write("m_250305_070809/time.dat", test::bytes_of(numbers));
  folder.write("m_250305_070809/amp-A-002.dat", test::interleaved(1, 500));
  EXPECT_TRUE(
      holds(*open_recording_file(session, {}).channels.at(0), 500, values(0, 0.195), {{300, 10}}));
  folder.write("m_250305_070809/amplifier.dat", test::interleaved(2, 500));
  const RecordingFile file = open_recording_file(session / "info.rhd", {});
  EXPECT_TRUE(holds(*file.channels.at(1), 500, values(1, 0.195), {{300, 10}}));
  EXPECT_EQ(start_text(file.start), "2025-03-05 07:08:09");
  EXPECT_EQ(recording_files(session).size(), 3);
}

TEST_F(Acquisition, Spike2KeepsPausesAndLateStartsInEveryVersion) {
  for (const int version : {4, 6, 9}) {
    const test::Smr smr{version, {200'000, 220'000, 300'000}, {240'000, 260'000, 280'000}};
    const Path path = folder.write("a.smr", smr.bytes());
    const Recording recording = open_recording(path, {});
    EXPECT_EQ(recording.eeg->info().rate, 500);
    EXPECT_TRUE(holds(*recording.eeg, 300, values(0, 2000 / 6553.6, 500), {{200, 300}}));
    EXPECT_TRUE(holds(*recording.emg, 300, values(1, 1), {{0, 200}}));
    // A recording starts with the first of the channels that are chosen.
    const Recording late = open_recording(path, {.eeg = "EMG", .needs_emg = false});
    EXPECT_TRUE(holds(*late.eeg, 300, values(1, 1)));
    ASSERT_EQ(late.start.has_value(), version >= 6);
    if (version < 6) continue;
    EXPECT_EQ(recording.start->date, (Date{2025, 3, 5}));
    EXPECT_NEAR(recording.start->clock_seconds, 7 * 3600 + 8 * 60 + 11.5, 1e-6);
    EXPECT_NEAR(late.start->clock_seconds - recording.start->clock_seconds, 0.4, 1e-6);
  }
}

TEST_F(Acquisition, ACutOrCircularSpike2FileIsReadAsFarAsItIsWhole) {
  const std::string whole = test::Smr().bytes();
  const auto opened = [&](const std::string& bytes) {
    return open_recording(folder.write("a.smr", bytes), {});
  };
  EXPECT_TRUE(holds(*opened(whole.substr(0, 2560 + 20 + 41)).emg, 110, values(1, 1)));
  EXPECT_TRUE(mentions(log.text(), {"'EMG' as far as", "cut-off-file"}));
  const std::string circle = std::string(whole).replace(2560 + 4, 4, test::bytes_of<int>({2048}));
  EXPECT_TRUE(holds(*opened(circle).emg, 200, values(1, 1)));
  EXPECT_TRUE(refused([&] { opened(whole.substr(0, 600)); }, {"a.smr", "cut off"}));
  EXPECT_TRUE(refused([&] { opened("S64pl" + whole); }, {".smrx", "Export"}));
}

}  // namespace
}  // namespace dormouse
