// The label formats of other programs, read and written.
#include <algorithm>

#include "core/format.h"
#include "core/random.h"
#include "io/labels/hypnogram_file.h"
#include "io/labels/hypnogram_output.h"
#include "io/labels/review_edits.h"
#include "placed_labels.h"
#include "samples/samples.h"
#include "samples/savings.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::annotation;
using test::mentions;
using test::refused;

const Stages kSampleStages = {kWake, kWake, kNrem, kNrem, kRem, kWake};

class Labels : public testing::Test {
 protected:
  Path write(const std::string& text) { return folder.write(fmt::format("é {}", ++files), text); }
  LabelFile read(const std::string& text, const LabelOptions& options = {.label_seconds = 4}) {
    return read_label_file(write(text), options);
  }
  Stages stages(const std::string& text, const LabelOptions& options = {.label_seconds = 4}) {
    return read(text, options).hypnogram.stages;
  }
  testing::AssertionResult refuses(const std::string& text, const std::vector<std::string>& parts) {
    return refused([&] { read(text); }, parts);
  }
  static std::string annotated(const std::vector<std::string>& entries) {
    return test::Edf{
        .variant = "EDF+C", .onsets = {0, 4, 8}, .record_seconds = 4, .annotations = entries}
        .bytes();
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
  int files = 0;
};

TEST_F(Labels, EachFormatIsRecognisedHoweverItWasSaved) {
  for (const test::LabelSample& sample : test::label_samples()) {
    const LabelOptions options = {.epoch_seconds =
                                      sample.epoch_seconds > 0 ? std::nullopt : std::optional(2.5)};
    for (const auto& [saving, bytes] : test::savings_of(sample.text)) {
      SCOPED_TRACE(sample.format + ", " + saving);
      const LabelFile file = read(bytes, options);
      EXPECT_EQ(file.format, sample.format);
      EXPECT_EQ(file.hypnogram.stages, kSampleStages);
      EXPECT_EQ(file.hypnogram.epoch_seconds, options.epoch_seconds.value_or(sample.epoch_seconds));
      Stages trusted = kSampleStages;
      if (sample.flags_the_fourth) trusted[3] = kUnscored;
      EXPECT_EQ(trusted_stages(file.hypnogram), trusted);
    }
    if (sample.epoch_seconds == 0) {
      EXPECT_TRUE(refused([&] { read(sample.text, {}); }, {"--epoch"}));
    }
  }
}

TEST_F(Labels, TitlesUnitsAndRemarksAreNotLabels) {
  for (const char* text :
       {"Sleep stage export\nW\nNR\n", "Report\n\"\"\nW\nNon\u00A0REM\n", "W,checked\nNR,checked\n",
        "Brain State,Confidence Score\n,-\n2,1\n3,1\n",
        "onset,duration,stage\ns,s,\n0,4,W\n4,4,NR\n", "x,W\n1,NR\n"}) {
    EXPECT_EQ(stages(text), (Stages{kWake, kNrem})) << text;
  }
  EXPECT_TRUE(refuses("stage\nS\nW\n", {"'S'"}));
  EXPECT_EQ(stages("epoch,stage\n1,\n2,\n"), Stages(2, kUnscored));
  EXPECT_TRUE(mentions(log.text(), {"no epoch has a stage"}));
}

TEST_F(Labels, ACutOffLastLineIsLeftOut) {
  const std::string sirenia = test::label_samples()[2].text;
  for (const std::size_t cut : {2, 5, 6, 12, 40}) {
    EXPECT_EQ(stages(sirenia.substr(0, sirenia.size() - cut)),
              Stages(kSampleStages.begin(), kSampleStages.end() - 1));
  }
  for (const char* text : {"W\nNREM\nNRE", "onset,duration,stage\n0,4,W\n4,4,N\n8,",
                           "*Duration_sec\t12\nW\t4\nNR\t8\nREM\t1"}) {
    EXPECT_EQ(stages(text), (Stages{kWake, kNrem})) << text;
  }
  EXPECT_TRUE(mentions(log.text(), {":7: the last line is cut off", "states a duration of 12 s"}));
}

TEST_F(Labels, DigitsAndUnknownNamesAreNeverGuessed) {
  EXPECT_TRUE(refuses("1\n2\n3\n", {"'1', '2', '3'", "--codes"}));
  EXPECT_TRUE(refuses("0,1\n1,2\n", {"'1', '2'", "--codes"}));
  EXPECT_EQ(stages("1\n2.0\n3\n", {.epoch_seconds = 4, .codes = "accusleep"}),
            (Stages{kRem, kWake, kNrem}));
  EXPECT_TRUE(refuses("Doze\nW\nQ\nW\n", {":1", "'Doze', 'Q'", "--codes 'Doze=Wake'"}));
  EXPECT_TRUE(refuses("W\nW\nDoze", {"'Doze'"}));
  EXPECT_EQ(stages("Doze\nW\n", {.epoch_seconds = 4, .codes = "doze=NREM"}),
            (Stages{kNrem, kWake}));
}

TEST_F(Labels, OtherProgramsNameAndNumberStagesInTheirOwnWays) {
  EXPECT_EQ(stages("# animal 7\nUnknown\nWAKE\nUNS\nART\n"),
            (Stages{kUnscored, kWake, kUnscored, kArtifact}));
  EXPECT_EQ(stages("-2\n2\n4\n", {.epoch_seconds = 4, .codes = "yasa"}),
            (Stages{kUnscored, kNrem, kRem}));
  EXPECT_TRUE(refuses("brain_state\n2\n4\n", {"'4'", "4=Cataplexy"}));
  EXPECT_EQ(stages("brain_state\n2\n4\n", {.epoch_seconds = 4, .codes = "4=Drowsy"}),
            (Stages{kWake, Stage("Drowsy")}));

  folder.write("night_description.txt", "time 5.0\nW 5\nN4 0\nREM 4\nNde -1\n");
  const Hypnogram described = read_hypnogram(folder.write("night.txt", "5\n0\n4\n-1\n"), {});
  EXPECT_EQ(described.stages, (Stages{kWake, kNrem, kRem, kUnscored}));
  EXPECT_EQ(described.epoch_seconds, 5);
  EXPECT_TRUE(refuses("time_base 0\nepoch_list\n0\n", {"time_base"}));
}

TEST_F(Labels, VisbrainsEndsAreRoundedOnlyWhereTheyAreASampleEarly) {
  // Single precision keeps 1/64 s after two days.
  const LabelFile late =
      read("*Duration_sec\t172812\nWake\t3.99\nN2\t172803.984375\nREM\t172811.984375\n");
  EXPECT_EQ(late.hypnogram.epoch_seconds, 4);
  EXPECT_EQ(bouts_with(late.hypnogram.stages, kRem), (std::vector<Bout>{{43'201, 2}}));
  EXPECT_EQ(read("*Duration_sec\t9.9\nWake\t3.3\nN2\t9.9\n").hypnogram.epoch_seconds, 3.3);
  // A remark of ours no longer holds once its row has been scored.
  EXPECT_EQ(stages("*Duration_sec\t8\n*dormouse_Art_until_8\tUnscored\nArt\t4\nREM\t8\n"),
            (Stages{kArtifact, kRem}));
}

TEST_F(Labels, BoutsAreNotTakenForEpochs) {
  EXPECT_TRUE(refuses("start,end,stage\n0,8,W\n8,40,NR\n40,44,R\n44,100,W\n", {"bouts"}));
  EXPECT_TRUE(refuses("stage,duration\nW,8\nNR,32\n", {"'duration'", "bouts"}));
  EXPECT_TRUE(refuses("0,W\n8,NR\n40,R\n44,W\n", {"bouts"}));
  EXPECT_TRUE(refuses("0,4,W\n4,4,NR\n", {"no known format"}));
  for (const char* text :
       {"Stage,Dur (s)\nW,120\nNR,400\n", "Episode,Stage,Count\n1,W,120\n2,NR,400\n3,R,60\n",
        "No.,Stage,Epochs\n1,W,120\n2,NR,400\n3,R,60\n",
        "Time,Stage\n07:00,W\n07:12,NR\n07:20,NR\n07:22,W\n",
        "Time,Stage\n07:00,W\n07:02,NR\n07:05,R\n", "Time,Stage\n07:00:00,W\n07:12:00,NR\n"}) {
    EXPECT_TRUE(refuses(text, {"bouts", "onset, duration and stage"})) << text;
  }
  for (const char* text : {"Time,Stage\n07:00,W\n07:00,W\n07:00,NR\n07:01,NR\n",
                           "Time,Stage\n00:00,W\n00:04,W\n00:08,NR\n00:12,NR\n",
                           "Stage,Count\nW,7\nW,3\nNR,0\nNR,1\n"}) {
    EXPECT_EQ(stages(text), (Stages{kWake, kWake, kNrem, kNrem})) << text;
  }
}

TEST_F(Labels, TimesInSecondsAreOnsets) {
  Stages late(100, kUnscored);
  late.insert(late.end(), {kWake, kRem});
  for (const char* text :
       {"time,stage\n400,W\n404,R\n", "400,W\n404,R\n", "epoch,time,stage\n1,400,W\n2,404,R\n"}) {
    EXPECT_EQ(stages(text), late) << text;
  }
  EXPECT_EQ(stages("epoch,time,stage\n1,4,W\n2,8,R\n"), (Stages{kWake, kRem}));
  EXPECT_EQ(stages("timestamp,stage\n1700000000,W\n1700000004,R\n"), (Stages{kWake, kRem}));
  EXPECT_TRUE(mentions(log.text(), {"400 s into the recording", "start at 1700000000"}));
}

TEST_F(Labels, SeveralScorersInASireniaTableAreListed) {
  const std::string text = "Time from Start\tkim_0_Numeric\tlee_0_Numeric\n0\t1\t2\n10\t1\t2\n";
  EXPECT_EQ(stages(text, {.stage_column = "lee_0_Numeric"}), Stages(2, kNrem));
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(stages(text), Stages(2, kWake));
  EXPECT_TRUE(mentions(log.text(), {"warning", "kim_0_Numeric, lee_0_Numeric", "--columns"}));
}

TEST_F(Labels, EditsFromAReviewArePointedOut) {
  const Path path = folder.write("a.txt", "W\nW\n");
  folder.write("a.txt.review.tsv", "onset\tduration\tstage\n0\t8\tREM\n");
  read_unedited_labels(path, {4});
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(read_hypnogram(path, {4}).stages, Stages(2, kWake));
  EXPECT_TRUE(mentions(log.text(), {"warning", "a.txt.review.tsv"}));
}

TEST_F(Labels, LaterLabelsAreAlignedByClockTimeWhereThatIsSafe) {
  const Path path = write("time,stage\n00:00:04,W\n00:00:08,R\n");
  const auto laid = [&](Index epochs, double start) {
    return read_labels_for(path, {4}, epochs, "m1", Moment{start}).stages;
  };
  EXPECT_EQ(laid(5, 86'396), (Stages{kUnscored, kUnscored, kWake, kRem, kUnscored}));
  EXPECT_TRUE(mentions(log.text(), {"8 s apart", "are aligned"}));
  EXPECT_EQ(laid(21'600, 7 * 3600).at(17 * 900 + 1), kWake);
  EXPECT_EQ(laid(43'200, 7 * 3600).at(0), kWake);  // on either day
  EXPECT_EQ(laid(5, 0).at(0), kWake);
  EXPECT_TRUE(mentions(log.text(), {"NOT aligned"}));
}

TEST_F(Labels, RowsArePlacedByTheirNumbersOrTimes) {
  const Stages with_gap = {kWake, kWake, kNrem, kUnscored, kRem};
  EXPECT_EQ(stages("epoch,stage\n5,R\n1,W\n2,W\n3,NR\n"), with_gap);
  const LabelFile timed = read("time,stage\n7:00:00,W\n7:00:10,W\n7:00:20,NR\n7:00:40,R\n");
  EXPECT_EQ(timed.hypnogram.stages, with_gap);
  EXPECT_EQ(clock_seconds_of(timed.start), 7 * 3600);
  EXPECT_TRUE(mentions(log.text(), {"epochs are missing"}));
  EXPECT_TRUE(refuses("epoch,stage\n1,W\n2,W\n2,R\n", {":4", "repeats", "line 3"}));
  EXPECT_EQ(stages("W\n\nR\n"), (Stages{kWake, kRem}));
  EXPECT_TRUE(mentions(log.text(), {":3: the blank line"}));

  std::string whole_seconds = "Time,Stage\n";
  for (int i = 0; i < 20; ++i) whole_seconds += fmt::format("9:00:{:02},W\n", i * 5 / 2);
  EXPECT_EQ(read(whole_seconds).hypnogram.epoch_seconds, 2.5);
}

TEST_F(Labels, AColumnCanBeChosen) {
  EXPECT_EQ(stages("0,w,r\n1,w,a\n", {.stage_column = "#3"}), (Stages{kRem, kUnscored}));
  EXPECT_EQ(stages("Kim,Lee\nW,R\n", {.epoch_seconds = 4, .stage_column = "lee"}), Stages{kRem});
}

TEST_F(Labels, OtherEpochLengthsAreRebinnedWithANote) {
  const Path path = write("W\nW\nR\nNR\nR\nNR\n");
  EXPECT_EQ(read_labels_for(path, {.epoch_seconds = 6, .label_seconds = 2}, 2, "m1").stages,
            (Stages{kWake, kNrem}));
  EXPECT_TRUE(mentions(log.text(), {"labels of 2 s are rebinned by majority to epochs of 6 s"}));
  const LabelOptions finer = {.epoch_seconds = 2.5, .label_seconds = 10};
  const Hypnogram one_short = read_labels_for(path, finer, 28, "m1");
  EXPECT_EQ(Stages(&one_short.stages[7], &one_short.stages[9]), (Stages{kWake, kRem}));
  EXPECT_EQ(one_short.stages[24], kUnscored);
  EXPECT_TRUE(refused([&] { read_labels_for(path, finer, 48, "m1"); },
                      {"(60 s)", "(120 s)", "lasted 20 s", "2 times"}));
}

TEST_F(Labels, AnotherStartThanTheRecordingsIsPointedOut) {
  const Path path = write(test::label_samples()[3].text);
  read_labels_for(path, {.epoch_seconds = 5}, 6, "m1", Moment{8 * 3600});
  EXPECT_EQ(log.text(), "");
  read_labels_for(path, {.epoch_seconds = 5}, 6, "m1", Moment{7 * 3600});
  EXPECT_TRUE(mentions(log.text(), {"start at 08:00:00", "m1 at 07:00:00"}));
}

TEST_F(Labels, AnnotationsInARecordingOrAlone) {
  const std::vector<std::string> entries = {
      annotation(0, 4, "Sleep stage W"),  annotation(1, 30, "lumi\xE8re \xFF"),
      annotation(4, 8, "Sleep stage 2"),  annotation(9, 1, "Artifact"),
      annotation(12, 4, "Movement time"), annotation(16, 4, "Sleep stage R")};
  const test::Edf alone{
      .signals = {}, .records = 1, .onsets = {0}, .record_seconds = 0, .annotations = entries};
  for (const std::string& bytes : {annotated(entries), alone.bytes()}) {
    const LabelFile file = read(bytes, {});
    EXPECT_EQ(file.hypnogram.stages, (Stages{kWake, kNrem, kNrem, kArtifact, kRem}));
    EXPECT_EQ(file.hypnogram.flagged, (std::vector{false, false, true, false, false}));
    EXPECT_EQ(clock_seconds_of(file.start), 7.5 * 3600);
  }
  EXPECT_TRUE(find_label_file(write(alone.bytes()), {}));
  EXPECT_FALSE(find_label_file(write(annotated(entries)), {}));
  EXPECT_EQ(stages(annotated({annotation(0, 0, "Wake"), annotation(4, 0, "NREM")})),
            (Stages{kWake, kNrem, kNrem}));
  EXPECT_TRUE(
      refuses(annotated({annotation(0, 4, "W"), annotation(4, 4, "\xE9veil")}), {"'éveil'"}));
  EXPECT_TRUE(refuses(annotated({annotation(0, 0, "start")}), {"no annotation", "--codes"}));
  EXPECT_EQ(stages(test::Edf{.signals = {{"Score", 1}}, .record_seconds = 10}.bytes()),
            (Stages{kArtifact, kWake, kNrem}));
}

TEST_F(Labels, EveryWrittenFormatReadsBack) {
  Random random(1);
  const Stages choices = {kWake, kNrem, kRem, kUnscored};
  for (const double seconds : {2.2, 4.0, 10.0}) {
    // Bouts of even lengths would hide the epoch length in a format that lists bouts.
    Hypnogram hypnogram = {seconds};
    for (Index bouts = seconds == 4 ? 1 : 100; bouts > 0; --bouts) {
      hypnogram.stages.insert(hypnogram.stages.end(), 2 + 2 * random.below(3),
                              choices[random.below(4)]);
    }
    for (const std::string& format : hypnogram_formats()) {
      write_hypnogram(folder / "out", hypnogram, format);
      const bool untimed = format.starts_with("accusleep");
      const Hypnogram back =
          read_hypnogram(folder / "out", {.label_seconds = untimed ? seconds : 7});
      EXPECT_EQ(back.stages, hypnogram.stages) << format;
      EXPECT_EQ(back.epoch_seconds, seconds) << format;
    }
  }
}

TEST_F(Labels, WhatAFormatCannotHoldIsNamed) {
  const Stage own("Cataplexy");
  const Hypnogram hypnogram = {
      4, {kPreRem, kArtifact, own, kNrem}, {}, {false, false, false, true}};
  for (const char* format : {"bids", "csv", "edf"}) {
    write_hypnogram(folder / "out", hypnogram, format);
    const Hypnogram back = read_hypnogram(folder / "out", {.own_stages = {own}});
    EXPECT_EQ(back.stages, hypnogram.stages) << format;
    EXPECT_EQ(back.flagged, hypnogram.flagged) << format;
  }
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(format_hypnogram(hypnogram, "accusleepy"), "brain_state\n-1\n-1\n-1\n3\n");
  EXPECT_EQ(format_hypnogram(hypnogram, "visbrain"),
            "*Duration_sec\t16\n*Datafile\tUnspecified\n*dormouse_N2_until_4\tPreREM\n"
            "*dormouse_Art_until_12\tCataplexy\nN2\t4\nArt\t8\nArt\t12\nN2\t16\n");
  EXPECT_EQ(stages(format_hypnogram(hypnogram, "visbrain"), {.own_stages = {own}}),
            hypnogram.stages);
  EXPECT_EQ(format_hypnogram(hypnogram, "somnotate"),
            "*Duration_sec\t16\n*Datafile\tUnspecified\nnon-REM\t4\nundefined\t8\nundefined\t12\n"
            "non-REM (artefact)\t16\n");
  EXPECT_TRUE(
      mentions(log.text(), {"no digit for PreREM, Artifact, Cataplexy", "Visbrain has no flags",
                            "Cataplexy as Art, PreREM as N2", "Artifact as undefined"}));
}

TEST_F(Labels, OurOwnFormatIsToldFromOthers) {
  EXPECT_TRUE(is_own_label_file(
      write(format_events({4, {kRem}, {true}, {true}, {"x"}, {1}, {kRem}, {1, 1}}))));
  for (const char* text :
       {"onset,duration,stage\n0,4,W\n", "onset\tduration\tstage\n0\t4\t1\n",
        "onset\tduration\tstage\tnote\n0\t4\tW\tx\n",
        "onset\tduration\tstage\n0\t8\tW\n2\t1\ttone\n", "onset\tduration\tstage\n-4\t8\tW\n",
        "onset\tduration\tstage\n0\t0\tlights\n", "W\n", ""}) {
    EXPECT_FALSE(is_own_label_file(write(text))) << text;
  }
  EXPECT_FALSE(is_own_label_file(folder / "absent"));
}

using RealLabels = test::RealData;

TEST_F(RealLabels, ReadsTheExportsOfSleepSignAndAccuSleePy) {
  const LabelFile sleepsign = read_label_file(data("exports/sleepsign_stages.txt"), {});
  EXPECT_EQ(sleepsign.hypnogram.stages, Stages(80, kWake));
  EXPECT_EQ(sleepsign.hypnogram.epoch_seconds, 10);
  EXPECT_EQ(std::ranges::count(sleepsign.hypnogram.flagged, true), 4);
  EXPECT_EQ(sleepsign.start, Moment{11 * 3600 + 11});
  EXPECT_EQ(sleepsign.possible_dates[DateOrder::DayFirst], (Date{2018, 12, 4}));

  const Hypnogram labels = read_hypnogram(data("exports/accusleepy_labels.csv"), {2.5});
  for (const auto& [stage, count] : {std::pair{kRem, 884}, {kWake, 1435}, {kNrem, 3441}}) {
    EXPECT_EQ(std::ranges::count(labels.stages, stage), count);
  }
  EXPECT_FLOAT_EQ(labels.confidence[0], 0.99385494);
}

}  // namespace
}  // namespace dormouse
