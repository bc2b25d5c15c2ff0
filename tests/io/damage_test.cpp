// Damaged and oversized files are refused with a message, and nothing worse happens.
#include "core/format.h"
#include "core/random.h"
#include "io/labels/hypnogram_file.h"
#include "io/networks/accusleep_network.h"
#include "io/recordings/recording_file.h"
#include "io/text/text_file.h"
#include "samples/parsers.h"
#include "samples/samples.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::refused;

class Damage : public testing::Test {
 protected:
  Path write(const std::string& bytes) {
    std::filesystem::remove(folder / "file");
    return folder.write("file", bytes);
  }

  static std::string repeated(const std::string& text, int count) {
    std::string all;
    for (int i = 0; i < count; ++i) all += text;
    return all;
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(Damage, EverySeedOfTheFuzzersIsReadAndEveryChangeOfItIsReadOrRefused) {
  Random random(1);
  for (const test::ParserGroup& group : test::parser_groups()) {
    int worse = 0;
    for (const std::string& seed : group.seeds()) {
      const int accepted = group.parse(write(seed));
      EXPECT_GT(accepted, 0) << group.name << ": " << seed;
      for (int trial = 0; trial < 40; ++trial) {
        std::string bytes = seed;
        bytes[random.below(std::ssize(bytes))] = "9-e\xFF,\n\"\0"[random.below(8)];
        if (trial % 4 == 0) bytes.resize(random.below(std::ssize(bytes)));
        worse += group.parse(write(bytes)) < accepted ? 1 : 0;
      }
    }
    EXPECT_GT(worse, 20) << group.name;
  }
}

TEST_F(Damage, TheGeneratedNetworkHasItsValues) {
  const AccuSleepNetwork network = read_accusleep_network(write(test::tiny_network()));
  EXPECT_EQ(network.mean_image.values, (std::vector<float>{1, 3, 2, 4}));
  EXPECT_EQ(network.blocks.at(0).weights, (std::vector<float>{1, 4, 7, 2, 5, 8, 3, 6, 9}));
  EXPECT_EQ(network.classes, (Stages{kRem, kWake}));
}

TEST_F(Damage, YamlBeyondALimitIsRefused) {
  std::string laughs = "a0: &a0 [x, x, x, x]\n";
  for (int i = 1; i < 12; ++i) {
    laughs += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}]\n", i, i - 1);
  }
  for (const std::string& text :
       {laughs, std::string(40, '[') + std::string(40, ']'), std::string(300'000, '['),
        "a: &a " + std::string(100'000, 'x') + "\nb: [" + repeated("*a, ", 200) + "]",
        std::string(5 << 20, '\n')}) {
    EXPECT_TRUE(refused([&] { read_yaml_file(write(text), "dataset"); }, {"too large"}));
  }
  EXPECT_TRUE(refused([&] { read_yaml_file(write(",eeg\n"), "dataset"); }, {"not valid YAML"}));
}

TEST_F(Damage, LabelsBeyondALimitAreRefused) {
  for (const std::string& text : {std::string(2 << 20, 'W'), std::string(2'600'000, '\n'),
                                  "stage" + repeated(",x", 10'000) + "\nW\n"}) {
    EXPECT_TRUE(refused([&] { read_hypnogram(write(text), {4}); }, {"too large"}));
  }
  EXPECT_TRUE(
      refused([&] { read_hypnogram(write("epoch,stage\n0,W\n1e9,W\n"), {4}); }, {"2000000"}));
}

TEST_F(Damage, SizesThatARecordingClaimsAreHeldAgainstItsLength) {
  std::string many_channels = test::Edf().bytes();
  many_channels.replace(252, 4, "9999");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {many_channels, "truncated"},
      {test::Edf{{{"EEG", 99'999'999}}}.header() + "data", "truncated"},
      {test::Edf{.record_seconds = 1e-6}.bytes(), "duration of a data record"},
      {test::Edf{.variant = "EDF+D", .onsets = {0, 1, 3e7}}.bytes(), "gaps"},
      {test::npy("'descr': '<f8', 'shape': (2, 4000000000000000)", "data"), "truncated"},
      {test::npy("'descr': '|u1', 'shape': (10000, 10001)", std::string(10'000, 'x')), "truncated"},
      {test::npy("'descr': '|u1', 'shape': (10001, 10000)", std::string(10'000, 'x')), "9999"},
      {"eeg,emg\n1,2\n3,4\n" + std::string(2 << 20, '1'), "too large"}};
  for (const auto& [bytes, cause] : cases) {
    const Path path = write(bytes);
    EXPECT_TRUE(refused([&] { open_recording_file(path, {.rate = 4}); }, {cause}));
  }
}

}  // namespace
}  // namespace dormouse
