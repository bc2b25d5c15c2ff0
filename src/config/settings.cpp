// Holds the structure of Settings: nesting, unknown keys and the resolved tree.
#include "config/settings.h"

#include <algorithm>

#include "config/settings_state.h"
#include "core/error.h"
#include "core/text.h"

namespace dormouse {

Settings::Settings(Yaml map) : state_(std::make_shared<State>()) {
  if (!map.is_map() && !map.is_null()) {
    refuse("{}: expected lines of 'key: value' here, but found {:.60}", map.origin.describe(),
           to_inline_text(map));
  }
  state_->given = std::move(map);
}

const Yaml* Settings::ask(const std::string& key, bool required) {
  state_->answer(key);
  const Yaml* value = state_->given.find(key);
  if (value != nullptr && !value->is_null()) return value;
  if (!required) return nullptr;
  // A misspelling is the likeliest reason for a missing key, and the more useful thing to report.
  const auto valid = state_->valid_keys();
  for (const std::string& given : keys()) {
    const int tolerance = key.size() > 4 ? 2 : 1;
    if (std::ranges::count(valid, given) == 0 && edit_distance(given, key) <= tolerance) {
      refuse("{}: unknown key '{}'. Did you mean '{}'?", origin(given).describe(), given, key);
    }
  }
  refuse("{}: the key '{}' is missing or empty. Give it a value", origin(key).describe(), key);
}

std::vector<Yaml> Settings::ask_list(const std::string& key) {
  const Yaml* value = ask(key, false);
  if (value == nullptr) return {};
  return value->is_list() ? value->items : std::vector{*value};
}

bool Settings::has(const std::string& key) { return ask(key, false) != nullptr; }

Settings Settings::child(const std::string& key, Yaml value, bool is_part, bool in_list) {
  if (is_part && value.is_scalar()) {
    Yaml map = Yaml::map(value.origin);
    map.set("kind", std::move(value));
    value = std::move(map);
  }
  State::Answer& answer = state_->answer(key);
  answer.is_list = in_list;
  if (in_list || answer.children.empty()) answer.children.emplace_back(std::move(value));
  return answer.children.back();
}

Settings Settings::section(const std::string& key) { return child(key, raw(key), false, false); }

Settings Settings::part(const std::string& key) { return child(key, raw(key), true, false); }

std::vector<Settings> Settings::parts(const std::string& key) {
  for (Yaml& item : ask_list(key)) child(key, std::move(item), true, true);
  return state_->answer(key).children;
}

std::vector<Settings> Settings::sections(const std::string& key) {
  for (Yaml& item : ask_list(key)) child(key, std::move(item), false, true);
  return state_->answer(key).children;
}

Yaml Settings::raw(const std::string& key) {
  const Yaml* value = ask(key, false);
  return value != nullptr ? *value : Yaml{.origin = origin(key)};
}

void Settings::record(const std::string& key, Yaml resolved_value) {
  state_->answer(key).value = std::move(resolved_value);
}

const std::vector<std::string>& Settings::keys() const { return state_->given.keys; }

Origin Settings::origin(const std::string& key) const {
  const Yaml* value = state_->given.find(key);
  return value != nullptr ? value->origin : state_->given.origin;
}

void Settings::fail(const std::string& key, const std::string& problem) const {
  refuse("{}: {}{}", origin(key).describe(), key.empty() ? "" : "'" + key + "' ", problem);
}

void Settings::refuse_unknown(const std::string& key) const {
  const auto valid = state_->valid_keys();
  refuse("{}: unknown key '{}'. {}", origin(key).describe(), key,
         valid.empty() ? "Nothing can be set here"
                       : fmt::format("Did you mean '{}'? The keys here are: {}",
                                     nearest(key, valid), join(valid)));
}

void Settings::finish() const {
  const auto valid = state_->valid_keys();
  for (const std::string& key : keys()) {
    if (std::ranges::count(valid, key) == 0) refuse_unknown(key);
  }
  for (const auto& answer : state_->answers) {
    for (const Settings& nested : answer.children) nested.finish();
  }
}

Yaml Settings::resolved() const {
  Yaml map = Yaml::map(state_->given.origin);
  for (const auto& answer : state_->answers) {
    Yaml value = answer.value;
    if (value.is_null() && answer.is_list) {
      value = Yaml::list();
      for (const Settings& nested : answer.children) value.items.push_back(nested.resolved());
    } else if (value.is_null() && !answer.children.empty()) {
      value = answer.children.front().resolved();
      if (value.keys.empty()) continue;
    }
    if (!value.is_null()) map.set(answer.key, std::move(value));
  }
  return map;
}

}  // namespace dormouse
