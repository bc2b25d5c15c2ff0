// A model is one dictionary, with the tensors of three blocks and a dense layer beside plain
// values.
#include <algorithm>
#include <cmath>
#include <set>

#include "config/settings.h"
#include "core/error.h"
#include "io/networks/accusleepy.h"
#include "io/networks/reading.h"
#include "io/networks/torch_file.h"

namespace dormouse {
namespace networks {
namespace {

constexpr std::string_view kZipStart = "PK\3\4";
/// Before version 1.6, PyTorch wrote bare pickles, of which the first holds a long number.
constexpr std::string_view kOldTorchStart = "\x80\x02\x8A\x0A";

class AccuSleePyReader {
 public:
  explicit AccuSleePyReader(std::string_view bytes) : file_(bytes) {}

  AccuSleePyModel read() {
    // Each of the three blocks halves the image, rounding down.
    constexpr int kBlocks = 3;
    // This is the longest window of an SS-ANN here. AccuSleePy's own work from 9 to 15 epochs.
    constexpr Index kMaxEpochs = 101;
    AccuSleePyModel model;
    model.epoch_seconds = number(file_.root(), "epoch_length");
    require(kEpochSeconds.holds(model.epoch_seconds), "its epoch length is impossible");
    const std::string_view type = entry(file_.root(), "model_type").text;
    model.real_time = type == "real-time";
    require(model.real_time || type == "default",
            fmt::format("it is of the unknown type '{}'", printable(type)));
    const Index epochs =
        whole_number(entry(file_.root(), "epochs_per_img"), kMaxEpochs, "its epochs_per_img");
    require(model.real_time || epochs % 2 == 1, "its images have no middle epoch");
    read_states(model);

    // Files from before temperature scaling lack the key.
    if (file_.root().find("is_calibrated") != nullptr &&
        number(file_.root(), "is_calibrated") != 0) {
      model.temperature = tensor("temperature", {1}, {0})[0];
      require(model.temperature > 0, "its temperature is not positive");
      prefix_ = "model.";
    }
    model.network.mean_image = Matrix(epochs, kAccuSleePyRows);
    for (int block = 1; block <= kBlocks; ++block) {
      model.network.blocks.push_back(read_block(fmt::format("conv{}", block)));
    }
    read_dense(epochs >> kBlocks, kAccuSleePyRows >> kBlocks, model.network);
    require_no_other_tensors();
    return model;
  }

 private:
  static const PickleValue& entry(const PickleValue& dictionary, const std::string& key) {
    const PickleValue* found = dictionary.find(key);
    if (found == nullptr) throw Malformed(fmt::format("it lacks '{}'", key));
    return *found;
  }

  static double number(const PickleValue& dictionary, const std::string& key) {
    const PickleValue& value = entry(dictionary, key);
    require(value.kind == PickleValue::Kind::Number && std::isfinite(value.number),
            fmt::format("its '{}' is not a number", key));
    return value.number;
  }

  /// Reads the tensor `name`, which must have the `shape`, in row-major order of its `axes`.
  std::vector<float> tensor(const std::string& name, const std::vector<Index>& shape,
                            const std::vector<int>& axes) {
    const PickleValue& value = entry(file_.root(), prefix_ + name);
    require(TorchFile::shape(value) == shape,
            fmt::format("the size of its '{}' is not the one that AccuSleePy's network has", name));
    used_.insert(&value);
    return file_.values(value, axes);
  }

  static void add_state(const PickleValue& saved, AccuSleePyModel& model) {
    constexpr Index kMaxDigit = 9;
    AccuSleePyModel::BrainState& state = model.states.emplace_back();
    state.digit = whole_number(entry(saved, "digit"), kMaxDigit, "a brain state's digit");
    if (number(saved, "is_scored") == 0) return;
    const std::string_view name = entry(saved, "name").text;
    state.stage = define_stage(name).value_or(kUnscored);
    require(state.stage != kUnscored,
            fmt::format("its brain state '{}' has no name that a stage can take", printable(name)));
    Stages& classes = model.network.classes;
    require(class_of(find_stage(name, classes).value_or(state.stage), classes) == kNoClass,
            fmt::format("two of its brain states stand for {}", state.stage.name()));
    classes.push_back(state.stage);
    state.weight = number(saved, "frequency");
    require(state.weight >= 0, "a brain state's frequency is negative");
  }

  void read_states(AccuSleePyModel& model) const {
    constexpr Index kMaxStates = 10;  // one for each digit
    constexpr double kSumTolerance = 1e-6;
    const PickleValue& list = entry(file_.root(), "brain_states");
    require(list.kind == PickleValue::Kind::Sequence && std::ssize(list.items) <= kMaxStates,
            "its brain states are not a list of up to ten");
    for (const PickleValue* saved : list.items) add_state(*saved, model);
    require(model.network.classes.size() >= 2, "it scores fewer than two brain states");
    double total = 0;
    for (const auto& state : model.states) total += state.weight;
    require(std::abs(total - 1) < kSumTolerance,
            "the frequencies of its brain states do not sum to 1");
  }

  AccuSleepNetwork::Block read_block(const std::string& name) {
    constexpr float kTorchEpsilon = 1e-5F;  // PyTorch's default, which is not saved
    const std::vector<Index> sizes =
        TorchFile::shape(entry(file_.root(), prefix_ + name + ".bias"));
    const Index filters = sizes.empty() ? 0 : sizes.front();
    const auto per_filter = [&](const char* part) { return tensor(name + part, {filters}, {0}); };
    // PyTorch's weights are filter x channel x feature x time.
    AccuSleepNetwork::Block block{
        .filters = filters,
        .weights = tensor(name + ".weight", {filters, channels_, 3, 3}, {0, 3, 2, 1}),
        .bias = per_filter(".bias"),
        .epsilon = kTorchEpsilon,
        .mean = per_filter("_bn.running_mean"),
        .variance = per_filter("_bn.running_var"),
        .offset = per_filter("_bn.bias"),
        .scale = per_filter("_bn.weight"),
        .pooled = true};
    require(std::ranges::min(block.variance) >= 0, "a variance is negative");
    used_.insert(file_.root().find(prefix_ + name + "_bn.num_batches_tracked"));
    channels_ = filters;
    return block;
  }

  /// `times` and `rows` are what the blocks leave of an image.
  void read_dense(Index times, Index rows, AccuSleepNetwork& network) {
    const Index classes = std::ssize(network.classes);
    network.dense_bias = tensor("fc1.bias", {classes}, {0});
    // Each class has its weights as channel x feature x time.
    const std::vector<float> stored =
        tensor("fc1.weight", {classes, channels_ * rows * times}, {0, 1});
    for (Index k = 0; k < classes; ++k) {
      for (Index t = 0; t < times; ++t) {
        for (Index row = 0; row < rows; ++row) {
          for (Index c = 0; c < channels_; ++c) {
            network.dense_weights.push_back(stored[((k * channels_ + c) * rows + row) * times + t]);
          }
        }
      }
    }
  }

  /// A further tensor means a further layer, without which the scores would be wrong.
  void require_no_other_tensors() const {
    const auto& items = file_.root().items;
    for (std::size_t i = 0; i < items.size(); i += 2) {
      if (items[i + 1]->kind != PickleValue::Kind::Call || used_.contains(items[i + 1])) continue;
      throw Malformed(fmt::format("it holds '{}', which AccuSleePy's network does not have",
                                  printable(items[i]->text)));
    }
  }

  TorchFile file_;
  std::string prefix_;  ///< This starts the key of each layer's tensor.
  std::set<const PickleValue*> used_;
  Index channels_ = 1;  ///< The next layer's input has this many.
};

}  // namespace
}  // namespace networks

bool is_torch_file(const Path& path) {
  const std::string start = first_bytes(path, 4);
  return start == networks::kZipStart || start == networks::kOldTorchStart;
}

AccuSleePyModel read_accusleepy_model(const Path& path) {
  using networks::require;
  check_input(path, "network");
  try {
    const RandomAccessFile file(path);
    require(file.size() <= networks::kMaxNetworkBytes, "it holds more than 16 MB");
    const std::string bytes = file.bytes(0, file.size());
    require(!bytes.starts_with(networks::kOldTorchStart),
            "it is in the format of PyTorch before version 1.6");
    require(bytes.starts_with(networks::kZipStart), "PyTorch did not write it");
    return networks::AccuSleePyReader(bytes).read();
  } catch (const networks::Malformed& error) {
    refuse(
        "{}: cannot read this as an AccuSleePy model: {}. Give a .pth file that AccuSleePy's "
        "training saved",
        path.string(), error.what());
  }
}

}  // namespace dormouse
