#include "models/adaptation/standardizer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/log.h"
#include "core/order_statistics.h"
#include "core/text.h"
#include "features/epoch_summary.h"
#include "models/adaptation/eeg_gain.h"

namespace dormouse {
namespace {

std::vector<double> normalized(std::vector<double> values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value /= total;
  return values;
}

std::string names_of(const std::vector<LabelledFeatures>& recordings) {
  std::vector<std::string> names;
  names.reserve(recordings.size());
  for (const auto& recording : recordings) names.push_back(recording.name);
  return join(names);
}

/// Column by column, so that one recording in another unit does not move it.
Scaling median_of(const std::vector<Scaling>& scalings) {
  Scaling median = scalings.front();
  for (const auto part : {&Scaling::centre, &Scaling::scale}) {
    for (std::size_t column = 0; column < median.centre.size(); ++column) {
      std::vector<float> values;
      values.reserve(scalings.size());
      for (const Scaling& scaling : scalings) values.push_back((scaling.*part)[column]);
      (median.*part)[column] = upper_median(std::move(values));
    }
  }
  return median;
}

/// As `check_gain`, with the least change of the EEG's gain to warn of.
void check_channels(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                    const Scaling& reference, const std::string& reference_name, double least_eeg) {
  // Units differ by a thousand. Stage balance alone moves the EEG by about 2 and the EMG by up
  // to 10.
  constexpr double kGrossEeg = 10;
  constexpr double kDoubtfulEmg = 10;
  constexpr double kGrossEmg = 50;
  const auto times = [](double ratio) { return std::max(ratio, 1 / ratio); };
  const auto finding = [&](const char* channel, double ratio) {
    return fmt::format("{}: the {} is about {:.0f} times {} than in {}", name, channel,
                       times(ratio), ratio > 1 ? "larger" : "smaller", reference_name);
  };
  const GainRatio gain = gain_ratio(layout, recording, reference);
  if (times(gain.eeg) >= kGrossEeg || times(gain.emg) >= kGrossEmg) {
    refuse(
        "{}. Probably the units differ: state this recording's with --unit V|mV|uV (`unit` in a "
        "manifest). Otherwise check the channel and the amplifier's gain",
        times(gain.eeg) >= kGrossEeg ? finding("EEG", gain.eeg) : finding("EMG", gain.emg));
  }
  warn_of_eeg_gain(layout, recording, name, reference, reference_name, least_eeg);
  if (times(gain.emg) >= kDoubtfulEmg) {
    warn("{}. Check the channel, the unit and the amplifier's gain", finding("EMG", gain.emg));
  }
}

}  // namespace

Standardizer::Standardizer(Settings settings, Stages classes)
    : kind_(settings.choice("kind", Kind::None,
                            {{"none", Kind::None},
                             {"standard", Kind::Standard},
                             {"robust", Kind::Robust},
                             {"mixture", Kind::Mixture},
                             {"auto", Kind::Auto}})),
      classes_(std::move(classes)) {
  if (!is_mixture()) return;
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
  if (is_mixture()) {
    std::vector<Scaling> scalings = mixture_scalings(recordings);
    std::vector<LabelledFeatures> summaries = recordings;
    for (LabelledFeatures& one : summaries) one.features = epoch_summaries(*one.features);
    description_ = ClassDescription::learn(recordings, scalings, summaries,
                                           mixture_scalings(summaries), std::ssize(classes_));
    return scalings;
  }
  std::vector<Scaling> scalings;
  scalings.reserve(recordings.size());
  for (const LabelledFeatures& recording : recordings) {
    scalings.push_back(scaling_of(*recording.features, recording.name));
  }
  return scalings;
}

std::vector<Scaling> Standardizer::mixture_scalings(
    const std::vector<LabelledFeatures>& recordings) const {
  std::vector<Scaling> scalings;
  for (const LabelledFeatures& recording : recordings) {
    // A recording's own labels where they suffice, and otherwise all of its animal's.
    if (shortfalls({recording}).empty()) {
      scalings.push_back(calibrate({recording}));
      continue;
    }
    std::vector<LabelledFeatures> animal = recordings;
    std::erase_if(animal, [&](const auto& other) { return other.subject != recording.subject; });
    scalings.push_back(calibrate(animal));
  }
  return scalings;
}

std::vector<std::string> Standardizer::shortfalls(
    const std::vector<LabelledFeatures>& recordings) const {
  std::vector<Index> epochs(classes_.size());
  for (const LabelledFeatures& recording : recordings) {
    for (Index i = 0; i < recording.features->epochs(); ++i) {
      const int label = recording.labels[i];
      if (label != kNoClass && recording.features->faults()[i] == Fault::None) ++epochs[label];
    }
  }
  std::vector<std::string> lacking;
  for (std::size_t c = 0; c < classes_.size(); ++c) {
    if (weights_[c] == 0 || epochs[c] >= kMinCalibrationEpochs) continue;
    lacking.push_back(fmt::format("{} has {}", classes_[c].name(), epochs[c]));
  }
  return lacking;
}

Scaling Standardizer::calibrate(const std::vector<LabelledFeatures>& recordings) const {
  ensure(!recordings.empty(), "a recording to calibrate from");
  const std::vector<std::string> short_classes = shortfalls(recordings);
  if (!short_classes.empty()) {
    refuse(
        "{}: mixture z-scoring needs at least {} labelled epochs of each stage, but {}. Label more "
        "of them, or use labels from another recording of this animal. To score with fewer, add "
        "--standardize auto",
        names_of(recordings), kMinCalibrationEpochs, join(short_classes, " and "));
  }
  ClassMoments moments(std::ssize(classes_),
                       std::ssize(recordings.front().features->layout().columns));
  for (const auto& recording : recordings) moments.add(*recording.features, recording.labels);
  return moments.mixture(weights_);
}

Scaling Standardizer::calibrate_auto(const std::vector<LabelledFeatures>& recordings) const {
  ClassDescription::Estimate estimate = description_.value().estimate(recordings, weights_);
  if (estimate.misfit && shortfalls(recordings).empty()) return calibrate(recordings);
  if (!estimate.doubt.empty()) {
    warn(
        "{}: auto calibration cannot be sure, as {}, so the stages may be wrong throughout. Label "
        "a few epochs of each stage (--labels), or add a fuller recording of this animal (--pool)",
        names_of(recordings), estimate.doubt);
  }
  return std::move(estimate.scaling);
}

Scaling Standardizer::scaling_of(const FeatureSource& features, const std::string& name) const {
  ensure(!is_mixture(), "a calibration for mixture z-scoring");
  if (kind_ == Kind::Standard) return standard_scaling(features);
  if (kind_ == Kind::Robust) return robust_scaling(features);
  if (level_) {
    check_channels(features.layout(), standard_scaling(features), name, *level_,
                   "the model's training recordings", kGainBetweenAnimals);
  }
  return identity_scaling(std::ssize(features.layout().columns));
}

void Standardizer::save(Store& store) const {
  store.put_doubles("weights", weights_);
  if (level_) save_scaling(*level_, store.add_group("level"));
  if (description_) description_->save(store.add_group("classes"));
}

void Standardizer::load(const Store& store, Index columns) {
  weights_ = store.doubles("weights", std::ssize(classes_));
  store.check(std::ranges::all_of(weights_, [](double weight) { return weight >= 0; }) &&
                  std::abs(std::accumulate(weights_.begin(), weights_.end(), 0.0) - 1) < 1e-6,
              "its class weights do not sum to 1");
  if (store.has("level")) level_ = load_scaling(store.group("level"), columns);
  if (store.has("classes")) {
    description_ = ClassDescription::load(store.group("classes"), columns, std::ssize(classes_));
  }
}

void check_gain(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                const Scaling& reference, const std::string& reference_name) {
  check_channels(layout, recording, name, reference, reference_name, kGainWithinAnimal);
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
