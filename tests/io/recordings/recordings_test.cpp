// Recordings as text, NumPy arrays and HDF5, and tables of band powers.
#include <algorithm>
#include <cmath>

#include "core/band_table.h"
#include "core/format.h"
#include "core/random.h"
#include "core/system/modules.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_file.h"
#include "samples/samples.h"
#include "samples/savings.h"
#include "storage/hdf5.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::bytes_of;
using test::mentions;
using test::npy;
using test::refused;
using Floats = std::vector<float>;

class Recordings : public testing::Test {
 protected:
  Path write(const std::string& bytes) { return folder.write(fmt::format("é {}", ++files), bytes); }
  Recording open(const std::string& bytes, const ReadOptions& options = {.rate = 100}) {
    return open_recording(write(bytes), options);
  }
  testing::AssertionResult refuses(const std::string& bytes, const std::vector<std::string>& parts,
                                   const ReadOptions& options = {.rate = 100}) {
    return refused([&] { read_all(*open(bytes, options).eeg); }, parts);
  }
  static void expect_values(const Channel& channel, const Floats& expected) {
    const Floats values = read_all(channel);
    ASSERT_EQ(values.size(), expected.size());
    for (std::size_t i = 0; i < values.size(); ++i) EXPECT_FLOAT_EQ(values[i], expected[i]);
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
  int files = 0;
};

TEST_F(Recordings, TextGivesTheSameSamplesHoweverItWasSaved) {
  for (const std::string& text : test::signal_text_samples()) {
    for (const auto& [saving, bytes] : test::savings_of(text)) {
      SCOPED_TRACE(text + saving);
      const Recording recording = open(bytes);
      expect_values(*recording.eeg, {1.5, -2, 30});
      expect_values(*recording.emg, {4, 0.25, -6});
    }
  }
}

TEST_F(Recordings, AnyBlockOfALongTextHoldsItsSamples) {
  std::string text = "time,eeg,emg\r\n";
  for (int i = 0; i < 80'000; ++i) {
    text += fmt::format("{:.3f},{},-1\r\n{}", i / 992.06, i, i % 7001 == 0 ? "\r\n" : "");
  }
  const Recording recording = open(text, {});
  EXPECT_EQ(recording.eeg->info().rate, 992.06);
  ASSERT_EQ(recording.eeg->info().samples, 80'000);
  Random random(1);
  for (int trial = 0; trial < 10; ++trial) {
    Floats block(3000);
    const Index first = trial == 0 ? 77'000 : random.below(77'000);
    recording.eeg->read(first, block);
    for (Index i = 0; i < std::ssize(block); ++i) ASSERT_EQ(block[i], first + i);
  }
  EXPECT_TRUE(refuses(text, {"992.06 Hz", "512 Hz"}, {.rate = 512}));
  EXPECT_NEAR(open(text + "90,0,0\r\n", {}).duration_seconds(), 90, 0.002);
}

TEST_F(Recordings, TimesInMillisecondsAreCheckedToo) {
  std::string even;
  std::string with_gap;
  for (int i = 0; i < 2000; ++i) {
    even += fmt::format("{},1,2\n", 5 * i);
    with_gap += fmt::format("{},1,2\n", 5 * (i < 1500 ? i : i + 200));
  }
  EXPECT_EQ(open("time,eeg,emg\n" + even, {.rate = 200}).duration_seconds(), 10);
  EXPECT_EQ(open("Time (ms),eeg,emg\n" + even, {}).duration_seconds(), 10);
  for (const std::string header : {"time,eeg,emg\n", "time_ms,eeg,emg\n"}) {
    EXPECT_TRUE(refuses(header + even, {"200 Hz", "256 Hz"}, {.rate = 256}));
    EXPECT_EQ(open(header + with_gap, {.rate = 200}).duration_seconds(), 11);
  }
}

TEST_F(Recordings, MissingSamplesInTextKeepTheirPlace) {
  std::string text = "eeg,emg\n1,1\nNaN,1\n,1\n";
  for (int i = 0; i < 20; ++i) text += ",\n";
  const Floats values = read_all(*open(text + "2,2\n3").eeg);
  ASSERT_EQ(values.size(), 24);
  EXPECT_EQ(std::ranges::count_if(values, [](float x) { return std::isnan(x); }), 22);
  EXPECT_EQ(values.back(), 2);
  EXPECT_TRUE(mentions(log.text(), {"20 rows are empty", ":26: the last line is cut off"}));
}

TEST_F(Recordings, AmbiguousTextIsRefusedWithItsCause) {
  EXPECT_TRUE(refuses("eeg,emg\n1,2\n", {"--rate"}, {}));
  EXPECT_TRUE(refuses("time,eeg,emg\n0,1,2\n10,1,2\n", {"--rate"}, {}));
  EXPECT_TRUE(refuses("eeg,emg\n1,5,2,5\n", {":2", "4 cells", "decimal commas"}));
  EXPECT_TRUE(refuses("eeg;emg\n1,250;2\n", {":2", "thousands"}));
  EXPECT_TRUE(refuses("eeg,emg\n1,2\n1 uV,2\n3,4\n", {":3", "'1 uV'"}));
  EXPECT_TRUE(refuses("eeg,emg\n-,-\n1,2\n#DIV/0!,2\n3,4\n", {":4", "'#DIV/0!'"}));
  EXPECT_TRUE(refuses("1,2\n3,4\n", {"--eeg", "#2 'column 2'"}));
  const bool reads_parquet = exists(module_path("parquet"));
  EXPECT_TRUE(refuses("PAR1....", {"Parquet", reads_parquet ? "damaged" : "read_parquet"}));
}

TEST_F(Recordings, NumpyArraysOfAnyOrientationAndByteOrder) {
  const ReadOptions options = {.eeg = "#1", .emg = "#2", .rate = 100};
  const std::string by_sample = bytes_of<double>({1, 4, 2, 5, 3, -6});
  const std::string by_channel = bytes_of<float>({1, 2, 3, 4, 5, -6});
  for (const std::string& bytes :
       {npy("'descr': '<f8', 'fortran_order': False, 'shape': (3, 2)", by_sample),
        npy("'descr': '<f8', 'fortran_order': True, 'shape': (2, 3)", by_sample),
        npy("'descr': '<f4', 'fortran_order': False, 'shape': (2, 3)", by_channel),
        npy("'descr': '<f4', 'fortran_order': True, 'shape': (3, 2)", by_channel),
        npy("'descr': '>i2', 'shape': (2, 3)", std::string("\0\1\0\2\0\3\0\4\0\5\xFF\xFA", 12)),
        npy("'descr': [('eeg', '<f8'), ('emg', '<f8')], 'shape': (3,)", by_sample),
        npy("'descr': '<f8', 'shape': (900, 2)", by_sample + "cut")}) {
    const Recording recording = open(bytes, options);
    expect_values(*recording.eeg, {1, 2, 3});
    expect_values(*recording.emg, {4, 5, -6});
  }
  EXPECT_TRUE(mentions(log.text(), {"3 samples of the 900"}));
  EXPECT_TRUE(refuses(npy("'descr': '<f4', 'shape': (2, 900)", by_channel), {"truncated"}));
  EXPECT_TRUE(refuses(npy("'descr': '<f4', 'shape': (2, 3)", by_channel), {"--eeg"}));
  EXPECT_TRUE(refuses(npy("'descr': '|O', 'shape': (3,)", by_channel), {"'|O'", "astype"}));

  folder.write("m1/eeg.npy", npy("'descr': '<f4', 'shape': (6,)", by_channel));
  folder.write("m1/emg.npy", npy("'descr': '<f8', 'shape': (6, 1)", by_sample));
  expect_values(*open_recording(folder / "m1", {.rate = 100}).emg, {1, 4, 2, 5, 3, -6});
}

TEST_F(Recordings, Hdf5DatasetsTakeTheNearestRateAndUnit) {
  const auto held = hdf5::lock();
  const Path path = folder / "a.h5";
  hdf5::Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
  const auto add = [](hid_t parent, const char* name, const std::vector<Index>& shape,
                      const Floats& values) {
    hdf5::Handle dataset = hdf5::create_dataset(parent, name, H5T_NATIVE_FLOAT, shape);
    H5Dwrite(dataset, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
    return dataset;
  };
  {
    const hdf5::Handle group = hdf5::create_group(file, "m1");
    hdf5::write_text_attribute(add(group, "EEG", {3}, {1, 2, 3}), "units", "mV");
    hdf5::write_text_attribute(group, "sampling_rate", "250");
    add(file, "fs", {}, {100});
    add(file, "other", {3, 2}, {1, 4, 2, 5, 3, 6});
    H5Lcreate_soft("/", file, "loop", H5P_DEFAULT, H5P_DEFAULT);
  }
  file.close();
  const Recording recording = open_recording(path, {.emg = "other 2"});
  expect_values(*recording.eeg, {1000, 2000, 3000});
  expect_values(*recording.emg, {4, 5, 6});
  EXPECT_EQ(recording.eeg->info().rate, 250);
  EXPECT_EQ(recording.emg->info().rate, 100);
  EXPECT_TRUE(refuses(test::file_content(path).substr(0, 1000), {"truncated"}));
  EXPECT_TRUE(refuses(test::file_content(test::source_file("tests/storage/fixtures/store-1.h5")),
                      {"sample file of dormouse"}));
}

TEST_F(Recordings, ABandTableGivesPowersTimesAndStages) {
  for (const auto& [saving, bytes] : test::savings_of(test::band_table_sample())) {
    SCOPED_TRACE(saving);
    const Path path = write(bytes);
    ASSERT_TRUE(is_band_table(path, {}));
    EXPECT_EQ(band_table_epoch_seconds(path, {}), 4);
    const Recording recording = open_band_table(path, {}, 4);
    EXPECT_EQ(recording.table->powers.values, (Floats{1.5, 2, 3, 40, 5, 6, 7, 8, 9, 10, 11, 0.5}));
    EXPECT_EQ(clock_seconds_of(recording.start), 7 * 3600);
    for (const Hypnogram& labels : {read_table_stages(path, {}, {4}), read_hypnogram(path, {})}) {
      EXPECT_EQ(labels.stages, (Stages{kWake, kNrem, kRem}));
      EXPECT_EQ(labels.flagged, (std::vector{false, true, false}));
    }
    EXPECT_TRUE(refused([&] { open_band_table(path, {}, 10); }, {"epochs of 4 s, not 10 s"}));
  }
  EXPECT_EQ(log.text(), "");
  EXPECT_FALSE(is_band_table(write("eeg,emg\n1,2\n"), {}));
}

TEST_F(Recordings, DeletedRowsOfABandTableKeepTheirPlace) {
  const Path path = write("Epoch,D,T,S\n1,1,2,W\n3,5,6,R\n");
  const TableColumns columns = parse_table_columns("delta=D, theta=T, stage=S");
  const Matrix powers = open_band_table(path, columns, 4).table->powers;
  EXPECT_TRUE(std::isnan(powers(1, 0)));
  EXPECT_EQ(powers(2, 1), 6);
  EXPECT_EQ(read_table_stages(path, columns, {4}).stages, (Stages{kWake, kUnscored, kRem}));
}

}  // namespace
}  // namespace dormouse
