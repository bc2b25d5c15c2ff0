#include "io/networks/accusleep_network.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/error.h"
#include "io/labels/stage_codes.h"
#include "io/matlab/mat_file.h"
#include "io/networks/matlab_layers.h"
#include "io/networks/reading.h"

namespace dormouse {
namespace {

using mat5::Value;
using networks::require;
using Layer = mat5::Objects::Object;
using Shape = std::array<Index, 4>;

/// A learnable parameter is a struct that holds its values beside its training settings.
const Value& values_of(const Value& parameter) {
  const Value* inner = parameter.find("Value");
  return inner != nullptr ? *inner : parameter;
}
const Value& values_of(Value&& temporary) = delete;

Shape shape_of(const Value& array) {
  Shape shape = {1, 1, 1, 1};
  require(!array.numbers.empty() && array.shape.size() <= shape.size(),
          "a layer has no trained values");
  std::ranges::copy(array.shape, shape.begin());
  return shape;
}

std::vector<float> floats(const Value& parameter, Index count) {
  const std::vector<double>& numbers = values_of(parameter).numbers;
  require(std::ssize(numbers) == count, "the sizes of its layers do not fit together");
  const auto finite = [](double x) { return std::abs(x) <= std::numeric_limits<float>::max(); };
  require(std::ranges::all_of(numbers, finite), "some of its parameters are NaN or infinite");
  return {numbers.begin(), numbers.end()};
}

/// Reorders an array from MATLAB's column-major time x feature x channel x output to row-major
/// output x time x feature x channel.
std::vector<float> reordered(const std::vector<float>& stored, const Shape& shape) {
  const auto [times, features, channels, outputs] = shape;
  std::vector<float> result(stored.size());
  auto next = stored.begin();
  for (Index o = 0; o < outputs; ++o) {
    for (Index c = 0; c < channels; ++c) {
      for (Index f = 0; f < features; ++f) {
        for (Index t = 0; t < times; ++t) {
          result[((o * times + t) * features + f) * channels + c] = *next++;
        }
      }
    }
  }
  return result;
}

/// Throws unless every number of the layer's setting `name` is `expected`. An `optional` setting
/// may be absent, because it came with a later release of MATLAB.
void require_setting(const Layer& layer, const char* name, double expected, bool optional = false) {
  if (optional && layer.find(name) == nullptr) return;
  const std::vector<double>& numbers = layer.at(name).numbers;
  require(!numbers.empty() && std::ranges::count(numbers, expected) == std::ssize(numbers),
          fmt::format("the {} of a {} is not {}", name, layer.class_name, expected));
}

class NetworkReader {
 public:
  NetworkReader(const mat5::Objects& objects, const Value& variable)
      : objects_(objects), layers_(networks::layers_in_order(objects, variable)) {
    // Dropout does nothing once a network is trained.
    std::erase_if(layers_, [](const Layer& layer) { return layer.class_name == "DropoutLayer"; });
  }

  AccuSleepNetwork read() {
    AccuSleepNetwork network;
    network.mean_image = read_input();
    do {
      network.blocks.push_back(read_block());
    } while (comes("Convolution2DLayer"));
    read_dense(network);
    // A dlnetwork has no classification layer, and may leave its softmax to the loss as well.
    if (comes("SoftmaxLayer")) take("SoftmaxLayer");
    if (next_ == layers_.size()) return network;
    network.classes = read_classes();
    require(network.classes.size() == network.dense_bias.size() && next_ == layers_.size(),
            "its classes do not fit its last layer");
    return network;
  }

 private:
  bool comes(std::string_view kind) const {
    return next_ < layers_.size() && layers_[next_].class_name == kind;
  }

  const Layer& take(std::string_view kind) {
    require(comes(kind),
            fmt::format("layer {} is {}, where SS-ANN has a {}", next_ + 1,
                        next_ < layers_.size() ? layers_[next_].class_name : "missing", kind));
    return layers_[next_++];
  }

  Matrix read_input() {
    const Layer& layer = take("ImageInputLayer");
    const std::vector<float> size = floats(layer.at("InputSize"), 3);
    // This bounds the memory of the mean image, in epochs or features. SS-ANN's is 13 x 185.
    constexpr float kMaxImageSide = 2000;
    const auto plausible = [](float n) {
      return n >= 1 && n <= kMaxImageSide && n == std::floor(n);
    };
    require(std::ranges::all_of(size, plausible) && size[2] == 1, "its input is not one image");
    times_ = static_cast<Index>(size[0]);
    features_ = static_cast<Index>(size[1]);
    Matrix mean(times_, features_);

    const Value& normalization = layer.at("Normalization");
    const Value* type = normalization.find("Type");
    const std::string& kind = (type != nullptr ? *type : normalization).text;
    if (kind == "none") return mean;
    require(kind == "zerocenter", "its input is not normalized by subtracting a mean");
    const Value* stored = nullptr;
    for (const char* name : {"AverageImage", "Mean"}) {
      for (const Value* found : {normalization.find(name), layer.find(name)}) {
        if (found != nullptr && !found->numbers.empty()) stored = found;
      }
    }
    require(stored != nullptr, "its input layer holds no mean image");
    if (stored->numbers.size() == 1) return {times_, features_, floats(*stored, 1)[0]};
    // This setting asks for one mean of the whole image. It has not been seen beside a full image,
    // so that case is refused.
    require_setting(layer, "IsAverageImageMeanPerChannel", 0, true);
    require(shape_of(*stored) == Shape{times_, features_, 1, 1}, "its mean image does not fit");
    mean.values = reordered(floats(*stored, times_ * features_), shape_of(*stored));
    return mean;
  }

  AccuSleepNetwork::Block read_block() {
    AccuSleepNetwork::Block block;
    const Layer& convolution = take("Convolution2DLayer");
    require_setting(convolution, "Stride", 1);
    require_setting(convolution, "PaddingSize", 1);
    require_setting(convolution, "DilationFactor", 1, true);
    require_setting(convolution, "PaddingValue", 0, true);
    const Value& weights = values_of(convolution.at("Weights"));
    block.filters = shape_of(weights)[3];
    const Shape shape = {3, 3, channels_, block.filters};
    require(shape_of(weights) == shape, "a convolution is not 3 x 3 over all channels");
    block.weights = reordered(floats(weights, 9 * channels_ * block.filters), shape);
    block.bias = floats(convolution.at("Bias"), block.filters);
    channels_ = block.filters;

    const Layer& norm = take("BatchNormalizationLayer");
    block.epsilon = floats(norm.at("Epsilon"), 1)[0];
    block.mean = floats(norm.at("TrainedMean"), channels_);
    block.variance = floats(norm.at("TrainedVariance"), channels_);
    block.offset = floats(norm.at("Offset"), channels_);
    block.scale = floats(norm.at("Scale"), channels_);
    require(block.epsilon > 0 && std::ranges::min(block.variance) >= 0, "a variance is negative");
    take("ReLULayer");

    block.pooled = comes("MaxPooling2DLayer");
    if (block.pooled) {
      const Layer& pool = take("MaxPooling2DLayer");
      require_setting(pool, "PoolSize", 2);
      require_setting(pool, "Stride", 2);
      require_setting(pool, "PaddingSize", 0);
      times_ /= 2;
      features_ /= 2;
    }
    return block;
  }

  void read_dense(AccuSleepNetwork& network) {
    const Layer& layer = take("FullyConnectedLayer");
    const Index classes = std::ssize(values_of(layer.at("Bias")).numbers);
    network.dense_bias = floats(layer.at("Bias"), classes);
    const Value& weights = values_of(layer.at("Weights"));
    const Index inputs = times_ * features_ * channels_;
    const Shape shape = {times_, features_, channels_, classes};
    const bool flat = shape_of(weights) == Shape{classes, inputs, 1, 1};
    require(flat || shape_of(weights) == shape, "its last layer does not fit the ones before");
    std::vector<float> stored = floats(weights, std::ssize(weights.numbers));
    if (flat) stored = reordered(stored, {classes, inputs, 1, 1});  // a transpose
    network.dense_weights = reordered(stored, shape);
  }

  Stages read_classes() {
    const Layer& layer = take("ClassificationOutputLayer");
    const Value* names = layer.find("ClassNames");
    if (const Value* categories = layer.find("Categories")) {
      const Layer categorical = objects_.resolve_one(*categories);
      const std::vector<double>& codes = categorical.at("codes").numbers;
      require(std::ranges::is_sorted(codes), "its classes are out of order");
      names = &categorical.at("categoryNames");
    }
    require(names != nullptr && names->items.size() >= 2, "it names no classes");
    const LabelCodes codes = parse_codes("accusleep", {});
    Stages classes;
    for (const Value& name : names->items) {
      const auto code = codes.find(name.text);
      require(
          code != codes.end() && code->second.stage != kUnscored &&
              class_of(code->second.stage, classes) == kNoClass,
          fmt::format("its class '{}' is not one of 1 (REM), 2 (Wake) and 3 (NREM)", name.text));
      classes.push_back(code->second.stage);
    }
    return classes;
  }

  const mat5::Objects& objects_;
  std::vector<Layer> layers_;
  std::size_t next_ = 0;
  // These three are the shape of the next layer's input.
  Index times_ = 0;
  Index features_ = 0;
  Index channels_ = 1;
};

}  // namespace

AccuSleepNetwork read_accusleep_network(const Path& path) {
  using networks::is_matlab_network;
  using networks::kMaxNetworkBytes;
  check_input(path, "network");
  try {
    const MatVersion version = mat_version(path);
    require(version != MatVersion::None, "it is not a MAT file, nor a .pth file of AccuSleePy");
    require(version != MatVersion::Hdf5,
            "it is a MAT file of version 7.3, which MATLAB converts with save(file, 'net', '-v7')");
    const RandomAccessFile file(path);
    require(file.size() <= kMaxNetworkBytes, "it holds more than 16 MB");
    require(file.bytes(mat5::kHeaderBytes - 2, 2) == "IM", "it is big-endian");
    const std::vector<Value> variables =
        mat5::parse(file.bytes(mat5::kHeaderBytes, kMaxNetworkBytes));
    const Index count = std::ranges::count_if(variables, is_matlab_network);
    require(count == 1,
            count == 0 ? "it holds no SeriesNetwork or dlnetwork" : "it holds several networks");
    const mat5::Objects objects(variables);
    return NetworkReader(objects, *std::ranges::find_if(variables, is_matlab_network)).read();
  } catch (const mat5::Error& error) {
    refuse(
        "{}: cannot read this as an AccuSleep network: {}. Give a file that AccuSleep's training "
        "saved",
        path.string(), error.what());
  }
}

}  // namespace dormouse
