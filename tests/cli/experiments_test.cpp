// The shipped experiments, every study's report, and runs that are killed or that collide.
#include <chrono>
#include <nlohmann/json.hpp>

#include "core/format.h"
#include "core/random.h"
#include "program.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;
using test::mentions;

std::string shipped(const std::string& name) {
  return "'" + (test::source_file("experiments") / name).string() + "'";
}

TEST(Experiments, EveryShippedFileIsValidAndThePapersHaveTheirFigures) {
  const test::Program program;
  Index files = 0;
  for (const fs::path& file : fs::recursive_directory_iterator(test::source_file("experiments"))) {
    if (file.extension() != ".yaml") continue;
    ++files;
    EXPECT_TRUE(mentions(program.succeed("run '" + file.string() + "' --dry-run").out, {"to do"}));
    const std::string text = test::file_content(file);
    EXPECT_TRUE(mentions(text, {"--set"})) << file;
    if (file.parent_path().filename().string().find("20") == std::string::npos) continue;
    EXPECT_TRUE(mentions(text, {"\npublished:"})) << file;
  }
  EXPECT_GE(files, 20);
}

struct TinyRun {
  const char* name;
  const char* file;
  const char* changes;
  const char* says;

  friend std::ostream& operator<<(std::ostream& out, const TinyRun& run) { return out << run.name; }
};

class TinyStudy : public testing::TestWithParam<TinyRun> {};

TEST_P(TinyStudy, WritesAReportWithFiguresAndTheirData) {
  const test::Program program;
  const auto metrics = program
                           .succeed(fmt::format("run {} --out r --json {}",
                                                shipped(GetParam().file), GetParam().changes))
                           .json();
  for (const auto& value :
       metrics.value("published", nlohmann::json::object()).value("values", nlohmann::json())) {
    EXPECT_TRUE(value["obtained"].is_number()) << value;
  }
  const std::string page = program.read("r/report.html");
  EXPECT_TRUE(mentions(page, {GetParam().says, "Simulated data."}));
  EXPECT_LT(page.find("class=\"finding\""), page.find("<svg"));
  EXPECT_EQ(page.find("src=\"http"), std::string::npos);
  ASSERT_TRUE(program.has("r/figures/finding.svg"));
  for (fs::path file : fs::directory_iterator(program.folder / "r/figures")) {
    if (file.extension() != ".svg") continue;
    EXPECT_FALSE(mentions(test::file_content(file), {"nan,"})) << file;
    EXPECT_GE(test::rows_of(test::file_content(file.replace_extension(".csv")), ',').size(), 2)
        << file;
  }
}

#define TINY_GAO "--set dataset.simulate.subjects=3 --set dataset.simulate.hours=4 "
#define TINY_NETWORK "--set training.max_passes=1 --set training.windows_per_pass=256 "

INSTANTIATE_TEST_SUITE_P(
    Each, TinyStudy,
    testing::Values(
        TinyRun{"Gao", "gao2016/classifiers.yaml", TINY_GAO, "Unique errors"},
        TinyRun{"Boundaries", "gao2016/boundaries.yaml", TINY_GAO, "Error at boundaries"},
        TinyRun{"Rejection", "gao2016/rejection.yaml", TINY_GAO, "matches a second scorer"},
        TinyRun{"LightAndDark", "yaghouby2016/light-and-dark.yaml",
                "--set dataset.simulate.subjects=3 --set dataset.simulate.hours=8 "
                "--set dataset.simulate.start=16:00",
                "fitted to dark"},
        TinyRun{"TwoSubject", "barger2019/two-subject.yaml", "--set seed=[1,2]", "2 of 2 draws"},
        TinyRun{"Bias", "barger2019/bias.yaml",
                TINY_NETWORK
                "--set dataset.simulate.hours=1 --set dataset.simulate.subjects=2 "
                "--set split.test=m1-day2 --set balances.REM=0.05 --set balances.Wake=[0.2,0.8]",
                "Predicted against true Wake, at 5% REM"},
        TinyRun{"Calibration", "barger2019/calibration.yaml",
                TINY_NETWORK "--set dataset.simulate.subjects=1", "min of calibration labels"},
        TinyRun{"CrossSubject", "barger2019/cross-subject.yaml",
                "--set 'models=[{name: ssann, preset: lda}]' --set dataset.simulate.subjects=2 "
                "--set dataset.simulate.hours=0.5",
                "Trained on"},
        TinyRun{"LearningCurve", "ours/learning-curve.yaml",
                "--set models=lda --set dataset.simulate.hours=0.5 --set calibration.minutes=0",
                "h of training labels"},
        TinyRun{"Sweep", "grieger2021/weight-decay.yaml",
                TINY_NETWORK "--set dataset.simulate.hours=0.2",
                "On the training, validation and test sets"}),
    [](const auto& run) { return run.param.name; });

class Sweep : public testing::Test {
 protected:
  Sweep() {
    program.succeed("simulate --out sim --subjects 3 --hours 1 --rate 128");
    program.folder.write(
        "e.yaml",
        "dataset: sim/dataset.yaml\nsplit: leave-one-subject-out\nmodels:\n"
        "  - lda\n  - tree-bag\n"
        "  - {preset: ssann, classifier: {window: 3}, training: {max_passes: 4}}\n");
  }

  test::Program program;
};

TEST_F(Sweep, KilledAtTenRandomMomentsEndsWithTheSameMetrics) {
  const auto started = std::chrono::steady_clock::now();
  program.succeed("run e.yaml --out alone");
  const std::chrono::duration<double> whole = std::chrono::steady_clock::now() - started;
  Random random(1);
  // A folder that gets finished is compared, and the kills go on in a new one.
  int round = 0;
  for (int kills = 0; kills < 10 && round < 30;) {
    const std::string folder = fmt::format("killed{}", round);
    const auto outcome = program.run(
        "run e.yaml --out " + folder,
        fmt::format("timeout -s KILL {:.3f}", random.uniform(0.02, 0.7) * whole.count()));
    kills += outcome.status == 137;
    if (outcome.status == 137 && kills < 10) continue;
    program.succeed("run e.yaml --out " + folder);
    EXPECT_EQ(program.read(folder + "/metrics.json"), program.read("alone/metrics.json"));
    EXPECT_TRUE(program.has(folder + "/report.html"));
    ++round;
  }
  EXPECT_LT(round, 30);
}

TEST_F(Sweep, TwoRunsOnOneFolderAgreeWithOneAlone) {
  const std::string run = "run e.yaml --threads 1 --set models.ssann.training.max_passes=2 --out ";
  program.succeed(run + "alone");
  const auto both = program.run(
      run + "shared", "twice() { \"$@\" & \"$@\"; second=$?; wait $! && return $second; }; twice");
  EXPECT_EQ(both.status, 0) << both.err;
  EXPECT_EQ(program.read("shared/metrics.json"), program.read("alone/metrics.json"));
  EXPECT_EQ(program.read("shared/provenance.json"), program.read("alone/provenance.json"));
}

TEST_F(Sweep, AFailedTaskIsNamedInTheReport) {
  const auto outcome = program.run(
      "run e.yaml --out r --set models.ssann.training.optimizer.learning_rate=1e30 --set "
      "'split={kind: fixed, test: m1}'");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(mentions(outcome.err, {"1 task failed", "ssann / test"}));
  EXPECT_TRUE(
      mentions(program.read("r/report.html"), {"1 task failed", "ssann / test", "tree-bag"}));
}

}  // namespace
}  // namespace dormouse
