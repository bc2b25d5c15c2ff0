// An experiment's models, with what `sweep` and `--set` do to them.
#include "studies/model_list.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.h"
#include "core/text.h"
#include "io/text_file.h"
#include "models/model.h"
#include "models/presets.h"
#include "studies/result_names.h"

namespace dormouse {
namespace {

constexpr std::size_t kMostModels = 10000;

/// A near miss counts, so that the model is the one to say which key was meant.
bool is_model_key(const std::string& key) {
  const auto is_near = [&](const char* known) { return edit_distance(key, known) <= 2; };
  return std::ranges::any_of(std::array{"preset", "stages", "stage_map", "features", "standardize",
                                        "classifier", "training", "smooth", "reject", "members"},
                             is_near);
}

/// Of a resolved description, in which only a network's training has an optimizer.
bool has_network(const Yaml& description) {
  const Yaml* members = description.find("members");
  if (members != nullptr) return std::ranges::any_of(members->items, has_network);
  const Yaml* training = description.find("training");
  return training != nullptr && training->find("optimizer") != nullptr;
}

/// Of an entry as it was given.
bool names_network(const Yaml& entry) {
  return entry.find("preset") != nullptr && has_network(expand_description(entry));
}

/// `models` as a list of maps.
Yaml entries_of(const Yaml& models) {
  if (models.is_null()) return Yaml::list({}, models.origin);
  Yaml list = models.is_list() ? models : Yaml::list({models}, models.origin);
  for (Yaml& entry : list.items) {
    if (!entry.is_scalar()) continue;
    const Yaml preset = std::exchange(entry, Yaml::map(entry.origin));
    entry.set("preset", preset);
  }
  return list;
}

/// A map of dotted keys, from one whose keys may be dotted, nested or both. The last mention wins.
void flatten(const Yaml& map, const std::string& prefix, Yaml& flat) {
  for (std::size_t i = 0; i < map.keys.size(); ++i) {
    if (map.items[i].is_map()) {
      flatten(map.items[i], prefix + map.keys[i] + ".", flat);
    } else {
      flat.set(prefix + map.keys[i], map.items[i]);
    }
  }
}

Yaml flattened(const Yaml& sweep) {
  if (!sweep.is_map() && !sweep.is_null()) {
    refuse("{}: 'sweep' must map a model's keys to lists, such as {{training.max_passes: [5, 10]}}",
           sweep.origin.describe());
  }
  Yaml flat = Yaml::map(sweep.origin);
  flatten(sweep, "", flat);
  return flat;
}

std::string last_step(const std::string& key) { return split(key, '.').back(); }

/// `models` times each value of each key.
std::vector<NamedModel> swept(std::vector<NamedModel> models, const Yaml& sweep) {
  for (std::size_t k = 0; k < sweep.keys.size(); ++k) {
    const std::string& key = sweep.keys[k];
    const Yaml& values = sweep.items[k];
    if (!values.is_list() || values.items.empty()) {
      refuse("{}: '{}' in the sweep must be a list of values, such as [1, 2]",
             values.origin.describe(), key);
    }
    if (models.size() * values.items.size() > kMostModels) {
      refuse("{}: the sweep makes more than {} models. Give fewer values", values.origin.describe(),
             kMostModels);
    }
    const bool clear = std::ranges::count(sweep.keys, last_step(key), last_step) == 1;
    std::vector<NamedModel> product;
    for (const NamedModel& model : models) {
      for (const Yaml& value : values.items) {
        NamedModel& point = product.emplace_back(model);
        set_dotted(point.description, key, value);
        point.name += fmt::format("{}{}={}{}", k == 0 ? "[" : ",", clear ? last_step(key) : key,
                                  to_inline_text(value), k + 1 == sweep.keys.size() ? "]" : "");
      }
    }
    models = std::move(product);
  }
  return models;
}

void apply_one(Yaml& experiment, const std::string& key, const std::string& assignment) {
  const std::vector<std::string> steps = split(key, '.');
  if (key == "dataset" || key == "models" || key == "sweep")
    experiment.erase(key);  // replaced whole, not merged
  if (Yaml* dataset = experiment.find("dataset");
      key.starts_with("dataset.") && dataset != nullptr && dataset->is_scalar()) {
    *dataset = read_yaml_file(path_from(*dataset), "dataset");
  }
  Yaml* models = experiment.find("models");
  if (models != nullptr) *models = entries_of(*models);
  if (models != nullptr && key.starts_with("models.")) {
    for (Yaml& entry : models->items) {  // so that the key finds a model that goes by its preset
      const Yaml* preset = entry.find("preset");
      if (preset == nullptr || preset->text != steps[1] || entry.find("name") != nullptr) continue;
      entry.set("name", *preset);
    }
  }
  if (models == nullptr || steps.empty() || !is_model_key(steps.front())) {
    apply_assignment(experiment, assignment);
    return;
  }
  const bool for_networks = steps.front() == "training" && steps.size() > 1 &&
                            steps[1] != "rebalance" &&
                            std::ranges::any_of(models->items, names_network);
  for (Yaml& entry : models->items) {
    if (for_networks && entry.find("preset") != nullptr && !names_network(entry)) continue;
    apply_assignment(entry, assignment);
  }
  if (Yaml* sweep = experiment.find("sweep")) {  // which would otherwise undo it
    *sweep = flattened(*sweep);
    sweep->erase(key);
    for (std::size_t k = 0; k < sweep->keys.size(); ++k) {
      for (const Yaml& value : sweep->items[k].items) {
        Yaml set_by_it = Yaml::map();
        flatten(value, sweep->keys[k] + ".", set_by_it);
        if (set_by_it.find(key) == nullptr) continue;
        refuse(
            "--set {}: the sweep over '{}' sets this too. Change the sweep, or add --set "
            "sweep=null",
            key, sweep->keys[k]);
      }
    }
  }
}

}  // namespace

void apply_to_experiment(Yaml& experiment, std::vector<std::string> assignments) {
  const auto key_of = [](const std::string& assignment) {
    return std::string(trim(assignment.substr(0, assignment.find('='))));
  };
  // A new list of models, or a new sweep, comes first, so that the keys for every model reach it.
  std::ranges::stable_partition(assignments, [&](const std::string& one) {
    return key_of(one) == "models" || key_of(one) == "sweep";
  });
  for (const std::string& one : assignments) apply_one(experiment, key_of(one), one);
}

std::vector<NamedModel> parse_models(Settings& experiment, double epoch_seconds) {
  std::vector<NamedModel> models;
  for (Yaml entry : entries_of(experiment.raw("models")).items) {
    Settings settings(entry);
    if (!settings.has("name") && !settings.has("preset")) {
      settings.fail("", "a model needs a `preset`, such as ssann, or a `name` and its parts");
    }
    const std::string name = settings.text(settings.has("name") ? "name" : "preset");
    if (trim(name).empty()) settings.fail("name", "is empty. Give the model a name");
    entry.erase("name");
    models.push_back({name, std::move(entry)});
  }
  models = swept(std::move(models), flattened(experiment.raw("sweep")));

  Yaml resolved = Yaml::list();
  std::vector<std::string> names;
  for (NamedModel& named : models) {
    const Model model = [&] {
      try {
        return Model(named.description, epoch_seconds);
      } catch (const InputError& error) {
        if (models.size() == 1) throw;
        refuse("{} (in the model '{}')", error.what(), named.name);
      }
    }();
    named.description = model.description();
    named.needs_emg = model.needs_emg();
    named.has_network = has_network(named.description);
    named.label_needs = fmt::format("{} {}", model.needs_calibration(), model.needs_labels());
    named.label_needs += named.has_network ? 'n' : 'c';
    for (const double weight : model.mixture_weights()) named.label_needs += weight > 0 ? '+' : '0';
    for (const char* key : {"stages", "stage_map"}) {
      if (const Yaml* part = named.description.find(key))
        named.label_needs += to_inline_text(*part);
    }
    names.push_back(named.name);
    Yaml entry = Yaml::map();
    entry.set("name", Yaml::scalar(named.name));
    resolved.items.push_back(merged(std::move(entry), named.description));
  }
  check_result_names(names, "models", experiment.origin("models"));
  experiment.record("models", std::move(resolved));
  return models;
}

}  // namespace dormouse
