#include "models/import/accusleep.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/text.h"
#include "models/classifiers/network_classifier.h"
#include "models/model_file.h"
#include "models/pipeline.h"

namespace dormouse {
namespace {

// AccuSleep resamples by picking samples, and its class weights are fixed in its code.
constexpr const char* kFeatures = "{kind: multitaper, resample: pick}";
const Stages kClasses = {kWake, kNrem, kRem};
const std::vector<double> kWeights = {0.35, 0.55, 0.10};

FeatureLayout feature_layout(double epoch_seconds) {
  const ExtractorPtr extractor = make_extractor(Settings(parse_yaml(kFeatures, {})), epoch_seconds);
  const ChannelPtr silence = memory_channel({.rate = 128}, std::vector<float>(128 * 600));
  return extractor->layout(extractor->prepare({.eeg = silence, .emg = silence}));
}

nn::Network layers_of(const AccuSleepNetwork& saved) {
  nn::Network network{.input = {saved.mean_image.rows, saved.mean_image.columns, 1}};
  nn::Layer centring{.kind = nn::Layer::Kind::Offset, .bias = saved.mean_image.values};
  for (float& value : centring.bias) value = -value;
  network.layers.push_back(centring);

  for (const AccuSleepNetwork::Block& block : saved.blocks) {
    nn::Layer filters = nn::convolution(block.filters, {3, 3}, {}, {1, 1});
    filters.weights = block.weights;
    filters.bias = block.bias;
    nn::Layer norm = nn::batch_norm();
    norm.epsilon = block.epsilon;
    norm.weights = block.scale;
    norm.bias = block.offset;
    norm.mean = block.mean;
    norm.variance = block.variance;
    network.layers.insert(network.layers.end(), {filters, norm, nn::relu()});
    if (block.pooled) network.layers.push_back(nn::max_pool({2, 2}));
  }

  nn::Layer output = nn::dense(std::ssize(kClasses));
  const Index inputs = std::ssize(saved.dense_weights) / output.outputs;
  for (const Stage& stage : kClasses) {
    const int unit = class_of(stage, saved.classes);
    const auto weights = saved.dense_weights.begin() + unit * inputs;
    output.weights.insert(output.weights.end(), weights, weights + inputs);
    output.bias.push_back(saved.dense_bias[unit]);
  }
  network.layers.push_back(output);
  return network;
}

Yaml description_of(const AccuSleepNetwork& saved, const std::string& source) {
  std::vector<std::string> filters;
  filters.reserve(saved.blocks.size());
  for (const auto& block : saved.blocks) filters.push_back(std::to_string(block.filters));
  return parse_yaml(
      fmt::format("preset: ssann\n"
                  "features: {}\n"
                  "classifier: {{window: {}, filters: [{}], pools: {}, eight_bit: true}}\n",
                  kFeatures, saved.mean_image.rows, join(filters),
                  std::ranges::count_if(saved.blocks, &AccuSleepNetwork::Block::pooled)),
      {.source = source});
}

}  // namespace

Model import_accusleep(const AccuSleepNetwork& network, double epoch_seconds,
                       const std::string& source) {
  if (network.classes.size() != kClasses.size() || distinct_stages(network.classes) != kClasses) {
    refuse("{}: the network tells {} apart. Only one for Wake, NREM and REM can be imported",
           source, join(names_of(network.classes)));
  }
  const FeatureLayout layout = feature_layout(epoch_seconds);
  if (network.mean_image.columns != layout.image_width()) {
    refuse(
        "{}: the network takes {} features, where AccuSleep makes {}. It comes from a changed "
        "AccuSleep; train on its recordings with `dormouse train` instead",
        source, network.mean_image.columns, layout.image_width());
  }
  const Model untrained(description_of(network, source), epoch_seconds);
  Store store = model_store(untrained.description(), epoch_seconds, source);
  Store& pipeline = store.add_group("members").add_group("0");
  save_layout(layout, pipeline.add_group("features"));
  pipeline.add_group("standardize").put_doubles("weights", kWeights);
  save_trained_network({.network = layers_of(network)}, pipeline.add_group("classifier"));
  return Model::load(store);
}

Calibration read_calibration(const Path& path, double epoch_seconds) {
  check_input(path, "calibration");
  if (!is_mat_file(path)) return load_calibration(path);
  AccuSleepCalibration saved = read_accusleep_calibration(path);
  const Settings features(parse_yaml(kFeatures, {}));
  make_extractor(features, epoch_seconds);
  Scaling scaling{std::move(saved.centre), std::move(saved.scale)};
  return {.source = path.string(),
          .epoch_seconds = epoch_seconds,
          .parts = {{features.resolved(), kClasses, kWeights, std::move(scaling)}}};
}

}  // namespace dormouse
