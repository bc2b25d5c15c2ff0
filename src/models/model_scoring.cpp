// From a recording to a hypnogram.
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/error.h"
#include "core/log.h"
#include "models/decoding/rejection.h"
#include "models/decoding/rem_checks.h"
#include "models/model_parts.h"

namespace dormouse {
namespace {

constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();

/// The weighted mean of the members' probabilities, with the class that it favours.
Prediction consensus(const std::vector<Pipeline>& members, const std::vector<double>& weights,
                     const Observations& recording, const ScoreOptions& options) {
  Prediction result = members.front().predict(recording, options);
  std::vector<float>& mean = result.probabilities.values;
  if (members.size() > 1) {
    result.labels.clear();
    for (float& probability : mean) probability *= static_cast<float>(weights.front());
  }
  for (std::size_t m = 1; m < members.size(); ++m) {
    const Matrix own = members[m].predict(recording, options).probabilities;
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += static_cast<float>(weights[m]) * own.values[i];
    }
  }
  for (Index epoch = std::ssize(result.labels); epoch < result.probabilities.rows; ++epoch) {
    result.labels.push_back(argmax(result.probabilities.row(epoch)));
  }
  return result;
}

/// Leaves epochs unscored where the signal is faulty or a classifier gave no number.
std::vector<std::string> withhold_unreadable(const std::vector<Pipeline>& members,
                                             const Observations& recording,
                                             Prediction& prediction) {
  std::vector<std::string> reasons;
  const auto withhold = [&](Index epoch, const std::string& reason) {
    if (prediction.labels[epoch] == kNoClass) return;
    reasons.resize(prediction.labels.size());
    reasons[epoch] = reason;
    prediction.labels[epoch] = kNoClass;
    std::ranges::fill(prediction.probabilities.row(epoch), kUnknown);
  };
  for (const Pipeline& member : members) {
    const FeaturesPtr features = recording.features(member.extractor());
    for (Index epoch = 0; epoch < features->epochs(); ++epoch) {
      const Fault fault = features->faults()[epoch];
      if (fault != Fault::None) withhold(epoch, describe(fault));
    }
  }
  for (Index epoch = 0; epoch < prediction.probabilities.rows; ++epoch) {
    const auto row = prediction.probabilities.row(epoch);
    if (!std::ranges::all_of(row, [](float p) { return std::isfinite(p); })) {
      withhold(epoch, "values out of range");
    }
  }
  if (const auto count = std::ranges::count(prediction.labels, kNoClass); count > 0) {
    warn(
        "{}: {} of {} epochs are left unscored, as their signal is faulty. See the `reason` column",
        recording.name(), count, prediction.labels.size());
  }
  return reasons;
}

void keep_manual(const std::vector<Stage>& manual, Hypnogram& hypnogram) {
  for (Index epoch = 0; epoch < std::min(hypnogram.epochs(), std::ssize(manual)); ++epoch) {
    if (manual[epoch] == kUnscored) continue;
    hypnogram.manual.resize(hypnogram.epochs());
    hypnogram.manual[epoch] = true;
    hypnogram.stages[epoch] = manual[epoch];
    hypnogram.confidence[epoch] = 1;
    if (!hypnogram.reasons.empty()) hypnogram.reasons[epoch].clear();
  }
}

bool is_auto(const std::vector<Pipeline>& members, const ScoreOptions& options) {
  if (!options.standardize.empty()) return options.standardize == "auto";
  return std::ranges::any_of(members, [](const Pipeline& member) {
    return member.standardizer().kind() == Standardizer::Kind::Auto;
  });
}

/// The model's own `reject` section with `changes` laid over it; unset when there is neither.
std::optional<Rejection> rejection_for(const Yaml& description, const Yaml& changes) {
  const Yaml* own = description.find("reject");
  if (own == nullptr && changes.is_null()) return {};
  if (changes.is_null()) return parse_rejection(Settings(*own));
  return parse_rejection(Settings(own != nullptr ? merged(*own, changes) : changes));
}

}  // namespace

void Model::check_options(const ScoreOptions& options, const std::string& name) const {
  if (needs_calibration() && !options.calibration && options.standardize.empty()) {
    refuse(
        "{}: this model uses mixture z-scoring, so it needs a calibration for the animal. Give a "
        "few labelled epochs of each stage with --labels FILE, or a file from `dormouse "
        "calibrate` with --calibration FILE. With no labels, give --standardize auto",
        name);
  }
  rejection_for(description(), options.reject);
  if (options.standardize.empty()) return;
  if (options.standardize == "auto") {
    if (takes_calibration()) return;
    refuse("{}: this model was not trained with mixture z-scoring. Leave out --standardize", name);
  }
  ensure(options.standardize == "standard", "a standardization that can stand in for the mixture");
  const auto z_scores = [](const Pipeline& member) {
    return member.standardizer().kind() == Standardizer::Kind::Standard;
  };
  if (!takes_calibration() && !std::ranges::all_of(parts_->members, z_scores)) {
    refuse("{}: this model was not trained on z-scores. Leave out --standardize", name);
  }
}

Hypnogram Model::score(const Observations& recording, const ScoreOptions& options) const {
  check_options(options, recording.name());
  ScoreOptions complete = options;
  if (takes_calibration() && !options.calibration && options.standardize != "standard") {
    const ObservationsPtr borrowed(ObservationsPtr(), &recording);
    complete.calibration = calibrate_auto({{borrowed, recording.name(), options.manual}});
  }
  Prediction prediction = consensus(parts_->members, parts_->member_weights, recording, complete);
  Hypnogram hypnogram{.epoch_seconds = epoch_seconds(), .classes = classes()};
  hypnogram.reasons = withhold_unreadable(parts_->members, recording, prediction);

  std::vector<SmootherPtr> smoothers = parts_->smoothers;
  if (options.min_bout_seconds) {
    std::erase_if(smoothers, [](const SmootherPtr& smoother) { return smoother->is_min_bout(); });
    smoothers.push_back(make_min_bout(*options.min_bout_seconds, epoch_seconds()));
  }
  for (const SmootherPtr& smoother : smoothers) {
    apply_smoother(*smoother, prediction.probabilities, prediction.labels);
  }

  for (Index epoch = 0; epoch < prediction.probabilities.rows; ++epoch) {
    const int label = prediction.labels[epoch];
    hypnogram.stages.push_back(label == kNoClass ? kUnscored : classes()[label]);
    hypnogram.confidence.push_back(label == kNoClass ? kUnknown
                                                     : prediction.probabilities(epoch, label));
  }
  hypnogram.probabilities = std::move(prediction.probabilities);
  keep_manual(options.manual, hypnogram);
  if (is_auto(parts_->members, options) && class_of(kNrem, classes()) != kNoClass &&
      std::ranges::count(options.manual, kRem) == 0) {
    warn_of_mostly_rem(hypnogram.stages, recording.name());
  }

  if (const auto rule = rejection_for(description(), options.reject)) {
    const auto band_powers = [&] {
      const Yaml bands = parse_yaml(fmt::format("{{kind: bands, emg: {}}}", needs_emg()), {});
      return recording.features(*make_extractor(Settings(bands), epoch_seconds()));
    };
    reject(*rule, band_powers, hypnogram);
  }
  return hypnogram;
}

}  // namespace dormouse
