#include <algorithm>
#include <cmath>
#include <limits>

#include "classical/hmm/viterbi.h"
#include "core/error.h"
#include "core/text.h"
#include "models/decoding/smoother.h"

namespace dormouse {
namespace {

class Viterbi final : public Smoother {
 public:
  explicit Viterbi(std::vector<double> mask) : mask_(std::move(mask)) {}

  ClassLabels smooth(const ClassLabels& /*labels*/, const Matrix& probabilities) const override {
    // The floor leaves a way round a forbidden step when a classifier is certain of both its ends.
    constexpr float kMinProbability = 1e-30F;
    Matrix scores = probabilities;
    for (float& score : scores.values) score = std::log(std::max(score, kMinProbability));
    return classical::viterbi(scores, mask_, std::vector<double>(scores.columns));
  }

 private:
  std::vector<double> mask_;  ///< from x to: 0, or minus infinity where forbidden
};

}  // namespace

SmootherPtr make_viterbi(Settings& settings, const Stages& classes) {
  std::vector<std::string> usual;
  for (const auto& [from, to] : {std::pair(kWake, kRem), std::pair(kRem, kNrem)}) {
    if (class_of(from, classes) != kNoClass && class_of(to, classes) != kNoClass) {
      usual.push_back(from.name() + " to " + to.name());
    }
  }
  const auto position = [&](std::string_view name) {
    return class_of(find_stage(name, classes).value_or(kUnscored), classes);
  };
  std::vector<double> mask(classes.size() * classes.size());
  for (const std::string& step : settings.texts("forbid", usual)) {
    constexpr std::string_view kSeparator = " to ";
    const auto at = step.find(kSeparator);
    const int from = position(step.substr(0, at));
    const int to =
        at == std::string::npos ? kNoClass : position(step.substr(at + kSeparator.size()));
    if (from == kNoClass || to == kNoClass || from == to) {
      settings.fail("forbid", fmt::format("has '{}'. Write 'A to B' with two of the stages {}",
                                          step, join(names_of(classes))));
    }
    mask[from * classes.size() + to] = -std::numeric_limits<double>::infinity();
  }
  return std::make_shared<Viterbi>(std::move(mask));
}

}  // namespace dormouse
