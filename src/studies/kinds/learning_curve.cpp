// The `learning-curve` study: accuracy against the amount of labelled training data.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/statistics.h"
#include "core/error.h"
#include "studies/results/predictions.h"
#include "studies/results/statistics_json.h"

namespace dormouse {
namespace {

class LearningCurveStudy : public SplitStudy {
 public:
  LearningCurveStudy(Settings& settings, const Dataset& dataset)
      : SplitStudy(settings, dataset),
        hours_(parse_amounts(settings, "training_hours", {0.25, 0.5, 1, 2, 4, 8},
                             {.low = 0, .high = 1e6, .above_low = true})),
        epoch_seconds_(dataset.epoch_seconds) {}

  std::vector<std::string> fold_names() const override {
    std::vector<std::string> names;
    for (const std::string& fold : SplitStudy::fold_names()) {
      for (const double hours : hours_) names.push_back(name_of(fold, hours));
    }
    return names;
  }

  std::vector<Fold> folds(const LoadedDataset& data, std::uint64_t seed) const override {
    std::vector<Fold> folds;
    for (const Fold& whole : SplitStudy::folds(data, seed)) {
      for (const double hours : hours_) {
        Fold& fold = folds.emplace_back(whole);
        fold.name = name_of(whole.name, hours);
        thin_training(fold, data.recordings, std::llround(hours * 3600 / epoch_seconds_),
                      Random(seed).stream("thinning").stream(fold.name));
      }
    }
    return folds;
  }

  /// The pooled figures are those of the largest amount.
  Json summarize(const Scorer& scorer, const LoadedDataset& data,
                 const std::vector<TaskResult>& tasks) const override {
    std::vector<std::vector<TaskResult>> by_amount(hours_.size());
    for (std::size_t t = 0; t < tasks.size(); ++t) by_amount[t % hours_.size()].push_back(tasks[t]);
    Json json = Study::summarize(scorer, data, by_amount.back());
    for (std::size_t h = 0; h < hours_.size(); ++h) {
      Grouped<Confusion> subjects{Confusion(scorer.classes())};
      for_each_tested(scorer, data, by_amount[h], [&](const Tested& tested) {
        subjects[data.recordings[tested.recording].subject].add(tested.reference,
                                                                tested.prediction.stages);
      });
      std::vector<double> used;
      for (const TaskResult& task : by_amount[h]) used.push_back(hours_in(data, task.trial->fold));
      Json& point = json["curve"][fmt::format("{:g}", hours_[h])] = {{"hours", mean_of(used)}};
      point.update(mean_figures(subjects));
    }
    json["hours_to_level"] = level_of(json.at("curve"), "hours");
    return json;
  }

 private:
  static std::string name_of(const std::string& fold, double hours) {
    return fmt::format("{}-{:g}h", fold, hours);
  }

  /// Gives the hours of labelled training epochs, which may be fewer than were asked for.
  double hours_in(const LoadedDataset& data, const Fold& fold) const {
    const Index epochs = count_labelled(data.recordings, fold, Role::Training);
    return static_cast<double>(epochs) * epoch_seconds_ / 3600;
  }

  std::vector<double> hours_;
  double epoch_seconds_;
};

}  // namespace

StudyPtr make_learning_curve_study(Settings& settings, const Dataset& dataset) {
  return std::make_shared<LearningCurveStudy>(settings, dataset);
}

}  // namespace dormouse
