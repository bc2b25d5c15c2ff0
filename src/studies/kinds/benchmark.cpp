// The `benchmark` study: every model on the same folds. Other studies build on its steps.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/text.h"
#include "studies/fold_work.h"
#include "studies/kinds/benchmark_metrics.h"
#include "studies/results/predictions.h"
#include "studies/results/statistics_json.h"
#include "studies/study.h"

namespace dormouse {
namespace {

/// Measures how well the model scores its own training or validation set.
Confusion in_sample(const Scorer& scorer, const LoadedDataset& data, const Fold& fold, Role role) {
  Fold seen = fold;
  for (std::vector<Role>& roles : seen.roles) {
    for (Role& one : roles) {
      if (one == Role::Test) one = Role::Unused;
      if (one == Role::Training || one == Role::Validation) one = Role::Calibration;
    }
  }
  Confusion confusion(scorer.classes());
  for (std::size_t r = 0; r < fold.roles.size(); ++r) {
    if (!has_role(fold.roles[r], role)) continue;
    const AnimalScorer score = adapt_to_animal(scorer, data, seen, data.recordings[r].subject);
    confusion.add(scorer.in_own_stages(stages_in_role(data.references[r], fold.roles[r], role)),
                  score(*data.observations[r]).stages);
  }
  return confusion;
}

class Benchmark : public SplitStudy {
 public:
  Benchmark(Settings& settings, const Dataset& dataset)
      : SplitStudy(settings, dataset), also_(settings.texts("also_measure")) {
    for (std::string& set : also_) {
      set = lowercase(set);
      if (set == "training" || set == "validation") continue;
      settings.fail("also_measure", "may list only training and validation");
    }
  }

  Json measure(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
               const Path& folder) const override {
    Json measured = Study::measure(scorer, data, trial, folder);
    for (const std::string& set : also_) {
      const Role role = set == "training" ? Role::Training : Role::Validation;
      measured[set + "_set"] = counts_json(in_sample(scorer, data, trial.fold, role));
    }
    return measured;
  }

 private:
  std::vector<std::string> also_;
};

}  // namespace

Json Study::measure(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
                    const Path& folder) const {
  write_predictions(scorer, data, trial.fold, folder);
  return Json::object();
}

Json Study::summarize(const Scorer& scorer, const LoadedDataset& data,
                      const std::vector<TaskResult>& tasks) const {
  return benchmark_json(scorer, data, tasks);
}

void Study::compare(const Scorer& scorer, const LoadedDataset& data,
                    const std::vector<Trial>& trials, Json& metrics) const {
  const Json second = second_scorer_json(scorer, data, trials);
  Json comparisons = comparisons_json(metrics.at("models"), "subjects", "accuracy");
  if (!second.is_null()) {
    add_second_scorer_tests(metrics.at("models"), comparisons);
    metrics["second_scorer"] = second;
  }
  metrics["comparisons"] = std::move(comparisons);
}

StudyPtr make_benchmark(Settings& settings, const Dataset& dataset) {
  return std::make_shared<Benchmark>(settings, dataset);
}

}  // namespace dormouse
