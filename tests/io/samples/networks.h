#pragma once

// Small files of other programs' networks, spelled out without the code under test.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "samples/parsers.h"

namespace dormouse::test {

/// A MATLAB dlnetwork that sees one epoch. Its one block passes the image on as it is, so that each
/// logit is the sum over the features of its weights times (pixel - 128).
struct Dlnetwork {
  std::vector<std::vector<double>> weights = {{1, 2}, {3, 4}, {5, 6}};  ///< outputs x features
  std::vector<std::string> sources = {"norm", "input", "conv", "relu", "fc"};
  std::vector<std::string> destinations = {"relu", "conv/in", "norm", "fc", "last"};
  std::string last_layer = "SoftmaxLayer";

  std::string bytes() const;
};

struct TorchTensor {
  std::vector<Index> shape;
  std::vector<float> values;   ///< This is the whole storage.
  std::vector<Index> strides;  ///< None stands for row-major order.
  Index offset = 0;
};

using ZipMembers = std::map<std::string, std::string>;

struct SampleState {
  std::string name;
  int digit;
  double frequency;
  bool is_scored = true;
};

/// The content of an AccuSleePy model file, with random weights.
struct AccuSleePySample {
  /// The three blocks have `filters`, `filters` + 1 and `filters` filters.
  explicit AccuSleePySample(Index filters = 2, Index epochs = 9,
                            std::vector<SampleState> brain_states = {
                                {"REM", 1, 0.1}, {"Wake", 2, 0.35}, {"NREM", 3, 0.55}});

  std::vector<SampleState> states;
  Index epochs_per_image;
  double epoch_seconds = 4;
  std::string type = "default";
  std::optional<float> temperature;
  std::map<std::string, TorchTensor> tensors;

  ZipMembers members() const;
  std::string bytes() const;
};

struct ZipOptions {
  bool deflate = false;
  bool checksums = true;
};

std::string zip_of(const ZipMembers& members, ZipOptions options = {});

/// Returns a calibration CSV of AccuSleePy. Row r has the mean r / 4 and the SD 1 + r / 8, but the
/// last nine rows are all like the first of them.
std::string accusleepy_calibration(int rows);

/// This holds the readers of all these files.
ParserGroup network_parsers();

}  // namespace dormouse::test
