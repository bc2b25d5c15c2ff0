#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "python/call.h"

namespace dormouse::python {
namespace {

using workflows::Argument;

std::string keyword_of(const Argument& argument) {
  std::string word = lowercase(argument.name.substr(argument.name.find_first_not_of('-')));
  std::ranges::replace(word, '-', '_');
  return word;
}

void hand_over(const Argument& argument, const std::vector<std::string>& values) {
  if (argument.value_name.empty()) {
    if (join(values) != "true" && join(values) != "false")
      refuse("{} must be True or False, but is '{}'", keyword_of(argument), join(values));
    if (values.front() == "true") argument.take({});
  } else if (argument.repeats) {
    std::ranges::for_each(values, argument.take);
  } else {
    argument.take(join(values, ","));
  }
}

}  // namespace

void apply_keywords(const Keywords& keywords, const workflows::Arguments& arguments,
                    const std::string& function) {
  std::vector<std::string> known;
  std::ranges::transform(arguments.all(), std::back_inserter(known), keyword_of);
  for (const auto& [word, values] : keywords) {
    if (std::ranges::count(known, word) == 0)
      refuse("{}() has no keyword '{}'. Did you mean '{}'?", function, word, nearest(word, known));
  }
  for (const Argument& argument : arguments.all()) {
    const auto given = keywords.find(keyword_of(argument));
    if (given != keywords.end() && !given->second.empty()) {
      hand_over(argument, given->second);
    } else if (argument.required) {
      refuse("{}() needs its '{}'. See help(dormouse.{})", function, keyword_of(argument),
             function);
    }
  }
}

}  // namespace dormouse::python
