#include "report/standings.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "analysis/paired_comparison.h"
#include "core/format.h"
#include "core/text.h"
#include "report/tables.h"

namespace dormouse {
namespace {

/// Writes "“a”, “b” and “c”", or only counts a longer list.
std::string listed(std::vector<std::string> names) {
  constexpr std::size_t kMaxNamed = 4;
  if (names.size() > kMaxNamed) return counted(std::ssize(names), "model");
  for (std::string& name : names) name = in_quotes(name);
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : join(names) + " and " + last;
}

}  // namespace

Standings::Standings(const Results& metrics) {
  std::set<std::string> candidates;
  for (const Results& sweep : metrics["sweeps"].items()) {
    for (const Results& candidate : sweep["candidates"].items())
      candidates.insert(candidate.name());
  }
  for (const Results& model : metrics["models"].items()) {
    if (!candidates.contains(model.name())) models_.push_back(model);
  }
  std::map<std::string, std::size_t> places;
  for (const Results& entry : metrics["ranking"].items()) {
    places.emplace(entry["model"].text(), places.size());
    if (entry["value"]) ranked_.push_back(entry);
  }
  in_order_ = models_;
  std::ranges::stable_sort(in_order_, {},
                           [&](const Results& model) { return places[model.name()]; });
  if (!ranked_.empty()) figure_ = FigureStyle(ranked_.front()["figure"].text());
}

std::vector<Results> Standings::leading(std::size_t count) const {
  return {in_order_.begin(),
          in_order_.begin() + static_cast<Index>(std::min(count, in_order_.size()))};
}

std::vector<Results> Standings::drawn() const {
  constexpr std::size_t kMaxColours = 8;  // `model_colour` repeats after this many.
  const std::vector<Results> best = leading(kMaxColours);
  std::vector<Results> drawn = models_;
  std::erase_if(drawn, [&](const Results& model) {
    return std::ranges::count(best, model.name(), &Results::name) == 0;
  });
  return drawn;
}

Results Standings::headline(const Results& model) const {
  const auto found = std::ranges::find(ranked_, model.name(),
                                       [](const Results& entry) { return entry["model"].text(); });
  return found != ranked_.end() ? *found : model["means"][figure_.field()];
}

Index Standings::animals() const {
  return ranked_.empty() ? 0 : std::ssize(ranked_.front()["subjects"].items());
}

bool Standings::has_too_few_animals() const { return animals() < kMinAnimalsToTell; }

std::string Standings::shared_epochs() const {
  constexpr double kNearlyAll = 0.99;
  const double share = ranked_.empty() ? 1 : ranked_.front()["share_of_epochs"].number();
  return share < kNearlyAll ? fmt::format("the {:.0f}% of test epochs that all scored", 100 * share)
                            : "";
}

std::string Standings::verdict() const {
  if (ranked_.size() < 2) return "";
  if (has_too_few_animals()) {
    return fmt::format(
        "There are too few test animals to tell which model is best: that takes {}, "
        "and there {} {}.",
        kMinAnimalsToTell, animals() == 1 ? "is" : "are", animals());
  }
  std::vector<std::string> tied;
  std::vector<std::string> worse;
  for (const Results& entry : ranked_)
    (entry["tied_with_best"].flag() ? tied : worse).push_back(entry["model"].text());
  if (worse.empty())
    return fmt::format("The {} models cannot be told apart, so none is shown to be the best.",
                       tied.size());
  if (tied.size() > 1) {
    return fmt::format("The best is one of {}, which cannot be told apart; {} {} worse.",
                       listed(tied), listed(worse), worse.size() == 1 ? "is" : "are");
  }
  const Results& second = ranked_[1];
  const std::string p = p_text(second["p_holm"].number());
  return fmt::format(
      "{} is the best of the {} models. The next, {}, differs from it by {}{} (95% interval {} to "
      "{}; p {} after Holm correction).",
      listed(tied), ranked_.size(), in_quotes(worse.front()),
      figure_.difference_text(second["difference.mean"].number()), figure_.difference_unit(),
      figure_.difference_text(second["difference.low"].number()),
      figure_.difference_text(second["difference.high"].number()),
      p.starts_with('<') ? p : "= " + p);
}

std::string marked_name(const Results& model) {
  const Results seen = model["training_seen"];
  return model.name() + (seen && !seen.flag() ? " †" : "");
}

}  // namespace dormouse
