#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse::networks {

/// One value of a Python pickle. Values point to each other, and may do so in a circle.
struct PickleValue {
  enum class Kind {
    None,
    Number,  ///< An integer, a float, or a boolean as 0 or 1.
    Text,
    Sequence,    ///< A list or a tuple.
    Dictionary,  ///< `items` holds each key, then its value.
    Global,      ///< `text` names a class or function, such as "collections.OrderedDict".
    Call,        ///< A call that was asked for and never made. `text` names the function.
    Persistent,  ///< A reference to data outside the pickle, described by `items`.
  };

  Kind kind = Kind::None;
  double number = 0;
  std::string_view text;
  std::vector<const PickleValue*> items;

  /// Returns the value of a dictionary's key, or null.
  const PickleValue* find(std::string_view key) const;
};

/// Reads a pickle as data: no name in it is looked up and nothing is called. A value that the
/// pickle repeats is shared and not copied, and nothing recurses, so memory and time follow the
/// pickle's length however deeply it nests. Throws `Malformed`.
class Pickle {
 public:
  /// Any global but `collections.OrderedDict` and the `known_globals` is refused by name. The
  /// letters of `known_globals` must outlive the pickle.
  Pickle(std::string bytes, const std::vector<std::string_view>& known_globals);
  Pickle(const Pickle&) = delete;
  Pickle& operator=(const Pickle&) = delete;

  const PickleValue& root() const { return *root_; }

 private:
  std::string bytes_;
  std::deque<PickleValue> values_;
  const PickleValue* root_ = nullptr;
};

}  // namespace dormouse::networks
