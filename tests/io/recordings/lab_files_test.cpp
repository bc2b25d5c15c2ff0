// NWB, HDF5 and MAT files that Python's libraries wrote, and real files as Neo reads them.
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "core/text.h"
#include "recordings/checks.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::channel_names;
using test::holds;
using test::mentions;
using test::refused;
using test::start_text;

/// Runs Python in a folder, with its output in the file `printed`. Returns whether it succeeded.
bool run_python(const test::TemporaryFolder& folder, const std::string& arguments) {
  const std::string command = fmt::format("cd '{}' && '{}' -B -W ignore {} > printed",
                                          folder.path().string(), DORMOUSE_PYTHON, arguments);
  return std::system(command.c_str()) == 0;  // NOLINT: a test's own command, on one thread
}

bool lacks_modules(const test::TemporaryFolder& folder, const char* modules) {
  return !environment("DORMOUSE_REQUIRE_TEST_DATA") &&
         !run_python(folder, fmt::format("-c 'import {}' 2> errors", modules));
}

std::string lab_files_script() {
  return "'" + test::source_file("tests/io/recordings/lab_files.py").string() + "'";
}

class LabFiles : public testing::Test {
 protected:
  void SetUp() override {
    if (lacks_modules(folder, "h5py, scipy"))
      GTEST_SKIP() << "This needs python3-h5py and python3-scipy";
    ASSERT_TRUE(run_python(folder, lab_files_script() + " write"));
  }

  /// Gives every `step`th value of the script's EEG, times `gain` and plus `offset`.
  static std::function<double(Index)> wave(double gain, double offset = 0, Index step = 1) {
    return [=](Index i) { return (i * step % 701 - 300) * gain + offset; };
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(LabFiles, NwbGivesMicrovoltsNamesGapsAndTheStartOfTheChosenSeries) {
  const Path path = folder / "a.nwb";
  EXPECT_EQ(channel_names(open_recording_file(path, {})),
            (std::vector<std::string>{"EEG_EMG 1 (EEG)", "EEG_EMG 2 (EMG)", "early 1 (spare)",
                                      "early 2 (EEG)", "linked"}));
  const Recording recording = open_recording(path, {.eeg = "EEG_EMG 1", .second_eeg = "linked"});
  EXPECT_EQ(recording.eeg->info().rate, 250);
  EXPECT_TRUE(holds(*recording.eeg, 5000, wave(2, 1000), {{2000, 600}}));
  EXPECT_TRUE(holds(*recording.emg, 5000, wave(-0.5, 1000), {{2000, 600}}));
  EXPECT_TRUE(holds(*recording.second_eeg, 5000, wave(1000), {{2000, 600}}));
  EXPECT_EQ(start_text(recording.start), "2025-03-06 00:00:41");

  const Recording early = open_recording(path, {.eeg = "early 2", .needs_emg = false});
  EXPECT_EQ(early.eeg->info().rate, 992.06);
  EXPECT_TRUE(holds(*early.eeg, 5000, wave(-1)));
  EXPECT_EQ(start_text(early.start), "2025-03-05 23:59:41");
  EXPECT_TRUE(refused([&] { open_recording(path, {.eeg = "backwards"}); }, {"do not rise"}));
  EXPECT_TRUE(refused([&] { open_recording(path, {.eeg = "outside"}); }, {"another file"}));
  folder.write("cut.nwb", test::file_content(path).substr(0, 20'000));
  EXPECT_TRUE(refused([&] { open_recording(folder / "cut.nwb", {}); }, {"cut.nwb", "truncated"}));
}

TEST_F(LabFiles, AnUnreadableArrayIsRefusedOnlyWhenItIsChosen) {
  const Path path = folder / "a.h5";
  EXPECT_TRUE(holds(*open_recording(path, {}).eeg, 5000, wave(1)));
  EXPECT_TRUE(mentions(log.text(), {"'camera' is left out", "'marks' is left out"}));
  for (const auto& [name, cause] :
       {std::pair{"camera 1", "gzip"}, {"never", "never filled"}, {"marks", "--rate"}}) {
    const ReadOptions options{.emg = name};
    EXPECT_TRUE(refused([&] { open_recording(path, options); }, {cause}));
  }
}

TEST_F(LabFiles, AFileThatIsBeingWrittenIsReadOrCalledInUse) {
  EXPECT_TRUE(
      refused([&] { open_recording(folder / "crashed.h5", {}); }, {"open for writing", "h5clear"}));
  for (const char* name : {"a.h5", "plain-7.3.mat"}) {
    const Path path = folder / name;
    const int writer = open(path.c_str(), O_RDWR);
    ASSERT_EQ(flock(writer, LOCK_EX), 0);
    EXPECT_TRUE(holds(*open_recording(path, {}).emg, 5000, wave(-1)));
    for (const int flushed : {3000, 0}) {
      ASSERT_EQ(ftruncate(writer, flushed), 0);
      EXPECT_TRUE(refused([&] { open_recording(path, {}); }, {name, "in use"}));
    }
    close(writer);
  }
}

TEST_F(LabFiles, MatStructsAndSpike2ExportsReadAlikeInEveryVersion) {
  for (const char* version : {"6", "7", "7.3"}) {
    SCOPED_TRACE(version);
    const auto opened = [&](const char* layout, const ReadOptions& options = {}) {
      return open_recording(folder / fmt::format("{}-{}.mat", layout, version), options);
    };
    const Recording nested = opened("struct");
    EXPECT_TRUE(holds(*nested.eeg, 5000, wave(1)));
    EXPECT_TRUE(holds(*nested.emg, 2500, wave(-1000, 0, 2)));
    EXPECT_EQ(nested.eeg->info().rate, 250);
    EXPECT_EQ(nested.emg->info().rate, 125);
    EXPECT_TRUE(
        holds(*opened("matrix", {.eeg = "rec.data 1", .emg = "data 2"}).emg, 5000, wave(-1)));
    EXPECT_EQ(opened("plain").eeg->info().name, "EEG");

    const Recording exported = opened("spike2");
    EXPECT_EQ(exported.eeg->info().rate, 250);
    EXPECT_EQ(exported.eeg->info().unit, "uV");
    EXPECT_TRUE(holds(*exported.eeg, 5000, wave(0.5, 1000)));
    EXPECT_TRUE(holds(*exported.emg, 5000, wave(-1), {{100, 50}}));
    EXPECT_EQ(start_text(exported.start), "2025-03-05 07:08:11");
  }
}

using RealRecordings = test::RealData;

TEST_F(RealRecordings, EverySampleIsAsNeoOrH5pyReadsIt) {
  const test::TemporaryFolder folder;
  const test::CapturedLog log;
  if (lacks_modules(folder, "h5py, neo, scipy")) GTEST_SKIP() << "This needs python3-neo";
  const Path root = absolute(data("intan")).parent_path();
  ASSERT_TRUE(run_python(folder, fmt::format("{} read '{}'", lab_files_script(), root.string())));
  const auto lines = split(trim(test::file_content(folder / "printed")), '\n');
  EXPECT_EQ(lines.size(), 38 + 70 + 4 + 2 + 32 + 10 + 2);
  for (const std::string& line : lines) {
    const auto cells = split(line, '\t');
    const ChannelPtr channel =
        open_recording(root / cells[0], {.eeg = cells[1], .needs_emg = false}).eeg;
    const std::string bytes = test::file_content(folder / cells[3]);
    std::vector<double> expected(bytes.size() / sizeof(double));
    std::memcpy(expected.data(), bytes.data(), bytes.size());
    // One file states only jittered times, which last 10 ms.
    const double rate_error = cells[0].starts_with("nwb/aqnwb") ? 1e-2 : 1e-9;
    EXPECT_NEAR(channel->info().rate / std::stod(cells[2]), 1, rate_error) << line;
    EXPECT_TRUE(holds(*channel, std::ssize(expected), [&](Index i) { return expected[i]; }))
        << line;
  }
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(start_text(open_recording(data("open-ephys"), {}).start), "2019-11-01 12:25:40");
  EXPECT_EQ(start_text(open_recording_file(data("nwb/matnwb-ecephys.nwb"), {}).start),
            "2018-03-01 12:00:00");
}

}  // namespace
}  // namespace dormouse
