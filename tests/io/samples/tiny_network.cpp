// MATLAB's objects, laid out as io/matlab/mat_objects.cpp describes them.
#include <cstdint>
#include <numeric>
#include <utility>

#include "samples/networks.h"
#include "samples/samples.h"

namespace dormouse::test {
namespace {

using Words = std::vector<std::uint32_t>;
using Properties = std::vector<std::pair<std::string, std::string>>;

std::uint32_t size_of(const auto& values) { return static_cast<std::uint32_t>(values.size()); }

std::string element(std::uint32_t type, const std::string& data) {
  return bytes_of(Words{type, size_of(data)}) + data + std::string(-data.size() & 7, '\0');
}

std::string flags(std::uint32_t array_class) { return element(6, bytes_of(Words{array_class, 0})); }

std::string array(std::uint32_t array_class, const Words& shape, const std::string& content) {
  return element(14, flags(array_class) + element(5, bytes_of(shape)) + element(1, "") + content);
}

std::string numbers(const std::vector<double>& values, const Words& shape = {}) {
  return array(6, shape.empty() ? Words{size_of(values), 1} : shape, element(9, bytes_of(values)));
}

std::string text(const std::string& letters) {
  return array(4, {1, size_of(letters)}, element(2, letters));
}

std::string octets(const std::string& bytes) {
  return array(9, {1, size_of(bytes)}, element(2, bytes));
}

std::string opaque(const std::string& name, const std::string& type, const std::string& content) {
  return element(14,
                 flags(17) + element(1, name) + element(1, "MCOS") + element(1, type) + content);
}

std::string texts(const std::vector<std::string>& all) {
  std::string cells;
  for (const std::string& letters : all) cells += text(letters);
  return array(1, {size_of(all), 1}, cells);
}

std::string reference(std::vector<double> objects) {
  objects.insert(objects.begin(), {0xDD000000, 2, static_cast<double>(objects.size()), 1});
  objects.push_back(1);
  return numbers(objects);
}

class ObjectTable {
 public:
  /// Returns the object's number.
  double add(const std::string& type, const Properties& properties) {
    ++objects_;
    classes_ += bytes_of(Words{0, name(type), 0, 0});
    entries_ += bytes_of(Words{objects_, 0, 0, 0, objects_, 0});
    properties_ += bytes_of(Words{size_of(properties)});
    for (const auto& [property, value] : properties) {
      properties_ += bytes_of(Words{name(property), 1, values_++});
      cells_ += value;
    }
    if (properties.size() % 2 == 0) properties_.append(4, '\0');
    return objects_;
  }

  std::string variable() const {
    Words header = {4, names_count_};
    std::string regions;
    for (const std::string& region :
         {names_, classes_, std::string(8, '\0'), entries_, properties_}) {
      regions += region;
      header.push_back(40 + size_of(regions));
    }
    header.resize(10);
    const std::string cells =
        array(1, {values_ + 2, 1}, octets(bytes_of(header) + regions) + numbers({}) + cells_);
    return octets(std::string(8, '\0') + array(2, {1, 1},
                                               element(5, bytes_of(Words{4})) + element(1, "MCOS") +
                                                   opaque("", "FileWrapper__", cells)));
  }

 private:
  std::uint32_t name(const std::string& letters) {
    names_ += letters + '\0';
    return ++names_count_;
  }

  std::uint32_t objects_ = 0;
  std::uint32_t values_ = 0;
  std::uint32_t names_count_ = 0;
  std::string names_;
  std::string cells_;
  // Each list starts with a blank entry.
  std::string classes_ = std::string(16, '\0');
  std::string entries_ = std::string(24, '\0');
  std::string properties_ = std::string(8, '\0');
};

std::string file_with(const std::string& type, const Properties& properties, ObjectTable& table) {
  const double network = table.add(type, properties);
  return std::string(124, ' ') + std::string("\0\1IM", 4) +
         opaque("net", type, reference({network})) + table.variable();
}

/// Returns the properties of a batch norm of one channel that divides by sqrt(1 + epsilon).
Properties plain_norm(double epsilon) {
  return {{"Epsilon", numbers({epsilon})},
          {"TrainedMean", numbers({0})},
          {"TrainedVariance", numbers({1})},
          {"Offset", numbers({0})},
          {"Scale", numbers({1})}};
}

}  // namespace

std::string tiny_network() {
  const std::string zero = numbers({0});
  const std::string one = numbers({1});
  const std::string two = numbers({2});
  ObjectTable table;
  const std::vector<double> layers = {
      table.add("ImageInputLayer", {{"InputSize", numbers({2, 2, 1})},
                                    {"Normalization", text("zerocenter")},
                                    {"AverageImage", numbers({1, 2, 3, 4}, {2, 2})}}),
      table.add("Convolution2DLayer", {{"Stride", one},
                                       {"PaddingSize", one},
                                       {"Weights", numbers({1, 2, 3, 4, 5, 6, 7, 8, 9}, {3, 3})},
                                       {"Bias", zero}}),
      table.add("BatchNormalizationLayer", plain_norm(1)),
      table.add("ReLULayer", {}),
      table.add("MaxPooling2DLayer", {{"PoolSize", two}, {"Stride", two}, {"PaddingSize", zero}}),
      table.add("FullyConnectedLayer", {{"Weights", numbers({1, -1})}, {"Bias", numbers({0, 0})}}),
      table.add("SoftmaxLayer", {}),
      table.add("ClassificationOutputLayer", {{"ClassNames", texts({"1", "2"})}})};
  return file_with("SeriesNetwork", {{"Layers", reference(layers)}}, table);
}

std::string Dlnetwork::bytes() const {
  const auto outputs = size_of(weights);
  const auto features = size_of(weights.front());
  std::vector<double> dense;
  std::vector<double> bias;
  for (const std::vector<double>& row : weights) {
    dense.insert(dense.end(), row.begin(), row.end());
    bias.push_back(-128 * std::reduce(row.begin(), row.end()));
  }
  ObjectTable table;
  const auto layer = [&](const char* name, const std::string& type, Properties properties) {
    properties.emplace_back("Name", text(name));
    return table.add(type, properties);
  };
  // The layers are listed backwards, so that only the connections give their order.
  const std::vector<double> layers = {
      layer("last", last_layer, {}),
      layer("fc", "FullyConnectedLayer",
            {{"Weights", numbers(dense, {1, features, 1, outputs})}, {"Bias", numbers(bias)}}),
      layer("relu", "ReLULayer", {}),
      layer("norm", "BatchNormalizationLayer", plain_norm(1e-9)),
      layer("conv", "Convolution2DLayer",
            {{"Stride", numbers({1, 1})},
             {"PaddingSize", numbers({1, 1, 1, 1})},
             {"Weights", numbers({0, 0, 0, 0, 1, 0, 0, 0, 0}, {3, 3})},
             {"Bias", numbers({0})}}),
      layer("input", "ImageInputLayer",
            {{"InputSize", numbers({1, static_cast<double>(features), 1})},
             {"Normalization", text("zerocenter")},
             {"AverageImage", numbers({0})}})};
  const double connections =
      table.add("table", {{"data", array(1, {1, 2}, texts(sources) + texts(destinations))},
                          {"varnames", texts({"Source", "Destination"})}});
  const double graph = table.add(
      "LayerGraph", {{"Layers", reference(layers)}, {"Connections", reference({connections})}});
  return file_with("dlnetwork", {{"LayerGraph", reference({graph})}}, table);
}

}  // namespace dormouse::test
