#include "models/import/imported_model.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "models/classifiers/network_classifier.h"
#include "models/model_file.h"
#include "models/pipeline.h"

namespace dormouse {
namespace {

FeatureLayout feature_layout(const ImportRecipe& recipe) {
  constexpr double kAnyRate = 128;  // Hz; the columns are the same at every rate
  const ExtractorPtr extractor =
      make_extractor(Settings(parse_yaml(recipe.features, {})), recipe.epoch_seconds);
  const ChannelPtr silence = memory_channel({.rate = kAnyRate}, {0});
  return extractor->layout(extractor->prepare({.eeg = silence, .emg = silence}));
}

Yaml description_of(const AccuSleepNetwork& saved, const Stages& classes,
                    const ImportRecipe& recipe, const std::string& source) {
  std::vector<std::string> filters;
  filters.reserve(saved.blocks.size());
  for (const auto& block : saved.blocks) filters.push_back(std::to_string(block.filters));
  Yaml description =
      parse_yaml(fmt::format("preset: ssann\n"
                             "features: {}\n"
                             "classifier: {{window: {}, filters: [{}], pools: {}, {}}}\n",
                             recipe.features, saved.mean_image.rows, join(filters),
                             std::ranges::count_if(saved.blocks, &AccuSleepNetwork::Block::pooled),
                             recipe.input_settings),
                 {.source = source});
  Yaml& stages = description.set("stages", Yaml::list({}, {.source = source}));
  for (const Stage& stage : classes)
    stages.items.push_back(Yaml::scalar(stage.name(), stages.origin));
  return description;
}

}  // namespace

nn::Network layers_of(const AccuSleepNetwork& saved, const Stages& classes) {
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

  nn::Layer output = nn::dense(std::ssize(classes));
  const Index inputs = std::ssize(saved.dense_weights) / output.outputs;
  for (const Stage& stage : classes) {
    const int unit = class_of(stage, saved.classes);
    const auto weights = saved.dense_weights.begin() + unit * inputs;
    output.weights.insert(output.weights.end(), weights, weights + inputs);
    output.bias.push_back(saved.dense_bias[unit]);
  }
  network.layers.push_back(output);
  return network;
}

Model imported_model(const AccuSleepNetwork& saved, const ImportRecipe& recipe,
                     const std::string& source) {
  const FeatureLayout layout = feature_layout(recipe);
  if (saved.mean_image.columns != layout.image_width()) {
    refuse(
        "{}: the network takes {} features, where AccuSleep makes {}. It comes from a changed "
        "AccuSleep; train on its recordings with `dormouse train` instead",
        source, saved.mean_image.columns, layout.image_width());
  }
  const Stages classes = distinct_stages(saved.classes);
  std::vector<double> weights;
  for (const Stage& stage : classes) {
    weights.push_back(recipe.weights[class_of(stage, saved.classes)]);
  }
  const Model untrained(description_of(saved, classes, recipe, source), recipe.epoch_seconds);
  Store store = model_store(untrained.description(), recipe.epoch_seconds, source);
  Store& pipeline = store.add_group("members").add_group("0");
  save_layout(layout, pipeline.add_group("features"));
  pipeline.add_group("standardize").put_doubles("weights", weights);
  save_trained_network({.network = layers_of(saved, classes), .temperature = recipe.temperature},
                       pipeline.add_group("classifier"));
  return Model::load(store);
}

}  // namespace dormouse
