#include "models/classifiers/network_classifier.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "models/classifiers/registry.h"
#include "models/networks/published.h"
#include "nn/forward.h"
#include "nn/sequence.h"

namespace dormouse {
namespace {

bool same_structure(const nn::Layer& a, const nn::Layer& b) {
  return a.kind == b.kind && a.kernel == b.kernel && a.stride == b.stride &&
         a.padding == b.padding && a.dilation == b.dilation && a.pooled == b.pooled &&
         a.weights.size() == b.weights.size() && a.bias.size() == b.bias.size();
}

}  // namespace

ClassifierPtr make_network(ClassifierSetup& setup) {
  return std::make_unique<NetworkClassifier>(setup);
}

NetworkClassifier::NetworkClassifier(ClassifierSetup& setup)
    : spelled_out_(spelled_out(setup.settings.resolved().find("kind")->text, setup.settings)),
      classes_(setup.classes),
      training_(parse_training(setup.training, setup.classes, *setup.extractor)),
      origin_(setup.settings.origin()) {
  Settings network = spelled_out_.is_null() ? setup.settings : Settings(spelled_out_);
  architecture_ = read_architecture(network);
  setup.settings.finish();
  check_layers(architecture_, *setup.extractor, std::ssize(classes_));
  if (architecture_.window.is_sequence &&
      (training_.augment.warp > 0 || training_.augment.shift > 0)) {
    setup.training.fail("augment",
                        "cannot warp or shift a `sequence`, whose epochs would leave their labels");
  }
}

nn::Network NetworkClassifier::build(const FeatureLayout& layout, Random random) const {
  nn::Network network = lay_out(architecture_, layout, std::ssize(classes_));
  nn::initialize(network, architecture_.initialization, random);
  if (network.layers.front().kind == nn::Layer::Kind::Offset) {
    constexpr float kMiddleOfEightBits = 127.5;
    network.layers.front().bias.assign(network.input.size(), -kMiddleOfEightBits);
  }
  return network;
}

void NetworkClassifier::start_from(const Classifier& start) {
  const auto& other = dynamic_cast<const NetworkClassifier&>(start);
  const WindowSpec& mine = architecture_.window;
  const WindowSpec& theirs = other.architecture_.window;
  if (mine.epochs != theirs.epochs || mine.clip != theirs.clip ||
      mine.eight_bit != theirs.eight_bit || mine.round_down != theirs.round_down ||
      mine.causal != theirs.causal) {
    refuse("{}: the network's input differs from that of `start_from`. Leave `classifier` unset",
           origin_.describe());
  }
  start_ = Start{other.network(), other.classes_};
}

void NetworkClassifier::copy_start_into(nn::Network& network) const {
  const auto& source = start_->network.layers;
  if (network.input != start_->network.input ||
      !std::equal(network.layers.begin(), network.layers.end() - 1, source.begin(),
                  source.end() - 1, same_structure)) {
    refuse("{}: the layers differ from those of `start_from`. Leave `classifier` unset",
           origin_.describe());
  }
  for (std::size_t i = 0; i + 1 < source.size(); ++i) {
    const float dropout_rate = network.layers[i].rate;
    network.layers[i] = source[i];
    network.layers[i].rate = dropout_rate;
  }
  nn::Layer& output = network.layers.back();
  const Index inputs = std::ssize(output.weights) / output.outputs;
  for (Index unit = 0; unit < output.outputs; ++unit) {
    const int known = class_of(classes_[unit], start_->classes);
    if (known == kNoClass) continue;
    std::copy_n(source.back().weights.begin() + known * inputs, inputs,
                output.weights.begin() + unit * inputs);
    output.bias[unit] = source.back().bias[known];
  }
}

void NetworkClassifier::fit(const TrainingSet& data, const TrainingRun& run) {
  nn::Network initial =
      build(data.recordings.front().features->layout(), run.random.stream("initial weights"));
  if (start_) copy_start_into(initial);
  trained_ = train_network(initial, architecture_.window, data, training_, run);
}

Prediction NetworkClassifier::predict(const FeatureSource& standardized,
                                      const std::string& /*name*/) const {
  Matrix scores =
      epoch_logits(trained_.network, architecture_.window, standardized, 0, standardized.epochs());
  nn::softmax_rows(scores, trained_.temperature);
  return {.probabilities = std::move(scores)};
}

EpochReach NetworkClassifier::reach() const {
  const WindowSpec& window = architecture_.window;
  // A network of sequences has learnt to answer for the last epoch of its window too.
  const Index before = window.is_sequence ? window.epochs - 1 : window.margin();
  return {before, window.epochs - 1 - before};
}

EpochClassifier NetworkClassifier::for_live(const FeatureSource& /*past*/,
                                            const std::string& /*name*/,
                                            const std::vector<LabelledFeatures>& /*animal*/) const {
  WindowSpec window = architecture_.window;
  window.causal = window.causal || window.is_sequence;
  const auto one_window = window.is_sequence ? nullptr : std::make_shared<nn::OneWindow>(network());
  return [this, window, one_window](const FeaturesPtr& recent, Index epoch) {
    Matrix input(window.is_sequence ? window.epochs : 1, network().input.size());
    read_windows(*recent, window, epoch, 1, input.values);
    const Matrix logits = one_window ? one_window->logits(input.values)
                                     : nn::forward_sequence(network(), std::move(input)).logits;
    Prediction prediction;
    prediction.probabilities.append_row(logits.row(logits.rows - 1));
    nn::softmax_rows(prediction.probabilities, trained_.temperature);
    return prediction;
  };
}

std::optional<TrainingHistory> NetworkClassifier::history() const {
  if (trained_.history.passes.empty()) return {};
  return trained_.history;
}

void NetworkClassifier::save(Store& store) const { save_trained_network(trained_, store); }

void NetworkClassifier::load(const Store& store, const FeatureLayout& layout) {
  trained_.network = nn::load_network(store.group("network"));
  trained_.temperature = store.number("temperature");
  if (store.has("history")) trained_.history = load_history(store.group("history"));
  store.check(trained_.network.input == input_shape(architecture_.window, layout) &&
                  trained_.network.takes_sequences() == architecture_.window.is_sequence &&
                  trained_.network.layers.back().outputs == std::ssize(classes_),
              "its network does not fit its features and stages");
  store.check(std::isfinite(trained_.temperature) && trained_.temperature > 0,
              "its temperature is not a positive number");
}

void save_trained_network(const TrainedNetwork& trained, Store& store) {
  nn::save_network(trained.network, store.add_group("network"));
  store.put_number("temperature", trained.temperature);
  if (!trained.history.passes.empty()) save_history(trained.history, store.add_group("history"));
}

}  // namespace dormouse
