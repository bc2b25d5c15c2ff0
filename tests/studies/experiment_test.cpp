#include "core/text.h"
#include "studies/runners/runner.h"
#include "studies/small_experiment.h"

namespace dormouse {
namespace {

using ExperimentFile = test::SmallExperiment;
using Names = std::vector<std::string>;

std::string value_at(const NamedModel& model, const std::string& dotted_key) {
  const Yaml* place = &model.description;
  for (const std::string& step : split(dotted_key, '.')) {
    place = place->find(step);
    if (place == nullptr) return "absent";
  }
  return place->text;
}

TEST_F(ExperimentFile, PlansModelsTimesFoldsWithoutMakingAFile) {
  const Experiment planned =
      experiment({"models=[ssann, {name: b, preset: spindle}]", "split=leave-one-subject-out"});
  EXPECT_EQ(task_names(planned),
            Names({"ssann / m1", "ssann / m2", "ssann / m3", "b / m1", "b / m2", "b / m3"}));
  EXPECT_EQ(default_results_folder(planned), "results/small");
  EXPECT_FALSE(std::filesystem::exists(folder / "cache"));
}

TEST_F(ExperimentFile, SweepIsTheProductOfItsLists) {
  const auto models = experiment({"sweep={training.optimizer.learning_rate: [0.1, 0.005]}",
                                  "sweep.standardize=[mixture, robust]"})
                          .models;
  ASSERT_EQ(models.size(), 4);
  EXPECT_EQ(models[0].name, "mixture[learning_rate=0.1,standardize=mixture]");
  EXPECT_EQ(models[3].name, "mixture[learning_rate=0.005,standardize=robust]");
  EXPECT_EQ(value_at(models[3], "training.optimizer.learning_rate"), "0.005");
  EXPECT_EQ(value_at(models[3], "training.optimizer.momentum"), "0.9");
  EXPECT_EQ(value_at(models[3], "standardize.kind"), "robust");
}

TEST_F(ExperimentFile, AModelKeyReachesEveryModelAndBeatsTheSweep) {
  const auto models =
      experiment({"sweep.training.max_passes=[1, 2]", "training.max_passes=7", "standardize=robust",
                  "models=[ssann, spindle]", "models.spindle.training.max_passes=9"})
          .models;
  ASSERT_EQ(models.size(), 2);
  EXPECT_EQ(value_at(models[0], "training.max_passes"), "7");
  EXPECT_EQ(value_at(models[1], "training.max_passes"), "9");
  EXPECT_EQ(value_at(models[1], "standardize.kind"), "robust");
  EXPECT_EQ(experiment({"models=ssann", "preset=spindle"}).models.at(0).name, "spindle");
}

TEST_F(ExperimentFile, ANetworksKeyPassesOverOtherModels) {
  const auto models = experiment({"models=[lda, ssann]", "training.max_passes=7"}).models;
  EXPECT_EQ(value_at(models[0], "training.max_passes"), "absent");
  EXPECT_EQ(value_at(models[1], "training.max_passes"), "7");
  EXPECT_TRUE(test::refused([&] { experiment({"models=[lda, svm]", "training.max_passes=7"}); },
                            {"in the model 'lda'"}));
  EXPECT_TRUE(test::refused(
      [&] {
        experiment({"sweep={classifier: [{window: 3}, {window: 5}]}", "classifier.window=7"});
      },
      {"sweep=null"}));
}

TEST_F(ExperimentFile, SetReachesIntoTheDatasetOrReplacesIt) {
  EXPECT_EQ(experiment({"dataset.simulate.subjects=5"}).dataset.recordings.size(), 5);
  EXPECT_EQ(experiment({"dataset={simulate: {subjects: 4}}"}).dataset.recordings.size(), 4);
}

TEST_F(ExperimentFile, ResolvesToItselfFromAnyFolder) {
  const std::string resolved = to_text(experiment({"sweep.training.max_passes=[1, 2]"}).resolved);
  EXPECT_EQ(to_text(read_experiment(folder.write("far/away.yaml", resolved), {}).resolved),
            resolved);
  EXPECT_TRUE(
      test::mentions(resolved, {"validation_fraction", "minutes", "mixture[max_passes=2]"}));
}

TEST_F(ExperimentFile, ALargeSweepStaysShortAndStillResolvesToItself) {
  Names values;
  for (int i = 2; i <= 16; ++i) values.push_back(std::to_string(i));
  const Experiment large = experiment({"sweep.training.max_passes=[" + join(values) + "]",
                                       "sweep.training.batch_size=[" + join(values) + "]"});
  const std::string resolved = to_text(large.resolved);
  EXPECT_LT(resolved.size(), 2000);
  const Experiment again = read_experiment(folder.write("far/away.yaml", resolved), {});
  ASSERT_EQ(again.models.size(), 225);
  EXPECT_EQ(again.models[100].name, large.models[100].name);
  EXPECT_EQ(to_text(again.models[100].description), to_text(large.models[100].description));
  EXPECT_EQ(to_text(again.resolved), resolved);
}

TEST_F(ExperimentFile, RefusesMistakesWithTheirPlace) {
  const auto refuses = [&](const Names& assignments, const Names& parts) {
    return test::refused([&] { experiment(assignments); }, parts);
  };
  EXPECT_TRUE(refuses({"sed=2"}, {"--set sed=2", "Did you mean 'seed'"}));
  EXPECT_TRUE(refuses({"trainig.max_passes=2"}, {"Did you mean 'training'"}));
  EXPECT_TRUE(refuses({"study=benchmrak"}, {"Did you mean 'benchmark'"}));
  EXPECT_TRUE(refuses({"split.test=[m9]"}, {"'m9'", "m1, m2, m3"}));
  EXPECT_TRUE(refuses({"split={kind: subjects, fold: 2}"}, {"Did you mean 'folds'"}));
  EXPECT_TRUE(refuses({"models=[]"}, {"'models' is empty"}));
  EXPECT_TRUE(refuses({"models=[ssann, ssann]"}, {"two models are called 'ssann'"}));
  EXPECT_TRUE(refuses({"models=[{name: a/b, preset: ssann}, {name: A b, preset: ssann}]"},
                      {"'a/b' and 'A b'", "file name"}));
  EXPECT_TRUE(refuses({"sweep.training.max_passes=3"}, {"must be a list"}));
  EXPECT_TRUE(refuses({"sweep.training.max_passes=[3, -1]"}, {"'max_passes'", "-1"}));
  EXPECT_TRUE(refuses({"seed=[1, 1]"}, {"a seed twice"}));
  EXPECT_TRUE(refuses({"slurm.partiton=gpu"}, {"Did you mean 'partition'"}));
  EXPECT_TRUE(
      refuses({"published={source: x, values: [{what: y, value: 1}]}"}, {"'metric' is missing"}));
  const std::string many = "=[" + join(Names(101, "1")) + "]";
  EXPECT_TRUE(refuses({"sweep.a" + many, "sweep.b" + many}, {"more than 10000 models"}));
  folder.write("small.yaml", "dataset: mice.yaml\nsplit: leave-one-subject-out\nmodles: [ssann]\n");
  EXPECT_TRUE(refuses({}, {"small.yaml:3", "Did you mean 'models'"}));
}

}  // namespace
}  // namespace dormouse
