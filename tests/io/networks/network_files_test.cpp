#include <cmath>

#include "io/networks/accusleepy.h"
#include "samples/networks.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::AccuSleePySample;
using test::refused;

class NetworkFiles : public testing::Test {
 protected:
  Path write(const std::string& bytes) { return folder.write(std::to_string(++files), bytes); }

  testing::AssertionResult refuses_model(const std::string& bytes, const std::string& cause) {
    const Path path = write(bytes);
    return refused([&] { read_accusleepy_model(path); }, {path.string(), cause});
  }

  template <typename Change>
  testing::AssertionResult refuses_changed(const std::string& cause, Change change) {
    AccuSleePySample sample;
    change(sample);
    return refuses_model(sample.bytes(), cause);
  }

  test::TemporaryFolder folder;
  int files = 0;
};

TEST_F(NetworkFiles, ADlnetworkIsReadInTheOrderOfItsConnections) {
  const AccuSleepNetwork network = read_accusleep_network(write(test::Dlnetwork().bytes()));
  EXPECT_EQ(network.dense_weights, (std::vector<float>{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(network.mean_image.values, (std::vector<float>{0, 0}));
  EXPECT_TRUE(network.classes.empty());
}

TEST_F(NetworkFiles, ADlnetworkOfAnotherShapeIsRefused) {
  const std::vector<std::pair<test::Dlnetwork, std::string>> cases = {
      {{.sources = {"norm", "input", "conv", "norm", "fc"}}, "one chain"},
      {{.destinations = {"conv", "conv", "norm", "fc", "last"}}, "one chain"},
      {{.sources = {"input"}, .destinations = {"conv"}}, "one chain"},
      {{.sources = {"input", "conv", "relu", "norm", "fc"},
        .destinations = {"conv", "relu", "norm", "fc", "last"}},
       "layer 3 is ReLULayer"},
      {{.last_layer = "SigmoidLayer"}, "SigmoidLayer"}};
  for (const auto& [sample, cause] : cases) {
    const Path path = write(sample.bytes());
    EXPECT_TRUE(refused([&] { read_accusleep_network(path); }, {cause}));
  }
}

TEST_F(NetworkFiles, TensorsAreReadByTheirOffsetAndStridesAndTurnedTimeFirst) {
  AccuSleePySample sample(1);
  sample.tensors["conv1.weight"] = {{1, 1, 3, 3}, {1, 2, 3, 4, 5, 6, 7, 8, 9}};
  const auto first_weights = [&](test::ZipOptions options) {
    return read_accusleepy_model(write(zip_of(sample.members(), options)))
        .network.blocks[0]
        .weights;
  };
  EXPECT_EQ(first_weights({}), (std::vector<float>{1, 4, 7, 2, 5, 8, 3, 6, 9}));
  sample.tensors["conv1.weight"] = {{1, 1, 3, 3}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {9, 9, 1, 3}, 1};
  EXPECT_EQ(first_weights({.deflate = true}), (std::vector<float>{1, 2, 3, 4, 5, 6, 7, 8, 9}));
}

TEST_F(NetworkFiles, ATensorThatClaimsMoreThanItHasIsRefused) {
  const std::vector<std::pair<test::TorchTensor, std::string>> cases = {
      {{{2}, {1, 2}, {1}, 1}, "beyond its stored"},
      {{{2}, {1, 2}, {2}}, "beyond its stored"},
      {{{2}, {1}, {0}}, "beyond its stored"},
      {{{2}, {1, 2}, {-1}, 1}, "whole number"},
      {{{2}, {1, 2}, {1, 1}}, "malformed"},
      {{{1 << 20, 1 << 20}, {1}, {0, 0}}, "too large"},
      {{{2}, {1, NAN}}, "NaN"},
      {{{3}, {1, 2, 3}}, "conv1_bn.bias"}};
  for (const auto& one : cases) {
    EXPECT_TRUE(
        refuses_changed(one.second, [&](auto& s) { s.tensors["conv1_bn.bias"] = one.first; }));
  }
}

TEST_F(NetworkFiles, AChangedAccuSleePyIsRefusedByName) {
  EXPECT_TRUE(refuses_changed("'fc2.bias'", [](auto& s) { s.tensors["fc2.bias"] = {{1}, {1}}; }));
  EXPECT_TRUE(
      refuses_changed("lacks 'conv3.bias'", [](auto& s) { s.tensors.erase("conv3.bias"); }));
  EXPECT_TRUE(refuses_changed("'fc1.weight'", [](auto& s) { s.epochs_per_image = 17; }));
  EXPECT_TRUE(refuses_changed("no middle", [](auto& s) { s.epochs_per_image = 10; }));
  EXPECT_TRUE(refuses_changed("'lstm'", [](auto& s) { s.type = "lstm"; }));
  EXPECT_TRUE(refuses_changed("temperature", [](auto& s) { s.temperature = -1; }));
  EXPECT_TRUE(refuses_changed("epoch length", [](auto& s) { s.epoch_seconds = 0; }));
  EXPECT_TRUE(refuses_changed("stand for NREM", [](auto& s) { s.states[0].name = "SWS"; }));
  EXPECT_TRUE(refuses_changed("'a: b'", [](auto& s) { s.states[0].name = "a: b"; }));
  EXPECT_TRUE(refuses_changed("sum to 1", [](auto& s) { s.states[0].frequency = 0.3; }));
}

TEST_F(NetworkFiles, ADamagedArchiveIsRefused) {
  const std::string good = AccuSleePySample().bytes();
  EXPECT_TRUE(refuses_model(good.substr(0, good.size() / 2), "truncated"));
  std::string flipped = good;
  flipped[good.find("m/data/0ZZ") + 10] ^= 1;
  EXPECT_TRUE(refuses_model(flipped, "'m/data/0' is damaged"));
  std::string inflated = good;
  inflated[good.find("PK\1\2") + 27] = '\x7F';  // the top byte of an unpacked size
  EXPECT_TRUE(refuses_model(inflated, "more than 16 MB"));

  test::ZipMembers members = AccuSleePySample().members();
  members["m/data/0"] += "more";
  EXPECT_TRUE(refuses_model(test::zip_of(members), "more or fewer values"));
  members["m/byteorder"] = "big";
  EXPECT_TRUE(refuses_model(test::zip_of(members), "big-endian"));
  EXPECT_TRUE(refuses_model(test::zip_of({{"notes.txt", "x"}}), "PyTorch did not write"));
  EXPECT_TRUE(refuses_model("\x80\x02\x8A\x0Al", "before version 1.6"));
}

TEST_F(NetworkFiles, ACalibrationKeepsOneRowOfTheEmg) {
  for (const int rows : {184, 185}) {
    const auto calibration = read_accusleepy_calibration(write(test::accusleepy_calibration(rows)));
    ASSERT_EQ(calibration.centre.size(), rows - 8);
    EXPECT_EQ(calibration.centre[2], 0.5);
    EXPECT_EQ(calibration.scale.back(), 1 + (rows - 9) / 8.0);
  }
}

TEST_F(NetworkFiles, ACalibrationThatIsCutOrSpoiledIsRefused) {
  const std::string good = test::accusleepy_calibration(185);
  const auto with_first_row = [&](const char* row) {
    return std::string(good).replace(24, 3, row);
  };
  const std::vector<std::pair<std::string, std::string>> cases = {
      {test::accusleepy_calibration(177), "177 rows"},
      {good.substr(0, good.rfind("44,23")), "must be equal"},
      {with_first_row("0,0"), ":2: mixture_sd is 0"},
      {with_first_row(",1"), ":2"},
      {with_first_row("1e99,1"), "out of range"},
      {"brain_state\n1\n", "mixture_mean"}};
  for (const auto& [text, cause] : cases) {
    const Path path = write(text);
    EXPECT_TRUE(refused([&] { read_accusleepy_calibration(path); }, {cause}));
  }
}

}  // namespace
}  // namespace dormouse
