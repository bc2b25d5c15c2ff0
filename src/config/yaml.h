#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

/// Where a value was written: a file and line, or `--set` with no line.
struct Origin {
  std::string source;
  int line = 0;
  std::string folder;  ///< Relative paths start here. Empty means the working directory.

  std::string describe() const;
};

/// A YAML tree whose values keep their origin through presets, overrides and `--set`.
struct Yaml {
  enum class Type { Null, Scalar, List, Map };

  Type type = Type::Null;
  std::string text;               ///< The text of a scalar.
  std::vector<std::string> keys;  ///< The keys of a map, in order.
  std::vector<Yaml> items;        ///< The items of a list, or the values of a map.
  Origin origin;

  static Yaml scalar(std::string text, Origin origin = {});
  static Yaml list(std::vector<Yaml> items = {}, Origin origin = {});
  static Yaml map(Origin origin = {});

  bool is_null() const { return type == Type::Null; }
  bool is_scalar() const { return type == Type::Scalar; }
  bool is_list() const { return type == Type::List; }
  bool is_map() const { return type == Type::Map; }

  const Yaml* find(std::string_view key) const;
  Yaml* find(std::string_view key);
  Yaml& set(const std::string& key, Yaml value);
  void erase(std::string_view key);
};

/// Parses UTF-8 text. It refuses bad syntax, repeated keys, and trees beyond 32 levels or 250,000
/// values with aliases expanded.
Yaml parse_yaml(const std::string& text, const Origin& origin);
std::string to_text(const Yaml& yaml);
/// Writes the tree on one line, in flow style.
std::string to_inline_text(const Yaml& yaml);

/// Returns `base` with `changes` laid over it. Maps merge key by key; lists and scalars replace. A
/// part that names another `kind` replaces the old one whole, and a bare name is short for `{kind:
/// name}`.
Yaml merged(Yaml base, const Yaml& changes);

/// Lays `value` over the place that a dotted key names. Within a list, a step is a position from 0
/// or the `name` or `id` of an item.
void set_dotted(Yaml& root, const std::string& dotted_key, const Yaml& value);
/// Applies `KEY=VALUE` from `--set`.
void apply_assignment(Yaml& root, const std::string& assignment);

}  // namespace dormouse
