#include "config/yaml.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

/// Turns a part's bare name into the map that it stands for.
Yaml expanded(const Yaml& name) {
  Yaml part = Yaml::map(name.origin);
  part.set("kind", name);
  return part;
}

Yaml& list_item(Yaml& list, const std::string& step, const std::string& dotted_key,
                const Origin& origin) {
  std::vector<std::string> names;
  for (Yaml& item : list.items) {
    for (const Yaml* name : {item.find("name"), item.find("id")}) {
      if (name == nullptr) continue;
      if (name->text == step) return item;
      names.push_back(name->text);
    }
  }
  for (std::size_t i = 0; i < list.items.size(); ++i) {
    if (step == std::to_string(i)) return list.items[i];
  }
  refuse("{}: '{}' in '{}' is not in that list. Give a position from 0 to {}{}", origin.describe(),
         step, dotted_key, std::ssize(list.items) - 1,
         names.empty() ? "" : ", or one of: " + join(names));
}

}  // namespace

std::string Origin::describe() const {
  return line > 0 ? fmt::format("{}:{}", source, line) : source;
}

Yaml Yaml::scalar(std::string text, Origin origin) {
  return {.type = Type::Scalar, .text = std::move(text), .origin = std::move(origin)};
}

Yaml Yaml::list(std::vector<Yaml> items, Origin origin) {
  return {.type = Type::List, .items = std::move(items), .origin = std::move(origin)};
}

Yaml Yaml::map(Origin origin) { return {.type = Type::Map, .origin = std::move(origin)}; }

const Yaml* Yaml::find(std::string_view key) const {
  const auto found = std::ranges::find(keys, key);
  return found == keys.end() ? nullptr : &items[found - keys.begin()];
}

Yaml* Yaml::find(std::string_view key) { return const_cast<Yaml*>(std::as_const(*this).find(key)); }

Yaml& Yaml::set(const std::string& key, Yaml value) {
  if (Yaml* existing = find(key)) return *existing = std::move(value);
  type = Type::Map;
  keys.push_back(key);
  return items.emplace_back(std::move(value));
}

void Yaml::erase(std::string_view key) {
  const auto found = std::ranges::find(keys, key);
  if (found == keys.end()) return;
  items.erase(items.begin() + (found - keys.begin()));
  keys.erase(found);
}

Yaml merged(Yaml base, const Yaml& changes) {
  if (base.is_scalar() && changes.is_map()) base = expanded(base);
  if (!base.is_map()) return changes;
  const Yaml* old_kind = base.find("kind");
  const Yaml* new_kind = changes.is_scalar() ? &changes : changes.find("kind");
  if (old_kind != nullptr && new_kind != nullptr && old_kind->text != new_kind->text) {
    return changes;
  }
  if (old_kind != nullptr && changes.is_scalar()) return base;
  if (!changes.is_map()) return changes;
  for (std::size_t i = 0; i < changes.keys.size(); ++i) {
    const Yaml* old = base.find(changes.keys[i]);
    base.set(changes.keys[i], old != nullptr ? merged(*old, changes.items[i]) : changes.items[i]);
  }
  base.origin = changes.origin;
  return base;
}

void set_dotted(Yaml& root, const std::string& dotted_key, const Yaml& value) {
  constexpr std::size_t kMaxSteps = 32;  // A parsed tree is never deeper.
  const auto steps = split(dotted_key, '.');
  if (steps.size() > kMaxSteps || std::ranges::count(steps, "") > 0) {
    refuse("{}: '{}' is not a dotted key such as training.max_passes", value.origin.describe(),
           dotted_key);
  }
  Yaml* place = &root;
  for (const std::string& step : steps) {
    if (place->is_list()) {
      place = &list_item(*place, step, dotted_key, value.origin);
      continue;
    }
    if (place->is_scalar()) *place = expanded(*place);
    Yaml* child = place->find(step);
    place = child != nullptr ? child : &place->set(step, Yaml{.origin = value.origin});
  }
  *place = merged(*place, value);
}

void apply_assignment(Yaml& root, const std::string& assignment) {
  const auto equals = assignment.find('=');
  if (equals == std::string::npos) {
    refuse("--set {}: write KEY=VALUE, such as --set training.max_passes=5", assignment);
  }
  const Origin origin{.source = "--set " + assignment};
  Yaml value = parse_yaml(assignment.substr(equals + 1), origin);
  const auto drop_lines = [](const auto& self, Yaml& node) -> void {
    node.origin.line = 0;
    for (Yaml& item : node.items) self(self, item);
  };
  drop_lines(drop_lines, value);
  set_dotted(root, std::string(trim(assignment.substr(0, equals))), value);
}

}  // namespace dormouse
