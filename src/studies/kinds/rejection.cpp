// The `rejection` study: error against the share of epochs that is left to a person.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "studies/results/errors_json.h"
#include "studies/results/predictions.h"
#include "studies/results/statistics_json.h"

namespace dormouse {
namespace {

/// Sorts the compared epochs, least confident first. Those of equal confidence come in random
/// order.
std::vector<Index> by_confidence(const Tested& tested, Random random) {
  std::vector<Index> order;
  for (Index epoch = 0; epoch < tested.prediction.epochs(); ++epoch) {
    if (tested.reference[epoch] != kUnscored && tested.prediction.stages[epoch] != kUnscored) {
      order.push_back(epoch);
    }
  }
  random.shuffle(order);
  std::ranges::stable_sort(order, {},
                           [&](Index epoch) { return tested.prediction.confidence[epoch]; });
  return order;
}

Index rejected_of(const std::vector<Index>& order, double fraction) {
  return std::llround(fraction * static_cast<double>(order.size()));
}

/// Finds the least fraction to reject, in steps of 0.1%, for no more errors than the second scorer
/// makes. Only epochs that the scorer labelled count.
class SecondScorerMatch {
 public:
  void add(const Tested& tested, const std::vector<Index>& order,
           const std::vector<Stage>& second) {
    if (second.empty()) return;
    std::vector<ErrorCount> accepted_from(order.size() + 1);
    for (Index i = std::ssize(order) - 1; i >= 0; --i) {
      accepted_from[i] = accepted_from[i + 1];
      if (second[order[i]] == kUnscored) continue;
      const Stage label = tested.reference[order[i]];
      accepted_from[i] += {1, tested.prediction.stages[order[i]] != label ? 1 : 0};
      person_ += {1, second[order[i]] != label ? 1 : 0};
    }
    for (std::size_t step = 0; step < model_.size(); ++step) {
      model_[step] += accepted_from[rejected_of(order, fraction_at(step))];
    }
  }

  std::optional<double> fraction() const {
    for (std::size_t step = 0; step < model_.size() && person_.rate(); ++step) {
      if (model_[step].rate().value_or(1) <= *person_.rate()) return fraction_at(step);
    }
    return {};
  }

 private:
  double fraction_at(std::size_t step) const { return static_cast<double>(step) / model_.size(); }

  ErrorCount person_;
  std::vector<ErrorCount> model_ = std::vector<ErrorCount>(1000);
};

class RejectionStudy : public SplitStudy {
 public:
  RejectionStudy(Settings& settings, const Dataset& dataset)
      : SplitStudy(settings, dataset),
        fractions_(parse_amounts(settings, "fractions",
                                 {0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2},
                                 {.low = 0, .high = 1, .below_high = true})) {}

  Json summarize(const Scorer& scorer, const LoadedDataset& data,
                 const std::vector<TaskResult>& tasks) const override {
    std::vector subjects(fractions_.size(), Grouped<Confusion>(Confusion(scorer.classes())));
    std::vector<SharedErrors> shared(fractions_.size());
    SecondScorerMatch match;
    for_each_tested(scorer, data, tasks, [&](const Tested& tested) {
      const auto order = by_confidence(tested, tested.task->trial->random("ties"));
      const auto second = scorer.in_own_stages(data.second_references[tested.recording]);
      match.add(tested, order, second);
      std::vector<Stage> accepted = tested.prediction.stages;
      for (std::size_t f = 0; f < fractions_.size(); ++f) {
        for (Index i = 0; i < rejected_of(order, fractions_[f]); ++i)
          accepted[order[i]] = kUnscored;
        subjects[f][data.recordings[tested.recording].subject].add(tested.reference, accepted);
        if (!second.empty()) shared[f] += shared_errors(tested.reference, accepted, second);
      }
    });

    Json json = Study::summarize(scorer, data, tasks);
    json["fraction_to_match_second_scorer"] = or_null(match.fraction());
    for (std::size_t f = 0; f < fractions_.size(); ++f) {
      Json& point =
          json["curve"][fmt::format("{:g}", fractions_[f])] = {{"fraction", fractions_[f]}};
      point.update(mean_figures(subjects[f]));
      if (shared[f].epochs > 0) point["shared_errors"] = shared_errors_json(shared[f]);
    }
    return json;
  }

 private:
  std::vector<double> fractions_;
};

}  // namespace

StudyPtr make_rejection_study(Settings& settings, const Dataset& dataset) {
  return std::make_shared<RejectionStudy>(settings, dataset);
}

}  // namespace dormouse
