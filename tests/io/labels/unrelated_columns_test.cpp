// Columns that look like times, but are not those of the epochs; and rows changed in a spreadsheet.
#include "io/labels/hypnogram_file.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(UnrelatedColumns, DoNotPlaceTheRows) {
  const test::TemporaryFolder folder;
  const test::CapturedLog log;
  std::string scored_at = "Stage,scored_at\n";
  std::string bout_time = "Stage,Bout time\n";
  std::vector<Stage> expected;
  for (int i = 0; i < 60; ++i) {
    const std::string stage = expected.emplace_back(i / 20 == 1 ? kNrem : kWake).name();
    const int second = 3 * i + i / 7 * 6;
    scored_at += fmt::format("{},2025-03-13 15:{:02}:{:02}\n", stage, second / 60, second % 60);
    bout_time += fmt::format("{},{}\n", stage, 4 * (i % 20));
  }
  for (const std::string& text : {scored_at, bout_time}) {
    const LabelFile file = read_label_file(folder.write("a.csv", text), {.epoch_seconds = 4});
    EXPECT_EQ(file.hypnogram.stages, expected);
    EXPECT_FALSE(file.start);
  }
}

TEST(EditedRows, AStageChangedInASpreadsheetIsManual) {
  const test::TemporaryFolder folder;
  const Path path = folder.write("a.tsv",
                                 "onset\tduration\tstage\tconfidence\tp_Wake\tp_NREM\n"
                                 "0\t4\tWake\t0.9\t0.9\t0.1\n"
                                 "4\t4\tWake\t0.2\t0.2\t0.8\n"  // The minimum bout overruled it.
                                 "8\t4\tNREM\t0.9\t0.9\t0.1\n"
                                 "12\t4\tArtifact\t0.7\t0.3\t0.7\n"
                                 "16\t4\tNREM\tn/a\tn/a\tn/a\n");
  EXPECT_EQ(manual_stages(read_hypnogram(path, {})),
            (Stages{kUnscored, kUnscored, kNrem, kArtifact, kNrem}));
}

}  // namespace
}  // namespace dormouse
