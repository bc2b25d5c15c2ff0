// The methods of `Model` that turn a recording into a hypnogram.
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/diagnostics.h"
#include "core/error.h"
#include "models/decoding/rejection.h"
#include "models/leads.h"
#include "models/model_parts.h"

namespace dormouse {
namespace {

constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();

/// Returns the weighted mean of the members' probabilities, with the class that it favours.
Prediction consensus(const std::vector<Pipeline>& members, const std::vector<double>& weights,
                     const StageMap& stages, const ObservationsPtr& recording,
                     const Calibration& calibration) {
  Prediction result = members.front().predict(recording, stages, calibration);
  std::vector<float>& mean = result.probabilities.values;
  if (members.size() > 1) {
    result.labels.clear();
    for (float& probability : mean) probability *= static_cast<float>(weights.front());
  }
  for (std::size_t m = 1; m < members.size(); ++m) {
    const Prediction own = members[m].predict(recording, stages, calibration);
    if (result.check.empty()) result.check = own.check;
    result.artifacts.resize(std::max(result.artifacts.size(), own.artifacts.size()));
    for (std::size_t i = 0; i < own.artifacts.size(); ++i) {
      if (own.artifacts[i]) result.artifacts[i] = true;
    }
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += static_cast<float>(weights[m]) * own.probabilities.values[i];
    }
  }
  for (Index epoch = std::ssize(result.labels); epoch < result.probabilities.rows; ++epoch) {
    result.labels.push_back(argmax(result.probabilities.row(epoch)));
  }
  return result;
}

/// Leaves one epoch unscored, unless it is so already. `reasons` stays empty until then.
void withhold(Index epoch, const std::string& reason, Prediction& prediction,
              std::vector<std::string>& reasons) {
  if (prediction.labels[epoch] == kNoClass) return;
  reasons.resize(prediction.labels.size());
  reasons[epoch] = reason;
  prediction.labels[epoch] = kNoClass;
  std::ranges::fill(prediction.probabilities.row(epoch), kUnknown);
}

/// Leaves epochs unscored where the signal is faulty or a classifier gave no number.
std::vector<std::string> withhold_unreadable(const std::vector<Pipeline>& members,
                                             const Observations& recording,
                                             Prediction& prediction) {
  std::vector<std::string> reasons;
  for (const Pipeline& member : members) {
    const FeaturesPtr features = recording.features(member.extractor());
    for (Index epoch = 0; epoch < features->epochs(); ++epoch) {
      const Fault fault = features->faults()[epoch];
      if (fault != Fault::None) withhold(epoch, describe(fault), prediction, reasons);
    }
  }
  for (Index epoch = 0; epoch < prediction.probabilities.rows; ++epoch) {
    const auto row = prediction.probabilities.row(epoch);
    if (!std::ranges::all_of(row, [](float p) { return std::isfinite(p); })) {
      withhold(epoch, "values out of range", prediction, reasons);
    }
  }
  return reasons;
}

void warn_of_unreadable(const ClassLabels& labels, const std::string& name) {
  const auto count = std::ranges::count(labels, kNoClass);
  if (count == 0) return;
  warn("faulty-signal", bouts_with(labels, kNoClass),
       "{}: {} of {} epochs are left unscored, as their signal is faulty. See the `reason` column",
       name, count, labels.size());
}

/// Leaves the epochs unscored that are like the marked artifacts of the training set. The warning
/// passes over those that a person has labelled.
void withhold_artifacts(const std::string& name, const std::vector<Stage>& manual,
                        Prediction& prediction, std::vector<std::string>& reasons) {
  std::vector<bool> unlabelled = prediction.artifacts;
  for (std::size_t i = 0; i < unlabelled.size(); ++i) {
    if (unlabelled[i])
      withhold(static_cast<Index>(i), describe(Fault::Artifact), prediction, reasons);
    if (i < manual.size() && manual[i] != kUnscored) unlabelled[i] = false;
  }
  const auto count = std::ranges::count(unlabelled, true);
  if (count == 0) return;
  warn("artifact-epochs", bouts_with(unlabelled, true),
       "{}: {} of {} epochs are left unscored, as they are like those that were marked as "
       "artifacts. See the `reason` column",
       name, count, unlabelled.size());
}

/// Refuses relative band powers for a model that learnt from absolute ones, and the reverse.
void check_kind_of_powers(const std::vector<Pipeline>& members, std::optional<bool> learnt_relative,
                          const Observations& recording) {
  const bool relative = std::ranges::any_of(members, [&](const Pipeline& member) {
    return !member.adapts_itself() &&
           recording.features(member.extractor())->layout().has_relative_powers();
  });
  if (relative && !learnt_relative) {
    warn(
        "relative-powers",
        "{}: the table holds relative band powers, and the model's file does not say which kind it "
        "learnt from. If that was absolute power the stages are wrong: export absolute powers",
        recording.name());
  }
  if (learnt_relative.value_or(relative) == relative) return;
  refuse(
      "{}: the model learnt from {} band powers, but these are {}. Export them as for its "
      "training, or train a model on this kind",
      recording.name(), relative ? "absolute" : "relative", relative ? "relative" : "absolute");
}

void keep_manual(const std::vector<Stage>& manual, Hypnogram& hypnogram) {
  for (Index epoch = 0; epoch < std::min(hypnogram.epochs(), std::ssize(manual)); ++epoch) {
    if (manual[epoch] == kUnscored) continue;
    hypnogram.manual.resize(hypnogram.epochs());
    set_manual(hypnogram, epoch, manual[epoch]);
  }
}

/// Lays `changes` over the model's own `reject` section. Returns nothing when there is neither.
std::optional<Rejection> rejection_for(const Yaml& description, const Yaml& changes) {
  const Yaml* own = description.find("reject");
  if (own == nullptr && changes.is_null()) return {};
  if (changes.is_null()) return parse_rejection(Settings(*own));
  return parse_rejection(Settings(own != nullptr ? merged(*own, changes) : changes));
}

}  // namespace

void Model::check_options(const ScoreOptions& options, const std::string& name) const {
  if (needs_calibration() && !options.calibration) {
    refuse(
        "{}: this model uses mixture z-scoring, so it needs a calibration for the animal. Give a "
        "few labelled epochs of each stage with --labels FILE, or a file from `dormouse "
        "calibrate` with --calibration FILE. With no labels, give --standardize auto",
        name);
  }
  rejection_for(description(), options.reject);
}

Hypnogram Model::score(const Observations& recording, const ScoreOptions& options) const {
  check_options(options, recording.name());
  const DiagnosticScope scope(recording.name());
  check_kind_of_powers(parts_->members, parts_->relative_powers, recording);
  const ObservationsPtr borrowed(ObservationsPtr(), &recording);
  const Calibration calibration = options.calibration
                                      ? *options.calibration
                                      : calibrate({{borrowed, recording.name(), options.manual}});
  std::vector<LeadAnswer> answers;
  for (const auto& [lead, own] : calibrated_leads(borrowed, calibration)) {
    LeadAnswer& answer = answers.emplace_back(
        LeadAnswer{lead->name(),
                   consensus(parts_->members, parts_->member_weights, parts_->stages, lead, own)});
    if (options.notes_check && !answer.prediction.check.empty())
      note("Check of {}: {}", answer.name, answer.prediction.check);
    answer.reasons = withhold_unreadable(parts_->members, *lead, answer.prediction);
  }
  LeadAnswer answer = averaged(std::move(answers));
  Prediction& prediction = answer.prediction;
  warn_of_unreadable(prediction.labels, recording.name());
  Hypnogram hypnogram{
      .epoch_seconds = epoch_seconds(), .reasons = std::move(answer.reasons), .classes = classes()};
  withhold_artifacts(recording.name(), options.manual, prediction, hypnogram.reasons);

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
  if (options.keep_manual) keep_manual(options.manual, hypnogram);
  for (const Pipeline& member : parts_->members) {
    member.adaptation().check_result(hypnogram, options.manual, recording.name());
  }
  if (const auto rule = rejection_for(description(), options.reject)) {
    const auto band_powers = [&] {
      const Yaml bands =
          parse_yaml(fmt::format("{{kind: bands, emg: {}}}", needs_emg() && !can_lack_emg()), {});
      return recording.features(*make_extractor(Settings(bands), epoch_seconds()));
    };
    reject(*rule, band_powers, hypnogram);
  }
  return hypnogram;
}

}  // namespace dormouse
