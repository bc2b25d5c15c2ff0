#include "studies/runners/runner.h"

#include <unistd.h>

#include <atomic>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/error.h"
#include "core/parallel.h"
#include "core/system/platform.h"
#include "studies/results/folder_lock.h"
#include "studies/results/provenance.h"
#include "studies/runners/subprocess.h"
#include "studies/small_experiment.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;
using test::file_content;
using test::refused;
using Names = std::vector<std::string>;

/// A benchmark that records each task that it measures, and can be made to fail one.
struct WatchedStudy : Study {
  StudyPtr real;
  std::function<void(const std::string&)> before = [](const std::string&) {};
  mutable std::mutex mutex;
  mutable Names ran;

  Names fold_names() const override { return real->fold_names(); }
  std::vector<Fold> folds(const LoadedDataset& data, std::uint64_t seed) const override {
    return real->folds(data, seed);
  }
  Json measure(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
               const Path& folder) const override {
    const std::string kind = scorer.description().find("classifier")->find("kind")->text;
    before(kind);
    const std::scoped_lock lock(mutex);
    ran.push_back(fmt::format("{} {}", kind, trial.seed));
    return real->measure(scorer, data, trial, folder);
  }
};

class Runner : public test::SmallExperiment {
 protected:
  std::vector<TaskFailure> run(Names assignments = {}, bool force = false) {
    assignments.insert(assignments.begin(), "models=[lda, bayes]");
    Experiment watched = experiment(assignments);
    study->real = std::exchange(watched.study, study);
    study->ran.clear();
    const auto draw = [](const Experiment&, const Path& results) {
      write_file(results / "report.html", "");
    };
    return run_experiment(watched, {out, force, draw});
  }
  Names ran() const {
    std::ranges::sort(study->ran);
    return study->ran;
  }
  Json metrics() const { return Json::parse(file_content(out / "metrics.json")); }
  Names states(const std::string& models) const {
    Names all;
    for (const auto& [name, state] : task_states(experiment({models}), out))
      all.push_back(describe(state));
    return all;
  }

  std::shared_ptr<WatchedStudy> study = std::make_shared<WatchedStudy>();
};

TEST_F(Runner, RunsOnlyWhatIsMissing) {
  run();
  EXPECT_EQ(ran(), Names({"bayes 1", "lda 1"}));
  const Json first = metrics();
  const auto written = fs::last_write_time(out / "metrics.json");
  run();
  EXPECT_EQ(ran(), Names());
  EXPECT_EQ(fs::last_write_time(out / "metrics.json"), written);

  EXPECT_EQ(states("models=[lda, tree]"), Names({"finished", "to do"}));
  run({"models=[tree, {name: renamed, preset: lda}, bayes]"});
  EXPECT_EQ(ran(), Names({"tree 1"}));
  EXPECT_EQ(metrics()["models"]["renamed"], first["models"]["lda"]);
  EXPECT_FALSE(fs::exists(out / "models/lda"));
  run({"models=[lda, bayes, tree]", "seed=[1, 2]"});
  EXPECT_EQ(ran(), Names({"bayes 2", "lda 2", "tree 2"}));
  EXPECT_EQ(metrics()["models"]["lda"]["seeds"]["1"]["accuracy"],
            first["models"]["lda"]["accuracy"]);
}

TEST_F(Runner, NeverAnswersAChangedSettingOrInputFromAnOldResult) {
  run();
  for (const char* change : {"calibration.minutes=5", "split.test=m2", "standardize=robust",
                             "dataset.simulate.seed=2", "seed=2"}) {
    EXPECT_TRUE(refused([&] { run({change}); }, {"finished results", "--force"})) << change;
    run({change}, true);
    EXPECT_EQ(ran().size(), 2) << change;
  }
  run({}, true);
  EXPECT_EQ(ran(), Names());

  const DatasetRecording first = experiment().dataset.recordings[0];
  std::string labels = file_content(first.labels);
  write_file(first.labels, labels.replace(labels.find("Wake"), 4, "NREM"));
  run({}, true);
  EXPECT_EQ(ran().size(), 2);
  std::string signal = file_content(first.signal);
  signal[5000] ^= 1;
  write_file(first.signal, signal);
  run({}, true);
  EXPECT_EQ(ran().size(), 2);
}

TEST_F(Runner, AFailedTaskStopsNoOtherAndIsTriedAgain) {
  study->before = [](const std::string& kind) {
    if (kind == "lda") throw std::runtime_error("out of luck");
  };
  const auto failures = run();
  ASSERT_EQ(failures.size(), 1);
  EXPECT_THROW(throw_if_failed(failures), std::runtime_error);
  EXPECT_EQ(metrics()["failed_tasks"].dump(), R"([{"task":"lda / test","error":"out of luck"}])");
  EXPECT_EQ(metrics()["models"].size(), 1);
  EXPECT_EQ(states("models=[lda, bayes]"), Names({"failed", "finished"}));

  study->before = [](const std::string&) {};
  EXPECT_TRUE(run().empty());
  EXPECT_EQ(ran(), Names({"lda 1"}));
  EXPECT_EQ(metrics()["models"].size(), 2);
}

TEST_F(Runner, SmallTasksRunSideBySideButNoMoreThanThereAreThreads) {
  std::atomic<int> running = 0;
  std::atomic<int> most = 0;
  study->before = [&](const std::string&) {
    most = std::max<int>(most, ++running);
    for (int waits = 0; most < 2 && waits < 3000; ++waits) usleep(10000);
    usleep(20000);
    --running;
  };
  set_thread_count(2);
  run({"seed=[1, 2, 3]"});
  set_thread_count(0);
  EXPECT_EQ(most, 2);
}

TEST_F(Runner, LeavesOtherFilesAlone) {
  write_file(out / "config.yaml", "mine");
  EXPECT_TRUE(refused([&] { run(); }, {"not empty", "--force"}));
  EXPECT_TRUE(refused([&] { run({}, true); }, {"config.yaml", "did not write"}));
  fs::create_directories(out / "models/lda");
  fs::rename(out / "config.yaml", out / "models/lda/notes.txt");
  run({}, true);
  run({"models=[bayes]"}, true);
  EXPECT_EQ(file_content(out / "models/lda/notes.txt"), "mine");
  EXPECT_FALSE(fs::exists(out / "models/lda/test.h5"));
  out /= "metrics.json";
  EXPECT_TRUE(refused([&] { run({}, true); }, {"not a folder"}));
}

TEST_F(Runner, BadInputInEveryTaskLeavesNoFolder) {
  study->before = [](const std::string&) { refuse("bad input"); };
  EXPECT_TRUE(refused([&] { run(); }, {"bad input", "lda / test"}));
  EXPECT_FALSE(fs::exists(folder / "results"));
}

TEST(FolderLock, LetsOneThroughAtATimeAndOutlivesADeadHolder) {
  const test::TemporaryFolder folder;
  const std::string dead =
      run_process({"sh", "-c", "printf '%s %s' \"$(uname -n)\" $$"}, platform::own_variables(), "")
          .out;
  fs::create_symlink(dead, folder / "0");
  std::atomic<int> inside = 0;
  std::atomic<int> overlaps = 0;
  std::vector<std::jthread> threads(4);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      const FolderLock lock(folder.path());
      overlaps += inside++;
      usleep(20000);
      --inside;
    });
  }
  threads.clear();
  EXPECT_EQ(overlaps, 0);
  EXPECT_TRUE(fs::is_symlink(folder / "4.over"));
}

TEST(ShellWord, KeepsAnyTextAsItIs) {
  const std::string text = "it's $(a) `b` \"c\" \\ ;\n*";
  EXPECT_EQ(
      run_process({"sh", "-c", "printf %s " + shell_word(text)}, platform::own_variables(), "").out,
      text);
}

TEST(Provenance, ReadsVersionOne) {
  const auto provenance = read_provenance(test::source_file("tests/studies/results-v1"));
  ASSERT_TRUE(provenance);
  EXPECT_EQ(provenance->seed, 1);
  EXPECT_EQ(provenance->inputs.at("/data/m1.edf"), "99aa06d3014798d86001c324468d497f");
  EXPECT_EQ(provenance->files, Names({"metrics.json", "provenance.json"}));
  EXPECT_EQ(provenance->tasks, Names({"11111111111111111111111111111111"}));
}

}  // namespace
}  // namespace dormouse
