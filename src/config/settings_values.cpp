// The typed getters of Settings.
#include <cmath>
#include <filesystem>

#include "config/settings.h"
#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

[[noreturn]] void refuse_value(const std::string& key, const Yaml& value,
                               const std::string& wanted) {
  refuse("{}: '{}' must be {}, but is {:.60}", value.origin.describe(), key, wanted,
         to_inline_text(value));
}

double to_number(const std::string& key, const Yaml& value, const Range& range) {
  const auto number = value.is_scalar() ? parse_number(value.text) : std::nullopt;
  if (!number || !range.holds(*number)) refuse_value(key, value, "a number" + range.describe());
  return *number;
}

const std::string& to_string(const std::string& key, const Yaml& value) {
  if (!value.is_scalar()) refuse_value(key, value, "a single value");
  return value.text;
}

Stage to_stage(const std::string& name, const Origin& origin) {
  const auto stage = define_stage(name);
  if (!stage) {
    refuse("{}: '{}' cannot name a stage. Start with a letter, and use up to {} letters and digits",
           origin.describe(), name, Stage::kMaxNameLength);
  }
  return *stage;
}

Yaml from_number(double value) { return Yaml::scalar(fmt::format("{}", value)); }

Yaml from_texts(const std::vector<std::string>& texts) {
  Yaml list = Yaml::list();
  for (const auto& text : texts) list.items.push_back(Yaml::scalar(text));
  return list;
}

}  // namespace

bool Range::holds(double value) const {
  return (above_low ? value > low : value >= low) && (below_high ? value < high : value <= high);
}

std::string Range::describe() const {
  std::string limits;
  if (std::isfinite(low)) limits = fmt::format(" {} {}", above_low ? "above" : "of at least", low);
  if (std::isfinite(high)) {
    limits += fmt::format("{} {} {}", limits.empty() ? "" : " and",
                          below_high ? "below" : "at most", high);
  }
  return limits;
}

double Settings::number(const std::string& key, std::optional<double> fallback, Range range) {
  const Yaml* given = ask(key, !fallback);
  const double value = given != nullptr ? to_number(key, *given, range) : *fallback;
  record(key, from_number(value));
  return value;
}

Index Settings::integer(const std::string& key, std::optional<Index> fallback, Range range) {
  Index value = fallback.value_or(0);
  if (const Yaml* given = ask(key, !fallback)) {
    const auto number = parse_number(given->text);
    if (!number || *number != std::floor(*number) || std::abs(*number) >= 0x1p53 ||
        !range.holds(*number)) {
      refuse_value(key, *given, "a whole number" + range.describe());
    }
    value = static_cast<Index>(*number);
  }
  record(key, Yaml::scalar(std::to_string(value)));
  return value;
}

bool Settings::flag(const std::string& key, bool fallback) {
  bool value = fallback;
  if (const Yaml* given = ask(key, false)) {
    const std::string word = lowercase(given->text);
    value = word == "true" || word == "yes" || word == "on";
    if (!value && word != "false" && word != "no" && word != "off") {
      refuse_value(key, *given, "true or false");
    }
  }
  record(key, Yaml::scalar(value ? "true" : "false"));
  return value;
}

std::string Settings::text(const std::string& key, const std::optional<std::string>& fallback) {
  const Yaml* given = ask(key, !fallback);
  std::string value = given != nullptr ? to_string(key, *given) : *fallback;
  if (!value.empty()) record(key, Yaml::scalar(value));
  return value;
}

std::string Settings::path(const std::string& key) {
  const Yaml& given = *ask(key, true);
  if (!given.is_scalar()) refuse_value(key, given, "a path");
  std::string value = path_from(given);
  record(key, Yaml::scalar(value));
  return value;
}

std::string Settings::choice(const std::string& key, const std::optional<std::string>& fallback,
                             const std::vector<std::string>& options) {
  const std::string given = text(key, fallback);
  for (const std::string& option : options) {
    if (lowercase(option) != lowercase(given)) continue;
    record(key, Yaml::scalar(option));
    return option;
  }
  fail(key, fmt::format("cannot be '{}'. Did you mean '{}'? The choices are: {}", given,
                        nearest(given, options), join(options)));
}

std::vector<double> Settings::numbers(const std::string& key, std::vector<double> fallback,
                                      Range range) {
  std::vector<double> values = has(key) ? std::vector<double>() : std::move(fallback);
  for (const Yaml& item : ask_list(key)) values.push_back(to_number(key, item, range));
  Yaml list = Yaml::list();
  for (const double value : values) list.items.push_back(from_number(value));
  if (has(key) || !values.empty()) record(key, list);
  return values;
}

std::vector<std::string> Settings::texts(const std::string& key,
                                         std::vector<std::string> fallback) {
  std::vector<std::string> values = has(key) ? std::vector<std::string>() : std::move(fallback);
  for (const Yaml& item : ask_list(key)) values.push_back(to_string(key, item));
  if (has(key) || !values.empty()) record(key, from_texts(values));
  return values;
}

Stages Settings::stages(const std::string& key, const Stages& fallback) {
  Stages values;
  for (const std::string& name : texts(key, names_of(fallback))) {
    const Stage stage = find_stage(name, values).value_or(to_stage(name, origin(key)));
    if (class_of(stage, values) != kNoClass) fail(key, "names " + stage.name() + " twice");
    values.push_back(stage);
  }
  if (!values.empty()) record(key, from_texts(names_of(values)));
  return values;
}

std::vector<double> Settings::per_stage(const std::string& key, const Stages& classes,
                                        Range range) {
  const Yaml* given = ask(key, false);
  if (given == nullptr) return {};
  if (!given->is_map()) refuse_value(key, *given, "a map such as {Wake: 0.4, NREM: 0.5, REM: 0.1}");
  std::vector<std::optional<double>> found(classes.size());
  for (std::size_t i = 0; i < given->keys.size(); ++i) {
    const Yaml& item = given->items[i];
    const auto stage = find_stage(given->keys[i], classes);
    if (!stage) {
      refuse("{}: unknown key '{}'. Did you mean '{}'?", item.origin.describe(), given->keys[i],
             nearest(given->keys[i], names_of(classes)));
    }
    const double value = to_number(given->keys[i], item, range);
    if (class_of(*stage, classes) != kNoClass) found[class_of(*stage, classes)] = value;
  }
  std::vector<double> values;
  Yaml map = Yaml::map();
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (!found[i]) fail(key, "has no value for " + classes[i].name() + ". Give one for each stage");
    values.push_back(*found[i]);
    map.set(classes[i].name(), from_number(*found[i]));
  }
  record(key, map);
  return values;
}

std::string path_from(const Yaml& scalar) {
  std::filesystem::path path = scalar.text;
  if (const auto home = environment("HOME"); home && scalar.text.starts_with("~/")) {
    path = *home + scalar.text.substr(1);
  }
  if (path.empty()) refuse("{}: the path is empty. Give a file", scalar.origin.describe());
  // lexically_normal would be wrong here: `..` after a symbolic link must mean what it means to the
  // shell.
  std::error_code unreadable;
  const auto absolute = std::filesystem::absolute(scalar.origin.folder / path);
  const auto folder = std::filesystem::weakly_canonical(absolute.parent_path(), unreadable);
  return (unreadable ? absolute : folder / absolute.filename()).string();
}

}  // namespace dormouse
