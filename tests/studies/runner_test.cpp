#include "studies/runner.h"

#include "core/error.h"
#include "studies/results_folder.h"
#include "studies/small_experiment.h"
#include "studies/study.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;
using test::file_content;
using test::refused;
using Names = std::vector<std::string>;

/// Two tasks that record when they run, and of which one can be made to fail.
struct ScriptedStudy : Study {
  std::function<void(const std::string&)> before = [](const std::string&) {};
  mutable Names ran;

  Names task_names(const Experiment& /*experiment*/) const override { return {"a", "b"}; }

  Plan plan(const Experiment& experiment, const LoadedDataset& /*data*/) const override {
    Plan plan;
    for (const std::string& name : task_names(experiment)) {
      const auto run = [&, name](const Path& results, const Path& checkpoints) {
        ran.push_back(name + (fs::exists(checkpoints) ? " resumed" : ""));
        write_file(checkpoints / "state", "");
        before(name);
        write_file(results / "models" / fmt::format("{}{}", name, experiment.seed), "");
        Store returned;
        returned.put_text("text", fmt::format("{}{}", name, experiment.seed));
        return returned;
      };
      plan.tasks.push_back({name, run});
    }
    plan.gather = [](const Path& results, const std::vector<Store>& returned) {
      write_file(results / "metrics.json", returned[0].text("text") + returned[1].text("text"));
    };
    return plan;
  }
};

class Runner : public test::SmallExperiment {
 protected:
  Runner() { folder.write("mice.yaml", "simulate: {subjects: 3, hours: 0.1, rate: 128}\n"); }

  void run(int seed, bool force) {
    Experiment scripted = experiment({fmt::format("seed={}", seed)});
    scripted.study = study;
    run_experiment(scripted, out, force);
  }
  void finish() { add_result_files(out, {{"report.html", ""}, {"figures/old.svg", ""}}); }
  void interrupt_at_second_task(int seed, bool force) {
    const auto usual = std::exchange(study->before, [](const std::string& name) {
      if (name == "b") throw std::runtime_error("interrupted");
    });
    EXPECT_THROW(run(seed, force), std::runtime_error);
    study->before = usual;
  }
  Names files() const {
    Names names;
    for (const auto& entry : fs::recursive_directory_iterator(out)) {
      if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(out).string());
    }
    std::ranges::sort(names);
    return names;
  }

  std::shared_ptr<ScriptedStudy> study = std::make_shared<ScriptedStudy>();
};

TEST_F(Runner, ResumesFromFinishedTasksAndCheckpoints) {
  interrupt_at_second_task(1, false);
  EXPECT_FALSE(fs::exists(out / ".unfinished/checkpoints/0"));
  run(1, false);
  EXPECT_EQ(study->ran, Names({"a", "b", "b resumed"}));
  EXPECT_EQ(file_content(out / "metrics.json"), "a1b1");
  EXPECT_EQ(files(),
            Names({"config.yaml", "metrics.json", "models/a1", "models/b1", "provenance.json"}));
}

TEST_F(Runner, AFolderIsFinishedOnlyWithItsReport) {
  run(1, false);
  run(1, false);
  EXPECT_EQ(study->ran.size(), 2);
  finish();
  EXPECT_TRUE(refused([&] { run(1, false); }, {"finished results", "--force"}));
}

TEST_F(Runner, NeverResumesOtherSettingsOrInputs) {
  interrupt_at_second_task(1, false);
  EXPECT_TRUE(refused([&] { run(2, false); }, {"unfinished run", "--force"}));
  const Path labels = experiment().dataset.recordings[0].labels;
  write_file(labels, file_content(labels) + "\n");
  EXPECT_TRUE(refused([&] { run(1, false); }, {"unfinished run"}));
  run(2, true);
  EXPECT_EQ(file_content(out / "metrics.json"), "a2b2");
}

TEST_F(Runner, ForceReplacesOnlyOurFilesAndOnlyAtTheEnd) {
  run(1, false);
  finish();
  write_file(out / "models/mine.txt", "keep");
  interrupt_at_second_task(2, true);
  EXPECT_EQ(file_content(out / "metrics.json"), "a1b1");
  EXPECT_TRUE(fs::exists(out / "report.html"));
  run(2, true);
  EXPECT_EQ(files(), Names({"config.yaml", "metrics.json", "models/a2", "models/b2",
                            "models/mine.txt", "provenance.json"}));
}

TEST_F(Runner, LeavesAFolderOfOtherFilesAlone) {
  write_file(out / "config.yaml", "mine");
  EXPECT_TRUE(refused([&] { run(1, false); }, {"not empty", "--force"}));
  EXPECT_TRUE(refused([&] { run(1, true); }, {"config.yaml", "did not write"}));
  fs::rename(out / "config.yaml", out / "notes.txt");
  run(1, true);
  EXPECT_EQ(file_content(out / "notes.txt"), "mine");
  out /= "notes.txt";
  EXPECT_TRUE(refused([&] { run(1, true); }, {"not a folder"}));
}

TEST_F(Runner, BadInputInTheFirstTaskLeavesNoFolder) {
  study->before = [](const std::string&) { refuse("bad input"); };
  EXPECT_TRUE(refused([&] { run(1, false); }, {"bad input"}));
  EXPECT_FALSE(fs::exists(folder / "results"));
}

TEST(Provenance, ReadsVersionOne) {
  const auto provenance = read_provenance(test::source_file("tests/studies/results-v1"));
  ASSERT_TRUE(provenance);
  EXPECT_EQ(provenance->seed, 1);
  EXPECT_EQ(provenance->inputs.at("/data/m1.edf"), "99aa06d3014798d86001c324468d497f");
  EXPECT_EQ(provenance->files, Names({"metrics.json", "provenance.json"}));
}

}  // namespace
}  // namespace dormouse
