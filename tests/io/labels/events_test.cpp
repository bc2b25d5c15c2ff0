#include <algorithm>
#include <cmath>
#include <map>

#include "core/format.h"
#include "core/random.h"
#include "io/labels/hypnogram_file.h"
#include "placed_labels.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::mentions;
using test::refused;

class Events : public testing::Test {
 protected:
  Path write(const std::string& rows, const std::string& name = "a.tsv") const {
    return folder.write(name, "onset,duration,stage\n" + rows);
  }
  Hypnogram read(const std::string& rows, const LabelOptions& options = {}) const {
    return read_hypnogram(write(rows), options);
  }
  testing::AssertionResult refuses(const std::string& rows, const LabelOptions& options,
                                   const std::vector<std::string>& parts) const {
    return refused([&] { read(rows, options); }, parts);
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(Events, RowsMaySpanEpochsLeaveGapsAndComeInAnyOrder) {
  const Hypnogram hypnogram = read("16,4,r\n0,8,awake\n4,4,W\n5,0,lights off\n12,4,Non REM*\n");
  EXPECT_EQ(hypnogram.epoch_seconds, 4);
  EXPECT_EQ(hypnogram.stages, (Stages{kWake, kWake, kUnscored, kNrem, kRem}));
  EXPECT_EQ(hypnogram.flagged, (std::vector{false, false, false, true, false}));
  EXPECT_EQ(log.text(), "");
  const Path path = folder.write("b.tsv", "onset\tduration\ttrial_type\n0\t4\tREM\n");
  EXPECT_EQ(read_hypnogram(path, {}).stages, Stages{kRem});
}

TEST_F(Events, InfersTheEpochLength) {
  for (const auto& [rows, seconds, epochs] : {std::tuple{"0,4,W\n4,4,N\n8,3,N\n", 4.0, 3},
                                              {"0,4,W\n4,4,N\n8,2,N\n", 4, 3},
                                              {"0,4,W\n4,1,N\n", 4, 2},
                                              {"0,12,W\n12,8,N\n", 4, 5},
                                              {"0,7.5,W\n7.5,5,N\n12.5,10,R\n", 2.5, 9},
                                              {"0,2.2,W\n2.2,2.2,W\n4.3999996,2.2,R\n", 2.2, 3}}) {
    const Hypnogram hypnogram = read(rows);
    EXPECT_EQ(hypnogram.epoch_seconds, seconds) << rows;
    EXPECT_EQ(hypnogram.epochs(), epochs) << rows;
    EXPECT_NE(hypnogram.stages.back(), kUnscored) << rows;
  }
  EXPECT_TRUE(refuses("0,4.1,W\n4.1,7.3,N\n11.4,3,R\n", {}, {"--epoch"}));
}

TEST_F(Events, RebinningMatchesACountOfSeconds) {
  Random random(1);
  const Stages choices = {kWake, kNrem, kRem};
  std::string rows;
  Stages seconds;
  while (seconds.size() < 2000) {
    const Index length = 1 + random.below(9);
    const Stage stage = random.chance(0.2) ? kUnscored : choices[random.below(3)];
    if (stage != kUnscored) rows += fmt::format("{},{},{}\n", seconds.size(), length, stage.name());
    seconds.insert(seconds.end(), length, stage);
  }
  const Hypnogram hypnogram = read(rows, {.epoch_seconds = 5});
  ASSERT_GT(hypnogram.epochs(), 390);
  for (Index i = 0; i < 390; ++i) {
    const auto count = [&](Stage stage) {
      return std::count(&seconds[5 * i], &seconds[5 * i + 5], stage);
    };
    for (const Stage stage : {kWake, kNrem, kRem, kUnscored})
      ASSERT_GE(count(hypnogram.stages[i]), count(stage)) << i;
  }
  EXPECT_TRUE(mentions(log.text(), {"rebinned by majority"}));
}

TEST_F(Events, RefusesWhatItCannotTrust) {
  EXPECT_TRUE(refuses("0,8,W\n4,4,R\n", {}, {"a.tsv:3", "a.tsv:2", "REM", "Wake"}));
  EXPECT_TRUE(
      refuses("0,4,W\n4,4,Doze\n8,4,Q\n", {}, {"a.tsv:3", "'Doze', 'Q'", "--codes 'Doze="}));
  EXPECT_TRUE(refuses("0,4,1\n", {}, {"'1'", "--codes"}));
  EXPECT_TRUE(refuses("0,4,1\n", {.codes = "1=Wkae"}, {"'Wkae' is not a stage"}));
  EXPECT_TRUE(refuses("0,4,1\n", {.codes = "1=Wake,1=REM"}, {"twice"}));
  EXPECT_TRUE(refuses("-4,4,W\n", {}, {"a.tsv:2", "-4"}));
  EXPECT_TRUE(refuses("0,4,W\n4e8,4,W\n", {}, {"a.tsv:3", "epochs"}));
  EXPECT_TRUE(refuses("", {}, {"no rows"}));
}

TEST_F(Events, OtherEventsArePassedOverButAnUnknownStageIsNot) {
  const auto mixed = [&](const std::string& rows) {
    return read_hypnogram(folder.write("b.csv", "onset,duration,trial_type\n" + rows), {4});
  };
  const Hypnogram hypnogram = mixed(
      "0,8,W\n0,600,lights\n3,1,puff\n5,1,Artifact\n6,1,n/a\n8,4,Artifact\n12,4,R\n16,1,puff\n");
  EXPECT_EQ(hypnogram.stages, (Stages{kWake, kWake, kArtifact, kRem}));
  EXPECT_EQ(hypnogram.flagged, (std::vector{false, true, false, false}));
  EXPECT_TRUE(mentions(log.text(), {"'lights', 'puff'"}));
  EXPECT_FALSE(mentions(log.text(), {"warning"}));
  EXPECT_TRUE(refused([&] { mixed("0,8,W\n8,4,Doze\n12,4,R\n"); }, {"b.csv:3", "'Doze'"}));
  EXPECT_EQ(mixed("0,4,W\n50,4,feeding\nn/a,4,R\n").stages, Stages{kWake});
  EXPECT_TRUE(
      mentions(log.text(), {"no known stage: 'feeding'", "b.csv:4: this stage has no onset"}));
}

TEST_F(Events, AStageWithoutADurationLastsUntilTheNextOrOneEpoch) {
  EXPECT_EQ(read("0,n/a,W\n8,n/a,Artifact\n12,n/a,R\n20,n/a,W\n", {4}).stages,
            (Stages{kWake, kWake, kArtifact, kRem, kRem, kWake}));
  EXPECT_EQ(read("0,4,W\n8,n/a,N\n16,4,R\n").stages,
            (Stages{kWake, kUnscored, kNrem, kNrem, kRem}));
  EXPECT_EQ(read("0,0,W\n5,0,W\n10,0,W\n20,0,W\n").stages,
            (Stages{kWake, kWake, kWake, kUnscored, kWake}));
  EXPECT_TRUE(refuses("0,n/a,W\n0,n/a,R\n8,n/a,W\n", {}, {"REM", "Wake"}));
}

TEST_F(Events, OfACroppedRecordingAreCutAtBothEnds) {
  EXPECT_EQ(read_labels_for(write("-30,10,R\n-20,24,W\n4,400,N\n"), {4}, 3, "m1").stages,
            (Stages{kWake, kNrem, kNrem}));
  EXPECT_TRUE(mentions(log.text(), {"30 s before the recording", "98 after it ends"}));
}

TEST_F(Events, WarnsOfAnEmptyStageColumn) {
  EXPECT_EQ(read("0,4,\n4,4,n/a\n").stages, Stages(2, kUnscored));
  EXPECT_TRUE(mentions(log.text(), {"no epoch has a stage"}));
}

TEST_F(Events, CodesMapDigitsAndNames) {
  const std::string rows = "0,4,1.0\n4,4,2\n8,4,doze\n";
  EXPECT_EQ(read(rows, {.codes = "accusleep, Doze=NREM"}).stages, (Stages{kRem, kWake, kNrem}));
  EXPECT_EQ(read(rows, {.codes = "mssv,doze=Drowsy"}).stages,
            (Stages{kWake, kNrem, Stage("Drowsy")}));
  EXPECT_EQ(read("0,4,131\n", {.codes = "sirenia"}).flagged, std::vector{true});
}

TEST_F(Events, DigitsFollowTheNearestSidecarThatApplies) {
  const Path path = write("0,4,1\n", "sub-1/eeg/sub-1_task-sleep_events.tsv");
  folder.write("task-other_events.json", R"({"stage": {"Levels": {"1": "NREM"}}})");
  EXPECT_TRUE(refused([&] { read_hypnogram(path, {}); }, {"--codes"}));
  folder.write("task-sleep_events.json", R"({"stage": {"Levels": {"1": "Wake"}}})");
  folder.write("sub-1/eeg/sub-1_task-sleep_events.json", R"({"onset": {"Units": "s"}})");
  EXPECT_EQ(read_hypnogram(path, {}).stages, Stages{kWake});
  folder.write("sub-1/sub-1_events.json",
               R"({"stage": {"Levels": {"1": {"Description": "REM"}}}})");
  EXPECT_EQ(read_hypnogram(path, {}).stages, Stages{kRem});
  EXPECT_EQ(read_hypnogram(path, {.codes = "1=NREM"}).stages, Stages{kNrem});
  EXPECT_TRUE(mentions(log.text(), {"warning", "stands for REM"}));
}

TEST_F(Events, MayCoverPartOfARecordingButNotMore) {
  const Path path = write("4,12,W\n");
  EXPECT_EQ(read_labels_for(path, {.epoch_seconds = 4}, 100, "m1").stages[4], kUnscored);
  EXPECT_EQ(read_labels_for(path, {.epoch_seconds = 4}, 3, "m1").epochs(), 3);
  EXPECT_TRUE(refused([&] { read_labels_for(path, {.epoch_seconds = 4}, 2, "m1"); },
                      {"4 epochs", "m1 has 2"}));
}

TEST_F(Events, EveryColumnReadsBack) {
  Hypnogram hypnogram = {2.5,
                         {Stage("Cataplexy"), kUnscored},
                         {true, false},
                         {true, false},
                         {"", "flat EEG"},
                         {0.75, NAN},
                         {kWake, Stage("Cataplexy")},
                         Matrix(2, 2, NAN)};
  hypnogram.probabilities(0, 0) = 0.25;
  hypnogram.probabilities(0, 1) = 0.75;
  const std::string text = format_events(hypnogram);
  EXPECT_EQ(text,
            "onset\tduration\tstage\tconfidence\tp_Wake\tp_Cataplexy\tsource\tflagged\treason\n"
            "0\t2.5\tCataplexy\t0.750000\t0.250000\t0.750000\tmanual\ttrue\tn/a\n"
            "2.5\t2.5\tUnscored\tn/a\tn/a\tn/a\tmodel\tfalse\tflat EEG\n");
  EXPECT_EQ(format_events(read_hypnogram(folder.write("a.tsv", text), {})), text);
}

TEST_F(Events, AModelsOutputIsNoPersonsLabels) {
  const Path path = folder.write("a.csv", "onset,duration,stage,confidence,p_Wake\n0,4,W,1,1\n");
  EXPECT_EQ(read_hypnogram(path, {}).stages, Stages{kWake});
  EXPECT_EQ(trusted_stages(read_hypnogram(path, {})), Stages{kUnscored});
  EXPECT_TRUE(refused([&] { read_labels_for(path, {4}, 1, "m1"); },
                      {"model's output", "dormouse review", "remove those columns"}));
  folder.write("a.csv", "onset,duration,stage,source\n0,4,W,model\n");
  read_labels_for(path, {4}, 1, "m1");
  EXPECT_TRUE(mentions(log.text(), {"warning", "no manual row"}));
}

TEST_F(Events, SourcesAreWholeWordsAndManualRowsWinARebinning) {
  const Path path = folder.write(
      "a.csv",
      "onset,duration,stage,source\n0,2,N,auto\n2,2,N,Monica\n4,2,N,Automatic\n6,2,W,manual\n"
      "8,2,R,predicted\n10,2,W,model_v2\n");
  EXPECT_EQ(read_hypnogram(path, {}).manual, (std::vector{false, true, false, true, false, false}));
  const Hypnogram rebinned = read_hypnogram(path, {4});
  EXPECT_EQ(rebinned.stages, (Stages{kNrem, kWake, kRem}));
  EXPECT_EQ(rebinned.manual, (std::vector{true, true, false}));
}

TEST_F(Events, OnsetsNeitherDriftNorShowRounding) {
  const std::string text = format_events({2.2, Stages(40'000, kWake)});
  EXPECT_TRUE(mentions(text, {"\n6.6\t2.2\t", "\n87997.8\t2.2\t"}));
  for (const double seconds : {2.2, 10.0 / 3, 4.00032}) {
    const Path path = folder.write("a.tsv", format_events({seconds, Stages(40'000, kWake)}));
    const Hypnogram back = read_hypnogram(path, {});
    EXPECT_NEAR(back.epoch_seconds, seconds, 1e-11);
    EXPECT_EQ(back.epochs(), 40'000);
  }
}

using RealEvents = test::RealData;

TEST_F(RealEvents, CountsEveryRowOfAPublicDataset) {
  std::map<std::string, Index> counts;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(data("mssv-hypnograms"))) {
    if (!entry.path().string().ends_with("_events.tsv")) continue;
    const Hypnogram hypnogram = read_hypnogram(entry.path(), {});
    ASSERT_EQ(hypnogram.epoch_seconds, 4) << entry.path();
    for (const Bout& bout : bouts_of(hypnogram.stages))
      counts[hypnogram.stages[bout.first].name()] += bout.length;
  }
  EXPECT_EQ(counts,
            (std::map<std::string, Index>{
                {"Wake", 991'598}, {"NREM", 808'739}, {"REM", 114'958}, {"Artifact", 31'664}}));
}

}  // namespace
}  // namespace dormouse
