#include "workflows/options/arguments.h"

#include <cmath>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"

namespace dormouse::workflows {
namespace {

double checked_number(const std::string& name, const std::string& text, Range range, bool whole) {
  const auto value = parse_number(text);
  if (!value || !range.holds(*value) || (whole && *value != std::floor(*value))) {
    refuse("{} must be a {}number{}, but is '{}'", name, whole ? "whole " : "", range.describe(),
           text);
  }
  return *value;
}

/// An unset shell variable must not pass for an option that was left out.
std::string checked_text(const std::string& name, const std::string& text) {
  if (text.empty()) refuse("{} is empty. Give it a value", name);
  return text;
}

}  // namespace

Argument& Arguments::add(Argument argument) {
  argument.group = group_;
  return all_.emplace_back(std::move(argument));
}

Argument& Arguments::path(const std::string& name, const std::string& value_name,
                          std::filesystem::path& target, const std::string& help) {
  return add({name, value_name, help,
              [name, &target](const std::string& value) { target = checked_text(name, value); }});
}

Argument& Arguments::text(const std::string& name, const std::string& value_name,
                          std::string& target, const std::string& help) {
  return add({name, value_name, help,
              [name, &target](const std::string& value) { target = checked_text(name, value); }});
}

Argument& Arguments::texts(const std::string& name, const std::string& value_name,
                           std::vector<std::string>& target, const std::string& help) {
  return add({name, value_name, help,
              [&target](const std::string& value) { target.push_back(value); }, false, true});
}

Argument& Arguments::choice(const std::string& name, const std::vector<std::string>& options,
                            std::string& target, const std::string& help) {
  return add({name, join(options, "|"), help, [name, options, &target](const std::string& value) {
                for (const std::string& option : options) {
                  if (lowercase(option) == lowercase(value)) target = option;
                }
                if (target.empty()) {
                  refuse("{} cannot be '{}'. The choices are: {}", name, value, join(options));
                }
              }});
}

Argument& Arguments::number(const std::string& name, const std::string& value_name,
                            std::optional<double>& target, Range range, const std::string& help) {
  return add({name, value_name, help, [name, range, &target](const std::string& value) {
                target = checked_number(name, value, range, false);
              }});
}

Argument& Arguments::integer(const std::string& name, std::optional<Index>& target, Range range,
                             const std::string& help) {
  return add({name, "N", help, [name, range, &target](const std::string& value) {
                target = static_cast<Index>(checked_number(name, value, range, true));
              }});
}

Argument& Arguments::flag(const std::string& name, bool& target, const std::string& help) {
  return add({name, "", help, [&target](const std::string& /*value*/) { target = true; }});
}

void Arguments::threads() {
  group(kGeneralGroup);
  add({"--threads", "N", "Threads to use (default: every CPU that this process may use)",
       [](const std::string& value) {
         const Range range{.low = 1, .high = 1024};
         set_thread_count(static_cast<int>(checked_number("--threads", value, range, true)));
       }});
}

void Arguments::seed(const std::function<void(std::uint64_t)>& take) {
  add({"--seed", "N", "Seed of the random numbers (default: 1)", [take](const std::string& value) {
         take(static_cast<std::uint64_t>(
             checked_number("--seed", value, {.low = 0, .high = 1e15}, true)));
       }});
}

void Arguments::force(bool& target) { flag("--force", target, "Replace output that exists"); }

void Arguments::json(bool& target) { flag("--json", target, "Print JSON in place of a table"); }

void Arguments::assignments(std::vector<std::string>& target) {
  texts("--set", "KEY=VALUE", target, "Change a setting by its dotted key; may be repeated");
}

}  // namespace dormouse::workflows
