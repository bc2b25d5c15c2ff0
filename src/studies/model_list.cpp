// An experiment's models, with what `sweep` does to them.
#include "studies/model_list.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"
#include "studies/results/result_names.h"
#include "studies/scorers/scorer.h"

namespace dormouse {
namespace {

/// A sweep's size is a product, so a slip can ask for more models than memory holds.
constexpr std::size_t kMaxModels = 10000;
/// The resolved configuration lists up to this many models one by one, and else keeps the sweep.
constexpr std::size_t kMaxWrittenOut = 200;

std::string last_step(const std::string& key) { return split(key, '.').back(); }

/// Makes a copy of each model for every combination of the sweep's values.
std::vector<NamedModel> swept(std::vector<NamedModel> models, const Yaml& sweep) {
  for (std::size_t k = 0; k < sweep.keys.size(); ++k) {
    const std::string& key = sweep.keys[k];
    const Yaml& values = sweep.items[k];
    if (!values.is_list() || values.items.empty()) {
      refuse("{}: '{}' in the sweep must be a list of values, such as [1, 2]",
             values.origin.describe(), key);
    }
    if (models.size() * values.items.size() > kMaxModels) {
      refuse("{}: the sweep makes more than {} models. Give fewer values", values.origin.describe(),
             kMaxModels);
    }
    const bool is_unambiguous = std::ranges::count(sweep.keys, last_step(key), last_step) == 1;
    std::vector<NamedModel> product;
    for (const NamedModel& model : models) {
      for (const Yaml& value : values.items) {
        NamedModel& point = product.emplace_back(model);
        set_dotted(point.description, key, value);
        point.name +=
            fmt::format("{}{}={}{}", k == 0 ? "[" : ",", is_unambiguous ? last_step(key) : key,
                        to_inline_text(value), k + 1 == sweep.keys.size() ? "]" : "");
      }
    }
    models = std::move(product);
  }
  return models;
}

void resolve(NamedModel& named, double epoch_seconds) {
  const ScorerPtr scorer = make_scorer(named.description, epoch_seconds);
  const ScorerNeeds needs = scorer->needs();
  named.description = scorer->description();
  named.needs_emg = needs.emg;
  named.needs_all_threads = needs.all_threads;
  Stages known = scorer->known_stages();
  known.push_back(kPreRem);
  named.label_needs =
      fmt::format("{} {} {} {}/{}/{}", needs.training_labels, needs.all_threads,
                  needs.has_fixed_weights, join(names_of(needs.calibration_classes)),
                  join(names_of(known)), join(names_of(scorer->in_own_stages(known))));
}

/// Makes every `start_from` absolute, which is the only path that a model holds.
Yaml with_absolute_paths(Yaml yaml, bool is_path = false) {
  if (is_path && yaml.is_scalar()) yaml.text = path_from(yaml);
  for (std::size_t i = 0; i < yaml.items.size(); ++i) {
    const bool inner = yaml.is_map() ? last_step(yaml.keys[i]) == "start_from" : is_path;
    yaml.items[i] = with_absolute_paths(std::move(yaml.items[i]), inner);
  }
  return yaml;
}

}  // namespace

bool has_network(const Yaml& description) {
  const Yaml* members = description.find("members");
  if (members != nullptr) return std::ranges::any_of(members->items, has_network);
  const Yaml* training = description.find("training");
  return training != nullptr && training->find("optimizer") != nullptr;
}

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
  const Yaml sweep = flattened(experiment.raw("sweep"));
  models = swept(std::move(models), sweep);

  std::vector<std::string> names(models.size());
  parallel_for(std::ssize(models), [&](Index m) {
    names[m] = models[m].name;
    try {
      resolve(models[m], epoch_seconds);
    } catch (const InputError& error) {
      if (models.size() == 1) throw;
      refuse("{} (in the model '{}')", error.what(), names[m]);
    }
  });
  check_result_names(names, "models", experiment.origin("models"));

  // Written out, a large sweep would pass the limits of a YAML file, and slow every job that reads
  // it.
  if (models.size() > kMaxWrittenOut) {
    experiment.record("models", with_absolute_paths(entries_of(experiment.raw("models"))));
    experiment.record("sweep", with_absolute_paths(sweep));
    return models;
  }
  Yaml resolved = Yaml::list();
  for (const NamedModel& named : models) {
    Yaml entry = Yaml::map();
    entry.set("name", Yaml::scalar(named.name));
    resolved.items.push_back(merged(std::move(entry), named.description));
  }
  experiment.record("models", std::move(resolved));
  return models;
}

}  // namespace dormouse
