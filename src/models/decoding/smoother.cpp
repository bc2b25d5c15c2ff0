#include "models/decoding/smoother.h"

#include <algorithm>

namespace dormouse {

std::vector<SmootherPtr> make_smoothers(Settings& model, const Stages& classes,
                                        double epoch_seconds) {
  std::vector<SmootherPtr> smoothers;
  for (Settings& part : model.parts("smooth")) {
    const std::string kind = part.choice("kind", {}, {"none", "min-bout", "viterbi"});
    if (kind == "min-bout") {
      smoothers.push_back(make_min_bout(part.number("seconds", 5, kNotNegative), epoch_seconds));
    } else if (kind == "viterbi") {
      smoothers.push_back(make_viterbi(part, classes));
    }
  }
  return smoothers;
}

void apply_smoother(const Smoother& smoother, const Matrix& probabilities, ClassLabels& labels) {
  auto first = labels.begin();
  while (true) {
    first = std::find_if(first, labels.end(), [](int label) { return label != kNoClass; });
    if (first == labels.end()) return;
    const auto end = std::find(first, labels.end(), kNoClass);
    Matrix stretch(end - first, probabilities.columns);
    std::copy_n(probabilities.row(first - labels.begin()).data(), stretch.values.size(),
                stretch.values.begin());
    first = std::ranges::copy(smoother.smooth({first, end}, stretch), first).out;
  }
}

}  // namespace dormouse
