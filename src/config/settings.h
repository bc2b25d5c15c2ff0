#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "config/yaml.h"
#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

/// The numbers that a setting may take.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool above_low = false;   ///< `low` itself is not allowed.
  bool below_high = false;  ///< `high` itself is not allowed.

  bool holds(double value) const;
  std::string describe() const;
};

inline constexpr Range kPositive{.low = 0, .above_low = true};
inline constexpr Range kNotNegative{.low = 0};
inline constexpr Range kFraction{.low = 0, .high = 1};
inline constexpr Range kEpochSeconds{.low = 0.1, .high = 300};

/// Reads one YAML map into typed values. Asking for a key is what makes it valid, and each answer,
/// given or default, is recorded. So `finish` can refuse unknown keys and `resolved` can write a
/// configuration that runs again, with no second list of keys to keep in step.
///
/// A getter with no fallback requires its key. A null value counts as absent. Copies share state.
class Settings {
 public:
  explicit Settings(Yaml map);

  /// Tells whether the key has a value. Asking also makes the key valid.
  bool has(const std::string& key);

  double number(const std::string& key, std::optional<double> fallback, Range range = {});
  Index integer(const std::string& key, std::optional<Index> fallback, Range range = {});
  bool flag(const std::string& key, bool fallback);
  std::string text(const std::string& key, const std::optional<std::string>& fallback = {});
  /// Reads a path and makes it absolute. A relative one is relative to the file that holds it.
  std::string path(const std::string& key);
  /// Reads one of `options`, in upper or lower case.
  std::string choice(const std::string& key, const std::optional<std::string>& fallback,
                     const std::vector<std::string>& options);

  template <typename Enum>
  Enum choice(const std::string& key, Enum fallback,
              std::initializer_list<std::pair<const char*, Enum>> options) {
    std::vector<std::string> names;
    std::string fallback_name;
    for (const auto& [name, value] : options) {
      names.emplace_back(name);
      if (value == fallback) fallback_name = name;
    }
    const std::string chosen = choice(key, fallback_name, names);
    for (const auto& [name, value] : options) {
      if (chosen == name) return value;
    }
    return fallback;
  }

  /// These read lists. A lone value is a list of one.
  std::vector<double> numbers(const std::string& key, std::vector<double> fallback,
                              Range range = {});
  std::vector<std::string> texts(const std::string& key, std::vector<std::string> fallback = {});
  Stages stages(const std::string& key, const Stages& fallback);
  /// Reads a map from stage names to numbers, in the order of `classes`, each of which it must
  /// name. Other stages are accepted and dropped. The result is empty when the key is absent.
  std::vector<double> per_stage(const std::string& key, const Stages& classes, Range range = {});

  /// Reads a nested map, which is empty when the key is absent.
  Settings section(const std::string& key);
  /// Reads a nested map with a `kind`, for which a bare name is short.
  Settings part(const std::string& key);
  /// Reads a list of parts. A lone part is a list of one.
  std::vector<Settings> parts(const std::string& key);
  /// Reads a list of maps.
  std::vector<Settings> sections(const std::string& key);

  /// Gives the value as written, or null, for shapes that need their own parser. Follow it with
  /// `record`.
  Yaml raw(const std::string& key);
  void record(const std::string& key, Yaml resolved_value);
  /// Lists the keys that were given, for maps whose keys the user chooses.
  const std::vector<std::string>& keys() const;

  /// Throws an InputError that starts with the file and line of the key, or of the map.
  [[noreturn]] void fail(const std::string& key, const std::string& problem) const;
  Origin origin(const std::string& key = {}) const;

  /// Refuses any key, here or in a nested map, that nobody asked for.
  void finish() const;
  /// Gives every value that was read, with defaults filled in.
  Yaml resolved() const;

 private:
  struct State;

  const Yaml* ask(const std::string& key, bool required);
  std::vector<Yaml> ask_list(const std::string& key);
  Settings child(const std::string& key, Yaml value, bool is_part, bool in_list);
  [[noreturn]] void refuse_unknown(const std::string& key) const;

  std::shared_ptr<State> state_;
};

/// Makes an absolute path from a scalar, which is relative to where it was written. `~/` is the
/// home folder.
std::string path_from(const Yaml& scalar);

}  // namespace dormouse
