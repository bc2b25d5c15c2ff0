#pragma once

#include <optional>
#include <vector>

#include "models/classifiers/classifier.h"
#include "models/networks/architecture.h"
#include "nn/network.h"

namespace dormouse {

class NetworkClassifier final : public Classifier {
 public:
  explicit NetworkClassifier(ClassifierSetup& setup);

  bool is_network() const override { return true; }
  void fit(const TrainingSet& data, const TrainingRun& run) override;
  Prediction predict(const FeatureSource& standardized, const std::string& name) const override;
  EpochReach reach() const override;
  EpochClassifier for_live(const FeatureSource& past, const std::string& name,
                           const std::vector<LabelledFeatures>& animal) const override;
  std::optional<TrainingHistory> history() const override;
  void save(Store& store) const override;
  void load(const Store& store, const FeatureLayout& layout) override;

  Index parameter_count() const override { return network().parameter_count(); }
  Yaml as_network() const override { return spelled_out_; }
  /// Outputs for classes that the other lacks begin afresh.
  void start_from(const Classifier& start) override;
  /// Builds the network with fresh weights. Refuses features that are too small for the layers.
  nn::Network build(const FeatureLayout& layout, Random random) const;
  const nn::Network& network() const { return trained_.network; }

 private:
  struct Start {
    nn::Network network;
    Stages classes;
  };

  void copy_start_into(nn::Network& network) const;

  Yaml spelled_out_;
  Architecture architecture_;
  Stages classes_;
  TrainingSettings training_;
  Origin origin_;
  std::optional<Start> start_;
  TrainedNetwork trained_;
};

/// Stores a trained network in the form that `NetworkClassifier::load` reads.
void save_trained_network(const TrainedNetwork& trained, Store& store);

}  // namespace dormouse
