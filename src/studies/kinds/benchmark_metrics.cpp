#include "studies/kinds/benchmark_metrics.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/detection.h"
#include "analysis/roc.h"
#include "core/order_statistics.h"
#include "features/excerpt.h"
#include "studies/results/errors_json.h"
#include "studies/results/grouped.h"
#include "studies/results/predictions.h"
#include "studies/results/statistics_json.h"
#include "studies/results/tally.h"

namespace dormouse {
namespace {

Json tally_json(const Tally& tally) {
  Json json = metrics_json(tally.confusion);
  json["ece"] = or_null(tally.calibration_error.value());
  json["unscored_epochs"] = tally.unscored_epochs;
  if (tally.shared.epochs > 0) json["shared_errors"] = shared_errors_json(tally.shared);
  return json;
}

/// Adds a task's counts on the training and validation sets, if `also_measure` asked for them.
void add_seen_sets(const Json& measured, Grouped<Confusion>& sets) {
  for (const char* set : {"training_set", "validation_set"}) {
    if (measured.contains(set)) sets[set] += confusion_from(measured.at(set), sets[set].stages);
  }
}

/// Some of a model's tasks, measured together.
class Scope {
 public:
  explicit Scope(const Stages& classes) : pooled_(classes), subjects_(pooled_), bridged_(pooled_) {}

  void add(const std::string& subject, const Tally& tally, const Tally& bridged) {
    bridged_[subject] += bridged;
    pooled_ += tally;
    subjects_[subject] += tally;
  }

  void add_sets(const Json& measured) { add_seen_sets(measured, sets_); }

  Json json(double epoch_seconds, std::uint64_t seed) const {
    Json json = tally_json(pooled_);
    json["transitions"] = {{"true", counts_json(pooled_.true_transitions)},
                           {"predicted", counts_json(pooled_.predicted_transitions)}};
    BoundaryErrors all;
    for (const BoundaryErrors& stage : pooled_.boundaries) {
      all.at += stage.at;
      all.away += stage.away;
    }
    json["boundaries"] = boundaries_json(all);
    for (std::size_t c = 0; c < pooled_.boundaries.size(); ++c) {
      json["boundaries"]["classes"][pooled_.confusion.stages[c].name()] =
          boundaries_json(pooled_.boundaries[c]);
    }
    json["intervals"] = intervals_json(subjects_, Random(seed).stream("bootstrap"));
    json["architecture"] = architecture_json(bridged_, epoch_seconds);
    for (const auto& [set, confusion] : sets_) json[set] = metrics_json(confusion);
    for (const auto& [subject, tally] : subjects_) json["subjects"][subject] = tally_json(tally);
    return json;
  }

 private:
  Tally pooled_;
  Grouped<Tally> subjects_;
  Grouped<Tally> bridged_;
  Grouped<Confusion> sets_{pooled_.confusion};
};

/// Tallies a recording with its calibration epochs cut out of both sides. They are no predictions,
/// but as gaps they would end the bouts around them.
Tally bridged_tally(const Tested& tested, const Stages& classes) {
  const std::vector<Role>& roles = tested.task->trial->fold.roles[tested.recording];
  std::vector<Bout> kept = bouts_of(roles);
  std::erase_if(kept, [&](const Bout& run) { return roles[run.first] == Role::Calibration; });
  Tally tally(classes);
  tally.add(excerpt_of(tested.reference, kept),
            {.stages = excerpt_of(tested.prediction.stages, kept),
             .confidence = excerpt_of(tested.prediction.confidence, kept)});
  return tally;
}

void add_to_rocs(const Tested& tested, const Stages& classes, std::vector<Roc>& rocs) {
  const Hypnogram& prediction = tested.prediction;
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const int column = class_of(classes[c], prediction.classes);
    for (Index epoch = 0; epoch < prediction.epochs() && column != kNoClass; ++epoch) {
      const float probability = prediction.probabilities(epoch, column);
      if (tested.reference[epoch] == kUnscored || std::isnan(probability)) continue;
      rocs[c].add(probability, tested.reference[epoch] == classes[c]);
    }
  }
}

Json roc_json(const Stages& classes, std::vector<Roc>& rocs) {
  const auto rounded = [](double rate) { return std::round(rate * 1e6) / 1e6; };
  Json json = Json::object();
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const auto curve = rocs[c].curve();
    if (!curve) continue;
    Json& stage = json[classes[c].name()] = {{"area", curve->area}};
    for (const Roc::Point& point : curve->points) {
      stage["false_positive_rate"].push_back(rounded(point.false_positive_rate));
      stage["true_positive_rate"].push_back(rounded(point.true_positive_rate));
    }
  }
  return json;
}

/// `delay` counts the epochs that each answer waits for.
Json live_json(const Detections& rem, Index delay, double epoch_seconds) {
  const auto delay_at = [&](double share) {
    std::vector<double> delays = rem.delays;
    return delays.empty() ? Json() : Json((quantile(delays, share) + delay) * epoch_seconds);
  };
  const double hours = rem.epochs * epoch_seconds / 3600;
  return {{"delay_seconds", delay * epoch_seconds},
          {"rem_bouts", rem.bouts},
          {"rem_bouts_detected", rem.delays.size()},
          {"rem_delay_median_seconds", delay_at(0.5)},
          {"rem_delay_p90_seconds", delay_at(0.9)},
          {"false_rem_per_hour", hours > 0 ? Json(rem.false_alarms / hours) : Json()}};
}

}  // namespace

Json benchmark_json(const Scorer& scorer, const LoadedDataset& data,
                    const std::vector<TaskResult>& tasks) {
  const Stages& classes = scorer.classes();
  Scope whole(classes);
  Grouped<Scope> conditions(whole);
  Grouped<Tally> folds{Tally(classes)};
  Grouped<Tally> seeds{Tally(classes)};
  Grouped<Grouped<Confusion>> sets_by_seed{Grouped<Confusion>(Confusion(classes))};
  std::vector<Roc> rocs(classes.size());
  Detections rem;
  for_each_tested(scorer, data, tasks, [&](const Tested& tested) {
    const Trial& trial = *tested.task->trial;
    const std::size_t r = tested.recording;
    Tally tally(classes);
    tally.add(tested.reference, tested.prediction);
    const std::vector<Stage> labels = scorer.in_own_stages(data.references[r]);
    tally.add_errors(labels, tested.prediction.stages,
                     scorer.in_own_stages(data.second_references[r]));
    const Tally bridged = bridged_tally(tested, classes);
    whole.add(data.recordings[r].subject, tally, bridged);
    if (!trial.fold.condition.empty()) {
      conditions[trial.fold.condition].add(data.recordings[r].subject, tally, bridged);
    }
    folds[trial.name] += tally;
    seeds[trial.round()] += tally;
    add_to_rocs(tested, classes, rocs);
    if (scorer.live_delay()) rem.add(tested.reference, tested.prediction.stages, kRem);
  });
  for (const TaskResult& task : tasks) {
    whole.add_sets(*task.measured);
    add_seen_sets(*task.measured, sets_by_seed[task.trial->round()]);
    const std::string& condition = task.trial->fold.condition;
    if (!condition.empty()) conditions[condition].add_sets(*task.measured);
  }

  const std::uint64_t first_seed = tasks.front().trial->seed;
  Json json = whole.json(scorer.epoch_seconds(), first_seed);
  json["roc"] = roc_json(classes, rocs);
  if (const auto delay = scorer.live_delay())
    json["live"] = live_json(rem, *delay, scorer.epoch_seconds());
  for (const auto& [name, scope] : conditions) {
    json["conditions"][name] = scope.json(scorer.epoch_seconds(), first_seed);
  }
  for (const auto& [seed, tally] : seeds) {
    if (seeds.size() == 1) break;
    Json& own = json["seeds"][seed] = tally_json(tally);
    for (const auto& [set, confusion] : sets_by_seed[seed]) own[set] = metrics_json(confusion);
  }
  for (const TaskResult& task : tasks) {
    Json& fold = json["folds"][task.trial->name] = tally_json(folds[task.trial->name]);
    if (task.measured->contains("training")) fold["training"] = task.measured->at("training");
  }
  return json;
}

}  // namespace dormouse
