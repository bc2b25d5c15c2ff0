// Scores through the installed header, for fronts_test.py. It takes a recording and then flags as
// --name=value. It prints the warning codes on one line, and then the hypnogram.
#include <iostream>
#include <map>
#include <string>

#include "api/dormouse.h"

namespace api = dormouse::api;

int main(int count, char** words) try {
  std::map<std::string, std::string> flags;
  for (int i = 2; i < count; ++i) {
    const std::string word = words[i];
    flags[word.substr(2, word.find('=') - 2)] = word.substr(word.find('=') + 1);
  }
  api::ReadOptions reading{.eeg = flags["eeg"], .emg = flags["emg"]};
  if (flags.contains("epoch")) reading.epoch_seconds = std::stod(flags["epoch"]);
  const auto recording = api::Recording::read(words[1], reading);
  const auto model = flags.contains("set") ? api::Model::preset(flags["model"], {flags["set"]})
                                           : api::Model::load(flags["model"]);
  const api::Hypnogram scored = model.score(recording, {.labels = flags["labels"],
                                                        .calibration = flags["calibration"],
                                                        .standardize = flags["standardize"]});
  for (const api::Warning& warning : scored.warnings) std::cout << warning.code << ' ';
  std::cout << '\n' << scored.events;
  return 0;
} catch (const api::InputError& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
} catch (...) {
  return 1;
}
