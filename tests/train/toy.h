// A small problem whose features are the signal itself, so that expected values are plain to see.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "config/yaml.h"
#include "train/examples.h"
#include "train/training_settings.h"

namespace dormouse::toy {

inline constexpr Index kEpochSamples = 8;  // at 8 Hz
inline const Stages kClasses{kWake, kNrem, kRem};

/// Two columns: the samples of EEG and EMG.
class Samples final : public FeatureExtractor {
 public:
  explicit Samples(bool sees_sign = true) : FeatureExtractor(1), sees_sign_(sees_sign) {}

  bool needs_emg() const override { return true; }
  bool sees_sign() const override { return sees_sign_; }
  double margin_seconds() const override { return 0; }
  Recording prepare(const Recording& recording) const override { return recording; }
  FeatureLayout layout(const Recording& /*working*/) const override {
    return {kEpochSamples, {{.name = "EEG"}, {.name = "EMG"}}, {0, 1}, 2};
  }
  void compute(const Recording& working, Index first, std::span<float> out) const override {
    for (Index i = 0; i < std::ssize(out); ++i) {
      (i % 2 == 0 ? working.eeg : working.emg)
          ->read(first * kEpochSamples + i / 2, out.subspan(i, 1));
    }
  }

 private:
  bool sees_sign_;
};

class Signal final : public Observations {
 public:
  Signal(Recording recording, std::vector<Fault> faults)
      : recording_(std::move(recording)), faults_(std::move(faults)) {}

  const std::string& name() const override { return recording_.name; }
  Recording working_signal(const FeatureExtractor& /*extractor*/) const override {
    return recording_;
  }
  FeaturesPtr features(const FeatureExtractor& extractor) const override {
    Matrix values(recording_.epochs(1) * kEpochSamples, 2);
    extractor.compute(recording_, 0, values.values);
    return memory_features(extractor.layout(recording_), values, faults_);
  }

 private:
  Recording recording_;
  std::vector<Fault> faults_;
};

inline ChannelPtr channel(std::vector<float> samples) {
  return memory_channel({.rate = kEpochSamples}, std::move(samples));
}

inline TrainingRecording recording(std::vector<float> eeg, std::vector<float> emg,
                                   const Scaling& scaling, std::vector<Fault> faults = {}) {
  const auto signal = std::make_shared<Signal>(
      Recording{.eeg = channel(std::move(eeg)), .emg = channel(std::move(emg))}, std::move(faults));
  return {signal, scaling, standardized(signal->features(Samples()), scaling)};
}

inline TrainingSettings settings(const std::string& yaml, bool sees_sign = true) {
  const Settings given(parse_yaml(yaml, {.source = "model.yaml"}));
  TrainingSettings parsed = parse_training(given, kClasses, Samples(sees_sign));
  given.finish();
  return parsed;
}

}  // namespace dormouse::toy
