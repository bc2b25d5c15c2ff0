#include "analysis/errors.h"

#include "core/error.h"

namespace dormouse {

std::optional<double> ErrorCount::rate() const {
  if (epochs == 0) return {};
  return static_cast<double>(errors) / static_cast<double>(epochs);
}

ErrorCount& ErrorCount::operator+=(const ErrorCount& other) {
  epochs += other.epochs;
  errors += other.errors;
  return *this;
}

BoundaryErrors boundary_errors(const std::vector<Stage>& reference, const std::vector<Stage>& other,
                               std::optional<Stage> only) {
  ensure(reference.size() == other.size(), "hypnograms of equal length");
  BoundaryErrors result;
  for (Index i = 0; i < std::ssize(reference); ++i) {
    const Stage stage = reference[i];
    if (stage == kUnscored || other[i] == kUnscored || stage != only.value_or(stage)) continue;
    const auto differs = [&](Index neighbour) {
      return neighbour >= 0 && neighbour < std::ssize(reference) &&
             reference[neighbour] != kUnscored && reference[neighbour] != stage;
    };
    (differs(i - 1) || differs(i + 1) ? result.at : result.away) += {1, other[i] != stage ? 1 : 0};
  }
  return result;
}

SharedErrors& SharedErrors::operator+=(const SharedErrors& other) {
  epochs += other.epochs;
  shared += other.shared;
  only_first += other.only_first;
  only_second += other.only_second;
  return *this;
}

SharedErrors shared_errors(const std::vector<Stage>& reference, const std::vector<Stage>& first,
                           const std::vector<Stage>& second) {
  ensure(reference.size() == first.size() && first.size() == second.size(),
         "hypnograms of equal length");
  SharedErrors result;
  for (std::size_t i = 0; i < reference.size(); ++i) {
    if (reference[i] == kUnscored || first[i] == kUnscored || second[i] == kUnscored) continue;
    ++result.epochs;
    const bool first_wrong = first[i] != reference[i];
    const bool second_wrong = second[i] != reference[i];
    if (first_wrong) ++(second_wrong ? result.shared : result.only_first);
    if (second_wrong && !first_wrong) ++result.only_second;
  }
  return result;
}

}  // namespace dormouse
