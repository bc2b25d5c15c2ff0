#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "io/matlab/mat5.h"

namespace dormouse::mat5 {

/// The objects of a MAT file. MATLAB keeps them in a last, nameless variable, and other variables
/// refer to them by number. The layout is not published; anything unexpected throws `Error`.
class Objects {
 public:
  /// One object with its properties by name. It points into the `Objects` that it came from, which
  /// must outlive it.
  struct Object {
    std::string_view class_name;  ///< without its package
    std::map<std::string_view, const Value*> properties;

    const Value* find(std::string_view property) const;
    const Value& at(std::string_view property) const;
  };

  explicit Objects(const std::vector<Value>& variables);

  /// Returns the array of objects that a variable or property refers to.
  std::vector<Object> resolve(const Value& reference) const;
  Object resolve_one(const Value& reference) const;

 private:
  struct Property {
    std::uint32_t name, kind, value;
  };
  using Properties = std::vector<Property>;
  struct Entry {
    std::uint32_t class_number, custom_properties, plain_properties;
  };

  void read_index(std::string_view index);
  static std::vector<Properties> read_properties(Cursor cursor);
  Object object(double number) const;

  std::vector<Value> cells_;
  std::vector<std::string> names_;
  std::vector<std::uint32_t> class_names_;  ///< positions in `names_`
  std::vector<Entry> entries_;
  /// Classes that choose what they save have their properties here, and the others in `plain_`.
  std::vector<Properties> custom_;
  std::vector<Properties> plain_;
};

}  // namespace dormouse::mat5
