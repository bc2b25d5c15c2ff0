#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "config/settings.h"

namespace dormouse::workflows {

/// The heading of the options that have nothing to do with the task, such as --help.
inline constexpr const char* kGeneralGroup = "General";

/// One argument of a command. A name without dashes is positional.
struct Argument {
  std::string name;
  std::string value_name;  ///< shown in the help; empty for a flag that takes no value
  std::string help;
  std::function<void(const std::string&)> take;  ///< called for each value given
  bool required = false;
  bool repeats = false;
  std::string group;  ///< The heading that the help lists it under.
};

/// What a workflow accepts, as text. The command line takes these as flags, and Python as keywords.
class Arguments {
 public:
  /// Lists the options that are added next under this heading.
  void group(std::string heading) { group_ = std::move(heading); }

  Argument& path(const std::string& name, const std::string& value_name,
                 std::filesystem::path& target, const std::string& help);
  Argument& text(const std::string& name, const std::string& value_name, std::string& target,
                 const std::string& help);
  Argument& texts(const std::string& name, const std::string& value_name,
                  std::vector<std::string>& target, const std::string& help);
  Argument& choice(const std::string& name, const std::vector<std::string>& options,
                   std::string& target, const std::string& help);
  Argument& number(const std::string& name, const std::string& value_name,
                   std::optional<double>& target, Range range, const std::string& help);
  Argument& integer(const std::string& name, std::optional<Index>& target, Range range,
                    const std::string& help);
  Argument& flag(const std::string& name, bool& target, const std::string& help);
  Argument& add(Argument argument);

  // These are the flags that several commands share.
  void threads();
  void seed(const std::function<void(std::uint64_t)>& take);
  void force(bool& target);
  void json(bool& target);
  void assignments(std::vector<std::string>& target);

  const std::vector<Argument>& all() const { return all_; }

 private:
  std::vector<Argument> all_;
  std::string group_;
};

}  // namespace dormouse::workflows
