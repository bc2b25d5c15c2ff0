#include "studies/results/stage_pairs.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/format.h"
#include "core/hypnogram.h"

namespace dormouse {

Json stage_pairs_json(const StagePairs& pairs, const Stages& classes) {
  std::vector<std::pair<int, int>> numbers;
  numbers.reserve(pairs.reference.size());
  for (std::size_t i = 0; i < pairs.reference.size(); ++i) {
    numbers.emplace_back(class_of(pairs.reference[i], classes),
                         class_of(pairs.predicted.at(i), classes));
  }
  std::string runs;
  for (const Bout& run : bouts_of(numbers)) {
    runs +=
        fmt::format("{} {} {} ", run.length, numbers[run.first].first, numbers[run.first].second);
  }
  return {{"runs", runs}};
}

StagePairs stage_pairs_from(const Json& json, const Stages& classes) {
  const auto stage = [&](int number) {
    return number == kNoClass ? kUnscored : classes.at(number);
  };
  StagePairs pairs;
  std::istringstream runs(json.at("runs").get<std::string>());
  for (int length = 0, reference = 0, predicted = 0; runs >> length >> reference >> predicted;) {
    pairs.reference.insert(pairs.reference.end(), length, stage(reference));
    pairs.predicted.insert(pairs.predicted.end(), length, stage(predicted));
  }
  return pairs;
}

}  // namespace dormouse
