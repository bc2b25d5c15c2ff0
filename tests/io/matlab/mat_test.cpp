#include <matio.h>

#include <array>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/random.h"
#include "io/labels/hypnogram_file.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat5.h"
#include "io/matlab/mat_file.h"
#include "io/networks/accusleep_network.h"
#include "io/recordings/recording_file.h"
#include "placed_labels.h"
#include "samples/acquisition.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::file_content;
using test::refused;

struct Layout {
  mat_ft version = MAT_FT_MAT5;
  matio_compression compression = MAT_COMPRESSION_ZLIB;
  std::size_t columns = 1;  ///< 0 for a row
  bool as_integers = false;
};

using Variables = std::vector<std::pair<const char*, std::vector<double>>>;

Path write_mat(const Path& path, Variables variables, const Layout& layout = {}) {
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, layout.version);
  for (auto& [name, values] : variables) {
    const std::size_t columns = layout.columns == 0 ? values.size() : layout.columns;
    std::array shape = {values.size() / columns, columns};
    std::vector<std::int16_t> integers;
    if (layout.as_integers) integers.assign(values.begin(), values.end());
    matvar_t* variable =
        layout.as_integers
            ? Mat_VarCreate(name, MAT_C_INT16, MAT_T_INT16, 2, shape.data(), integers.data(), 0)
            : Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), values.data(), 0);
    Mat_VarWrite(file, variable, layout.compression);
    Mat_VarFree(variable);
  }
  Mat_Close(file);
  return path;
}

std::vector<double> ramp(double first, std::size_t count = 5000) {
  std::vector<double> values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

TEST(MatRecording, ReadsEveryVersionClassAndOrientation) {
  const test::TemporaryFolder folder;
  for (int bits = 0; bits < 16; ++bits) {
    const Layout layout = {bits & 1 ? MAT_FT_MAT73 : MAT_FT_MAT5,
                           bits & 2 ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE,
                           bits & 4 ? 1U : 0U, (bits & 8) != 0};
    const Variables eeg = {{"EEG", ramp(-7)}};
    write_mat(folder / "EEG.mat", eeg, layout);
    write_mat(folder / "emg.mat", {{"EMG", ramp(100)}}, layout);
    write_mat(folder / "both.mat", {{"EMG", ramp(100)}, {"eeg_rate", {50}}, eeg[0]}, layout);
    for (const Path& path : {folder.path(), folder / "EEG.mat", folder / "both.mat"}) {
      const Recording recording = open_recording(path, {.rate = 50, .unit = "mV"});
      EXPECT_EQ(recording.duration_seconds(), 100);
      std::vector<float> block(2);
      recording.eeg->read(4321, block);
      EXPECT_EQ(block, (std::vector<float>{4'314'000, 4'315'000})) << bits;
      EXPECT_EQ(read_all(*recording.emg).back(), 5'099'000) << bits;
    }
  }
  EXPECT_EQ(recording_files(folder.path()), (std::vector{folder / "EEG.mat", folder / "emg.mat"}));
}

TEST(MatRecording, AMatrixHoldsChannelsAlongItsLongerAxis) {
  const test::TemporaryFolder folder;
  for (const std::size_t columns : {2, 40'000}) {
    const Path path =
        write_mat(folder / "a.mat", {{"data", ramp(0, 80'000)}}, {.columns = columns});
    const Recording recording = open_recording(path, {.eeg = "data 1", .emg = "2", .rate = 100});
    EXPECT_EQ(read_all(*recording.eeg).at(30'000), columns == 2 ? 30'000 : 60'000);
    EXPECT_EQ(read_all(*recording.emg).back(), 79'999);
  }
}

TEST(MatRecording, AnyBlockOfALongCompressedVariableHoldsItsSamples) {
  const test::TemporaryFolder folder;
  const Path path =
      write_mat(folder / "a.mat", {{"EEG", ramp(0, 1'000'000)}, {"EMG", ramp(7, 1'000'000)}});
  const Recording recording = open_recording(path, {.rate = 30'000});
  Random random(1);
  std::vector<float> block(140'000);
  for (int trial = 0; trial < 8; ++trial) {
    const Index first = trial == 0 ? 860'000 : random.below(860'000);
    (trial % 2 == 0 ? recording.eeg : recording.emg)->read(first, block);
    for (Index i = 0; i < std::ssize(block); ++i) ASSERT_EQ(block[i], first + i + trial % 2 * 7);
  }
}

TEST(MatRecording, ChannelsOfSlightlyUnequalLengthGiveTheirCommonPart) {
  const test::TemporaryFolder folder;
  const test::CapturedLog log;
  const auto opened = [&](std::size_t emg_samples) {
    return open_recording(
        write_mat(folder / "a.mat", {{"EEG", ramp(0, 50'000)}, {"EMG", ramp(0, emg_samples)}}),
        {.rate = 50});
  };
  EXPECT_EQ(opened(50'750).emg->info().samples, 50'000);
  EXPECT_EQ(opened(49'800).eeg->info().samples, 49'800);
  EXPECT_TRUE(test::mentions(log.text(), {"'EMG' is 15 s longer", "'EEG' is 4 s longer"}));
  EXPECT_TRUE(refused([&] { opened(51'200); }, {"51200 samples", "same rate"}));
}

TEST(MatRecording, ReadsDoublesThatAreStoredAsIntegersInAStruct) {
  const test::TemporaryFolder folder;
  for (const bool compressed : {false, true}) {
    const Path path = folder.write("a.mat", test::mat_with_struct(compressed));
    const Recording recording = open_recording(path, {.needs_emg = false});
    EXPECT_EQ(read_all(*recording.eeg), (std::vector<float>{1000, -2000, 3000}));
    EXPECT_EQ(recording.eeg->info().rate, 100);
  }
}

TEST(MatRecording, TakesTheRateThatItStores) {
  const test::TemporaryFolder folder;
  const Path path = folder / "a.mat";
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    write_mat(path, {{"EEG", ramp(0)}, {"EMG", ramp(0)}, {"Fs", {992.06}}}, {version});
    EXPECT_EQ(open_recording(path, {}).emg->info().rate, 992.06);
    EXPECT_TRUE(refused([&] { open_recording(path, {.rate = 512}); }, {"992.06 Hz", "512 Hz"}));
  }
  write_mat(path, {{"EEG", ramp(0)}, {"EMG", ramp(0)}, {"rate", {2}}, {"fs", {250}}});
  EXPECT_TRUE(refused([&] { open_recording(path, {}); }, {"rate = 2", "fs = 250"}));
  EXPECT_EQ(open_recording(path, {.rate = 250}).duration_seconds(), 20);
}

TEST(MatRecording, RefusesWhatWouldBeMisread) {
  const test::TemporaryFolder folder;
  const auto opening = [&] { read_all(*open_recording(folder.path(), {.rate = 50}).eeg); };
  EXPECT_TRUE(refused(opening, {"EEG.mat"}));
  write_mat(folder / "EEG.mat", {{"EEG", ramp(0)}});
  EXPECT_TRUE(refused([&] { open_recording(folder.path(), {}); }, {"--rate"}));
  write_mat(folder / "EMG.mat", {{"EMG", ramp(0, 2500)}});
  EXPECT_TRUE(refused(opening, {"5000 samples", "2500"}));
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    write_mat(folder / "EMG.mat", {{"EMG", ramp(0)}});
    std::string bytes = file_content(write_mat(folder / "EEG.mat", {{"EEG", ramp(0)}}, {version}));
    folder.write("EEG.mat", bytes.substr(0, bytes.size() - 20));
    EXPECT_TRUE(refused(opening, {"EEG.mat", "truncated"}));
    bytes[bytes.size() - 100] ^= 1;
    folder.write("EEG.mat", bytes);
    EXPECT_TRUE(refused(opening, {"EEG.mat", "damaged"}));
  }
}

TEST(AccuSleepLabels, FollowTheirConventionAndMustFitTheRecording) {
  const test::TemporaryFolder folder;
  const test::CapturedLog log;
  const Path path = write_mat(folder / "labels.mat", {{"labels", {1, 2, 3, 4}}});
  const LabelOptions options = {.epoch_seconds = 4};
  EXPECT_EQ(read_hypnogram(path, options).stages, (Stages{kRem, kWake, kNrem, kUnscored}));
  EXPECT_TRUE(refused([&] { read_hypnogram(path, {}); }, {"--epoch"}));
  EXPECT_EQ(read_labels_for(path, options, 5, "m1").epochs(), 5);
  EXPECT_TRUE(test::mentions(log.text(), {"4 labels", "5 whole epochs"}));
  EXPECT_TRUE(refused([&] { read_labels_for(path, options, 10, "m1"); },
                      {"4 epochs", "m1 has 10", "lasted 10 s"}));
  write_mat(path, {{"labels", {0, 1, 2}}});
  EXPECT_TRUE(refused([&] { read_hypnogram(path, options); }, {"'0'", "--codes"}));
}

TEST(AccuSleepCalibration, HasAColumnOfCentresAndOneOfScales) {
  const test::TemporaryFolder folder;
  const Path path = folder / "c.mat";
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    write_mat(path, {{"calibrationData", {-1, -2, -3, 4, 5, 6}}},
              {.version = version, .columns = 2});
    EXPECT_EQ(read_accusleep_calibration(path).centre, (std::vector<float>{-1, -2, -3}));
    EXPECT_EQ(read_accusleep_calibration(path).scale, (std::vector<float>{4, 5, 6}));
  }
  write_mat(path, {{"calibrationData", {1, 2, 3, 0}}}, {.columns = 2});
  EXPECT_TRUE(refused([&] { read_accusleep_calibration(path); }, {"not positive"}));
  EXPECT_TRUE(refused([&] { read_accusleep_network(path); }, {"c.mat", "no SeriesNetwork"}));
  write_mat(path, {{"labels", {1, 2}}});
  EXPECT_TRUE(refused([&] { read_accusleep_calibration(path); }, {"calibrationData", "labels"}));
}

using RealMat = test::RealData;

TEST_F(RealMat, ReadsFilesFromMatlab) {
  const auto values = [](const char* name, const char* variable) {
    const MatFile file(data("mat") / name, "test");
    return read_all(*file.channel(file.variable(variable), 1));
  };
  for (const char* name : {"v6_array.mat", "v7_array.mat", "v7.3_array.mat"}) {
    EXPECT_EQ(values(name, "a2x2"), (std::vector<float>{1, 4, 3, 2})) << name;
  }
  for (const char* name : {"v7_partial.mat", "v7.3_partial.mat"}) {
    const Index rows = MatFile(data("mat") / name, "test").variable("var1").rows;
    EXPECT_EQ(values(name, "var1")[32 * rows + 27], 5) << name;
    EXPECT_EQ(
        values(name, "var2")[89 * MatFile(data("mat") / name, "test").variable("var2").rows + 26],
        10)
        << name;
  }
  EXPECT_NO_THROW(MatFile(data("mat/big_endian.mat"), "test"));
  EXPECT_EQ(read_hypnogram(data("real-mouse/matlab/labels.mat"), {.epoch_seconds = 4}).stages,
            read_hypnogram(data("real-mouse/mouse_events.tsv"), {}).stages);
}

TEST_F(RealMat, ReadsThePublishedNetworks) {
  const auto network =
      read_accusleep_network(data("accusleep-networks/trainedNetwork2,5secEpochs.mat"));
  EXPECT_EQ(network.mean_image.rows, 13);
  EXPECT_EQ(network.mean_image.columns, 185);
  EXPECT_NEAR(network.mean_image(0, 0), 122.6008, 1e-4);
  ASSERT_EQ(network.blocks.size(), 3);
  EXPECT_TRUE(network.blocks[1].pooled);
  EXPECT_FALSE(network.blocks[2].pooled);
  EXPECT_EQ(network.blocks[2].weights.size(), 32 * 9 * 16);
  EXPECT_EQ(network.dense_weights.size(), 3 * 4416);
  EXPECT_NEAR(network.dense_bias[1], 0.025639, 1e-6);
  EXPECT_EQ(network.classes, (Stages{kRem, kWake, kNrem}));
}

/// Compression would catch every change, so the objects are stored again without it.
TEST_F(RealMat, AChangedNetworkIsReadOrRefused) {
  const test::TemporaryFolder folder;
  const std::string original =
      file_content(data("accusleep-networks/trainedNetwork4secEpochs.mat"));
  const std::vector<double> objects =
      mat5::parse(original.substr(mat5::kHeaderBytes)).back().numbers;
  const std::size_t first_end =
      mat5::kHeaderBytes + 8 + mat5::Cursor(original.substr(132, 4)).word();
  const auto size = static_cast<std::uint32_t>(objects.size());
  const std::array<std::uint32_t, 14> uint8_row = {14, size + 48, 6,    8, 9, 0, 5,
                                                   8,  1,         size, 1, 0, 2, size};
  std::string good = original.substr(0, first_end);
  good.append(reinterpret_cast<const char*>(uint8_row.data()), sizeof uint8_row);
  for (const double byte : objects) good += static_cast<char>(static_cast<int>(byte));
  ASSERT_EQ(read_accusleep_network(folder.write("good.mat", good)).mean_image.rows, 9);

  Random random(3);
  int refusals = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string bytes = good;
    const Index reach = trial % 2 == 0 ? 2500 : std::ssize(good);  // the index comes first
    for (int i = 0; i < 3; ++i) bytes[random.below(reach)] = static_cast<char>(random.bits());
    try {
      read_accusleep_network(folder.write(std::to_string(trial), bytes));
    } catch (const InputError&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 100);
}

TEST(MatTimes, AVectorOfTimesPutsItsGapIntoTheSignals) {
  const test::TemporaryFolder folder;
  for (const double per_second : {1.0, 1000.0}) {
    std::vector<double> samples(2000);
    std::iota(samples.begin(), samples.end(), 0);
    std::vector<double> times = samples;
    for (double& time : times) time = (time + (time < 500 ? 0 : 300)) / 100 * per_second;
    const Path path = write_mat(folder / "a.mat",
                                {{"EEG", samples}, {"EMG", samples}, {"t", times}, {"fs", {100}}});
    const std::vector<float> emg = read_all(*open_recording(path, {}).emg);
    ASSERT_EQ(emg.size(), 2300);
    EXPECT_EQ(emg[499], 499);
    EXPECT_TRUE(std::isnan(emg[500]) && std::isnan(emg[799]));
    EXPECT_EQ(emg[800], 500);
  }
}

}  // namespace
}  // namespace dormouse
