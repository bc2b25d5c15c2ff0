// The `benchmark` study: every model on the same folds.
#include <algorithm>

#include "core/error.h"
#include "io/hypnogram_file.h"
#include "studies/benchmark_metrics.h"
#include "studies/fold_work.h"
#include "studies/result_names.h"
#include "studies/study.h"

namespace dormouse {
namespace {

std::string task_name(const NamedModel& model, const std::string& fold) {
  return model.name + " / " + fold;
}

void check_labels(const Experiment& experiment, const NamedModel& named, const LoadedDataset& data,
                  const std::vector<Fold>& folds) {
  const Model model(named.description, experiment.dataset.epoch_seconds);
  bool measurable = false;
  for (const Fold& fold : folds) {
    check_calibration(model, named.name, data, fold);
    for (std::size_t r = 0; r < data.references.size() && !measurable; ++r) {
      const auto tested = stages_in_role(data.references[r], fold.roles[r], Role::Test);
      measurable = !distinct_stages(model.in_own_stages(tested)).empty();
    }
  }
  if (measurable) return;
  refuse("{}: no test epoch is labelled with a stage of the model '{}'. Test labelled recordings",
         experiment.resolved.origin.source, named.name);
}

Store train_and_test(const Experiment& experiment, const NamedModel& named,
                     const LoadedDataset& data, const Fold& fold, const Path& results,
                     const Path& checkpoints) {
  Model model(named.description, experiment.dataset.epoch_seconds);
  // The same stream for every model, so that neither its name nor its neighbours move its result.
  const Random random = Random(experiment.seed).stream("fit").stream(fold.name);
  fit_on_fold(model, data, fold, {random, checkpoints});
  score_test_set(model, data, fold, [&](std::size_t r, const Hypnogram& prediction) {
    write_file(results / prediction_file(named.name, fold.name, data.recordings[r].id),
               format_events(prediction));
  });
  model.save(results / model_file(named.name, fold.name));
  Store returned;
  if (const auto history = model.history()) save_history(*history, returned.add_group("history"));
  return returned;
}

class Benchmark : public Study {
 public:
  Benchmark(Settings& settings, const Dataset& dataset)
      : split_(make_split(settings.part("split"))),
        calibration_(parse_calibration(settings.section("calibration"))) {
    settings.part("split").finish();  // a misspelt key, before what follows from its default
    fold_names_ = split_->check(outline_of(dataset));
    check_result_names(fold_names_, "folds", settings.origin("split"));
  }

  std::vector<std::string> task_names(const Experiment& experiment) const override {
    std::vector<std::string> names;
    for (const NamedModel& model : experiment.models) {
      for (const std::string& fold : fold_names_) names.push_back(task_name(model, fold));
    }
    return names;
  }

  Plan plan(const Experiment& experiment, const LoadedDataset& data) const override {
    const auto folds = std::make_shared<const std::vector<Fold>>(
        split_->folds(data.recordings, calibration_, Random(experiment.seed).stream("split")));
    Plan plan;
    for (const NamedModel& model : experiment.models) {
      check_labels(experiment, model, data, *folds);
      for (std::size_t f = 0; f < folds->size(); ++f) {
        const auto run = [&, folds, f](const Path& results, const Path& checkpoints) {
          return train_and_test(experiment, model, data, (*folds)[f], results, checkpoints);
        };
        plan.tasks.push_back({task_name(model, (*folds)[f].name), run});
      }
    }
    plan.gather = [&, folds](const Path& results, const std::vector<Store>& returned) {
      write_benchmark_metrics(experiment, data, *folds, returned, results);
    };
    return plan;
  }

 private:
  std::unique_ptr<const Split> split_;
  CalibrationSettings calibration_;
  std::vector<std::string> fold_names_;
};

}  // namespace

std::shared_ptr<const Study> make_benchmark(Settings& settings, const Dataset& dataset) {
  if (!settings.has("split")) settings.text("split");  // which refuses, naming a misspelling
  return std::make_shared<Benchmark>(settings, dataset);
}

}  // namespace dormouse
