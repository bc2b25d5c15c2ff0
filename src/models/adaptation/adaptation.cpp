#include "models/adaptation/adaptation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/text.h"
#include "models/adaptation/calibration.h"
#include "models/adaptation/kinds.h"

namespace dormouse {
namespace {

/// Describes a kind of adaptation that `--standardize` can put in the place of others.
struct StandIn {
  std::string name;
  const Adaptation& kind;
  std::vector<const Adaptation*> replaces;
  std::string requirement;
};

const std::vector<StandIn>& stand_ins() {
  static const std::vector<StandIn> all = {
      {"standard",
       standard_adaptation(),
       {&standard_adaptation(), &mixture_adaptation(), &auto_adaptation()},
       "on z-scores"},
      {"auto",
       auto_adaptation(),
       {&mixture_adaptation(), &auto_adaptation()},
       "with mixture z-scoring"},
  };
  return all;
}

const StandIn& stand_in_named(const std::string& name) {
  for (const StandIn& stand_in : stand_ins()) {
    if (stand_in.name == name) return stand_in;
  }
  refuse("--standardize must be {}, not '{}'", join(stand_in_names(), " or "), name);
}

std::vector<double> normalized(std::vector<double> values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value /= total;
  return values;
}

}  // namespace

std::string names_of(const std::vector<LabelledFeatures>& recordings) {
  std::vector<std::string> names;
  names.reserve(recordings.size());
  for (const auto& recording : recordings) names.push_back(recording.name);
  return join(names);
}

void TrainingStatistics::start_from(const TrainingStatistics& other) {
  if (weights_fixed || other.classes != classes) return;
  weights = other.weights;
  weights_fixed = true;
}

void TrainingStatistics::learn_weights(const std::vector<Index>& class_epochs) {
  if (!weights_fixed) weights = normalized({class_epochs.begin(), class_epochs.end()});
}

void TrainingStatistics::save(Store& store) const {
  store.put_doubles("weights", weights);
  if (level) save_scaling(*level, store.add_group("level"));
  if (description) description->save(store.add_group("classes"));
}

void TrainingStatistics::load(const Store& store, Index columns) {
  weights = store.doubles("weights", std::ssize(classes));
  store.check(std::ranges::all_of(weights, [](double weight) { return weight >= 0; }) &&
                  std::abs(std::accumulate(weights.begin(), weights.end(), 0.0) - 1) < 1e-6,
              "its class weights do not sum to 1");
  if (store.has("level")) level = load_scaling(store.group("level"), columns);
  if (store.has("classes")) {
    description = ClassDescription::load(store.group("classes"), columns, std::ssize(classes));
  }
}

const Adaptation& read_adaptation(Settings settings, TrainingStatistics& learnt) {
  const Adaptation& kind = *settings.choice("kind", &no_adaptation(),
                                            {{"none", &no_adaptation()},
                                             {"standard", &standard_adaptation()},
                                             {"robust", &robust_adaptation()},
                                             {"mixture", &mixture_adaptation()},
                                             {"auto", &auto_adaptation()}});
  if (kind.label_use() == LabelUse::None) return kind;
  const auto given = settings.per_stage("weights", learnt.classes, kNotNegative);
  if (given.empty()) return kind;
  if (std::ranges::max(given) <= 0) settings.fail("weights", "must not all be zero");
  learnt.weights = normalized(given);
  learnt.weights_fixed = true;
  return kind;
}

std::vector<std::string> stand_in_names() {
  std::vector<std::string> names;
  for (const StandIn& stand_in : stand_ins()) names.push_back(stand_in.name);
  return names;
}

const Adaptation* stand_in_for(const Adaptation& own, const std::string& name) {
  const StandIn& stand_in = stand_in_named(name);
  return std::ranges::count(stand_in.replaces, &own) > 0 ? &stand_in.kind : nullptr;
}

std::string stand_in_requirement(const std::string& name) {
  return stand_in_named(name).requirement;
}

}  // namespace dormouse
