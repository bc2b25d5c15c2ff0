#pragma once

#include <string>
#include <vector>

#include "config/settings.h"

namespace dormouse {

struct Settings::State {
  /// A key that was asked for, with what it resolved to: a value, or nested readers.
  struct Answer {
    std::string key;
    Yaml value;
    std::vector<Settings> children;
    bool is_list = false;
  };

  Yaml given;
  std::vector<Answer> answers;

  Answer& answer(const std::string& key) {
    for (Answer& known : answers) {
      if (known.key == key) return known;
    }
    return answers.emplace_back(Answer{.key = key});
  }

  std::vector<std::string> valid_keys() const {
    std::vector<std::string> keys;
    keys.reserve(answers.size());
    for (const Answer& known : answers) keys.push_back(known.key);
    return keys;
  }
};

}  // namespace dormouse
