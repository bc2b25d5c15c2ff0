#include "models/standardizer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"

namespace dormouse {
namespace {

constexpr Index kLeastCalibrationEpochs = 3;

std::vector<double> normalized(std::vector<double> values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value /= total;
  return values;
}

/// Column by column, so that one recording in another unit does not move it.
Scaling median_of(const std::vector<Scaling>& scalings) {
  Scaling median = scalings.front();
  for (const auto part : {&Scaling::centre, &Scaling::scale}) {
    for (std::size_t column = 0; column < median.centre.size(); ++column) {
      std::vector<float> values;
      values.reserve(scalings.size());
      for (const Scaling& scaling : scalings) values.push_back((scaling.*part)[column]);
      std::ranges::sort(values);
      (median.*part)[column] = values[values.size() / 2];
    }
  }
  return median;
}

}  // namespace

Standardizer::Standardizer(Settings settings, Stages classes)
    : kind_(settings.choice("kind", Kind::None,
                            {{"none", Kind::None},
                             {"standard", Kind::Standard},
                             {"robust", Kind::Robust},
                             {"mixture", Kind::Mixture}})),
      classes_(std::move(classes)) {
  if (kind_ != Kind::Mixture) return;
  const auto given = settings.per_stage("weights", classes_, kNotNegative);
  if (given.empty()) return;
  if (std::ranges::max(given) <= 0) settings.fail("weights", "must not all be zero");
  weights_ = normalized(given);
  weights_fixed_ = true;
}

void Standardizer::start_from(const Standardizer& other) {
  if (weights_fixed_ || other.classes_ != classes_) return;
  weights_ = other.weights_;
  weights_fixed_ = true;
}

std::vector<Scaling> Standardizer::fit(const std::vector<LabelledFeatures>& recordings,
                                       const std::vector<Index>& class_epochs) {
  if (!weights_fixed_) weights_ = normalized({class_epochs.begin(), class_epochs.end()});
  if (kind_ == Kind::None) {
    std::vector<Scaling> levels;
    levels.reserve(recordings.size());
    for (const auto& recording : recordings)
      levels.push_back(standard_scaling(*recording.features));
    level_ = median_of(levels);
  }
  std::vector<Scaling> scalings;
  for (const LabelledFeatures& recording : recordings) {
    if (kind_ != Kind::Mixture) {
      scalings.push_back(scaling_of(*recording.features, recording.name));
      continue;
    }
    // A recording's own labels where they suffice, and otherwise all of its animal's.
    const ClassMoments own = moments_of({recording});
    bool suffice = true;
    for (std::size_t c = 0; c < classes_.size(); ++c) suffice = suffice && enough(own, c);
    if (suffice) {
      scalings.push_back(own.mixture(weights_));
      continue;
    }
    std::vector<LabelledFeatures> animal = recordings;
    std::erase_if(animal, [&](const auto& other) { return other.subject != recording.subject; });
    scalings.push_back(calibrate(animal));
  }
  return scalings;
}

ClassMoments Standardizer::moments_of(const std::vector<LabelledFeatures>& recordings) const {
  ensure(!recordings.empty(), "a recording to calibrate from");
  ClassMoments moments(std::ssize(classes_),
                       std::ssize(recordings.front().features->layout().columns));
  for (const auto& recording : recordings) moments.add(*recording.features, recording.labels);
  return moments;
}

bool Standardizer::enough(const ClassMoments& moments, std::size_t class_index) const {
  return weights_[class_index] == 0 || moments.epochs()[class_index] >= kLeastCalibrationEpochs;
}

Scaling Standardizer::calibrate(const std::vector<LabelledFeatures>& recordings) const {
  const ClassMoments moments = moments_of(recordings);
  std::vector<std::string> short_classes;
  for (std::size_t c = 0; c < classes_.size(); ++c) {
    if (enough(moments, c)) continue;
    short_classes.push_back(fmt::format("{} has {}", classes_[c].name(), moments.epochs()[c]));
  }
  if (!short_classes.empty()) {
    std::vector<std::string> names;
    names.reserve(recordings.size());
    for (const auto& recording : recordings) names.push_back(recording.name);
    refuse(
        "{}: mixture z-scoring needs at least {} labelled epochs of each stage, but {}. Label more "
        "of them, or use labels from another recording of this animal",
        join(names), kLeastCalibrationEpochs, join(short_classes, " and "));
  }
  return moments.mixture(weights_);
}

Scaling Standardizer::scaling_of(const FeatureSource& features, const std::string& name) const {
  ensure(kind_ != Kind::Mixture, "a calibration for mixture z-scoring");
  if (kind_ == Kind::Standard) return standard_scaling(features);
  if (kind_ == Kind::Robust) return robust_scaling(features);
  if (level_) {
    check_gain(features.layout(), standard_scaling(features), name, *level_,
               "the model's training recordings");
  }
  return identity_scaling(std::ssize(features.layout().columns));
}

void Standardizer::save(Store& store) const {
  store.put_doubles("weights", weights_);
  if (level_) save_scaling(*level_, store.add_group("level"));
}

void Standardizer::load(const Store& store, Index columns) {
  weights_ = store.doubles("weights", std::ssize(classes_));
  store.check(std::ranges::all_of(weights_, [](double weight) { return weight >= 0; }) &&
                  std::abs(std::accumulate(weights_.begin(), weights_.end(), 0.0) - 1) < 1e-6,
              "its class weights do not sum to 1");
  if (store.has("level")) level_ = load_scaling(store.group("level"), columns);
}

void check_gain(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                const Scaling& reference, const std::string& reference_name) {
  // Units differ by a thousand. Stage balance alone moves the EEG by about 2 and the EMG by up
  // to 10.
  struct Limits {
    const char* channel;
    double ratio;
    double doubtful;
    double gross;
  };
  const GainRatio gain = gain_ratio(layout, recording, reference);
  for (const auto& [channel, ratio, doubtful, gross] :
       {Limits{"EEG", gain.eeg, 3, 10}, Limits{"EMG", gain.emg, 10, 50}}) {
    const double times = std::max(ratio, 1 / ratio);
    if (times < doubtful) continue;
    const std::string finding =
        fmt::format("{}: the {} is about {:.0f} times {} than in {}", name, channel, times,
                    ratio > 1 ? "larger" : "smaller", reference_name);
    if (times >= gross) {
      refuse(
          "{}. Probably the units differ: state this recording's with --unit V|mV|uV (`unit` in a "
          "manifest). Otherwise check the channel and the amplifier's gain",
          finding);
    }
    warn("{}. Check the channel, the unit and the amplifier's gain", finding);
  }
}

void save_scaling(const Scaling& scaling, Store& store) {
  store.put_floats("centre", scaling.centre);
  store.put_floats("scale", scaling.scale);
}

Scaling load_scaling(const Store& store, Index columns) {
  Scaling scaling{store.floats("centre", columns), {}};
  scaling.scale = store.floats("scale", std::ssize(scaling.centre));
  store.check(
      std::ranges::all_of(scaling.centre, [](float x) { return std::isfinite(x); }) &&
          std::ranges::all_of(scaling.scale, [](float x) { return std::isfinite(x) && x > 0; }),
      "a centre or scale is not a usable number");
  return scaling;
}

}  // namespace dormouse
