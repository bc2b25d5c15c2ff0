#include "studies/results/warnings_json.h"

#include <nlohmann/json.hpp>

namespace dormouse {

Json warnings_json(const Warnings& warnings) {
  Json array = Json::array();
  for (const Warning& warning : warnings) {
    Json runs = Json::array();
    for (const Bout& run : warning.epochs) runs.push_back({run.first, run.length});
    array.push_back({{"code", warning.code},
                     {"message", warning.message},
                     {"recording", warning.recording.empty() ? Json() : Json(warning.recording)},
                     {"epochs", runs}});
  }
  return array;
}

Warnings warnings_from(const Json& array) {
  Warnings warnings;
  for (const Json& entry : array) {
    Warning& warning = warnings.emplace_back(Warning{entry.at("code"), entry.at("message")});
    if (entry.at("recording").is_string()) warning.recording = entry.at("recording");
    for (const Json& run : entry.at("epochs")) warning.epochs.push_back({run.at(0), run.at(1)});
  }
  return warnings;
}

}  // namespace dormouse
