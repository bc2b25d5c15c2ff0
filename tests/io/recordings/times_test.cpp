// Recordings as text whose rows have times.
#include <algorithm>

#include "core/random.h"
#include "recordings/checks.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::Gap;
using test::holds;
using test::mentions;
using test::refused;

class RowsWithTimes : public testing::Test {
 protected:
  using TimeText = std::function<std::string(Index)>;

  /// Writes `count` rows less those in the `gaps`. The EEG counts the rows that are written.
  Path write(const std::string& header, Index count, const TimeText& time,
             const std::vector<Gap>& gaps = {}) {
    std::string text = header + ",EEG,EMG\n";
    written = 0;
    for (Index i = 0; i < count; ++i) {
      const auto covers = [&](Gap gap) { return i >= gap.first && i < gap.first + gap.second; };
      if (std::ranges::none_of(gaps, covers)) text += fmt::format("{},{},0\n", time(i), written++);
    }
    return folder.write("a.csv", text);
  }

  void expect_placed(const std::string& header, Index count, const TimeText& time, double rate,
                     const std::vector<Gap>& gaps, const ReadOptions& options = {}) {
    SCOPED_TRACE(header + ": " + time(1));
    const Path path = write(header, count, time, gaps);
    const RecordingFile file = open_recording_file(path, options);
    ASSERT_EQ(test::channel_names(file), (std::vector<std::string>{"EEG", "EMG"}));
    EXPECT_EQ(file.channels[0]->info().rate, rate);
    EXPECT_TRUE(holds(*file.channels[0], written, [](Index i) { return i; }, gaps));
    ASSERT_EQ(file.warnings.size(), gaps.empty() ? 0 : 1);
    if (!gaps.empty()) {
      EXPECT_EQ(file.warnings[0].code, "signal-gaps");
    }
  }

  /// Gives the clock time of sample `i` at 200 Hz, from 23:59:50.35 on.
  static std::string clock(Index i, bool with_fraction) {
    const Index ticks = i + 70 + 86'390 * 200;
    const std::string whole = format_clock_time(static_cast<Index>(ticks / 200));
    return with_fraction ? fmt::format("{}.{:03}", whole, ticks % 200 * 5) : whole;
  }
  static bool is_next_day(Index i) { return i + 70 >= 2000; }

  test::TemporaryFolder folder;
  test::CapturedLog log;
  Index written = 0;
};

TEST_F(RowsWithTimes, MissingRowsKeepTheirPlaceInAnyUnit) {
  const std::vector<Gap> gaps = {{3, 1}, {500, 2}, {1000, 4000}, {5990, 5}};
  expect_placed("time", 6000, [](Index i) { return fmt::format("{}", i / 256.0); }, 256, gaps);
  expect_placed(
      "Time (s)", 6000, [](Index i) { return fmt::format("{:.3f}", 1.7e9 + i / 100.0); }, 100,
      gaps);
  expect_placed("time_ms", 6000, [](Index i) { return fmt::format("{}", 4 * i); }, 250, gaps);
  expect_placed("timestamp", 6000, [](Index i) { return fmt::format("{}", 4000 * i); }, 250, gaps,
                {.rate = 250});
}

TEST_F(RowsWithTimes, RoundedAndJitteredTimesAreNoGaps) {
  for (const double rate : {256.0, 400.0, 900.0, 992.06, 2048.0}) {
    const auto rounded = [&](Index i) { return fmt::format("{:.3f}", i / rate); };
    expect_placed("time", 12'000, rounded, rate, {}, {.rate = rate});
  }
  Random random(1);
  const auto late = [&](Index i) {
    return fmt::format("{:.5f}", i / 500.0 + (i % 97 == 50 ? 0.01 * random.below(5) : 0));
  };
  expect_placed("time", 6000, late, 500, {{2000, 700}});
  const auto in_packets = [](Index i) {
    return fmt::format("{:.6f}", (i - i % 50) / 500.0 + i % 50 * 1e-6);
  };
  const Recording recording = open_recording(write("time", 60'000, in_packets), {.rate = 500});
  EXPECT_EQ(recording.eeg->info().samples, 60'000);
}

TEST_F(RowsWithTimes, ClockTimesGiveTheRateAndTheGapsPastMidnight) {
  for (const bool with_fraction : {true, false}) {
    const auto time = [&](Index i) { return clock(i, with_fraction); };
    const auto dated = [&](Index i) {
      return (is_next_day(i) ? "2025-04-01T" : "2025-03-31T") + time(i);
    };
    const auto apart = [&](Index i) {
      return (is_next_day(i) ? "04/04/2025," : "03/04/2025,") + time(i);
    };
    for (const std::vector<Gap>& gaps : {std::vector<Gap>{}, {{1500, 777}, {4000, 1300}}}) {
      expect_placed("Time", 7000, time, 200, gaps);
      expect_placed("", 7000, dated, 200, gaps);
      expect_placed("Date,Time", 7000, apart, 200, gaps);
    }
  }
}

TEST_F(RowsWithTimes, DatesShowAGapOfWholeDays) {
  const auto time = [](Index i) {
    return (i < 600 ? "2025-03-04 " : "2025-03-06 ") + clock(i, true);
  };
  EXPECT_EQ(open_recording(write("time", 1000, time), {}).duration_seconds(), 2 * 86'400 + 5);
}

TEST_F(RowsWithTimes, SireniasFourColumnsOfTimeAreNoChannels) {
  const auto time = [](Index i) {
    return fmt::format("03/0{}/2025,{},0,{:.6f}", is_next_day(i) ? 5 : 4, clock(i, false),
                       i / 200.0);
  };
  expect_placed("Date,Time,Time Stamp,Time from Start", 3000, time, 200, {{100, 3}});
  EXPECT_EQ(test::start_text(open_recording(folder / "a.csv", {}).start), "2025-03-04 23:59:50");
}

TEST_F(RowsWithTimes, TimesThatFitNoOneRateAreRefusedOrWarnedOf) {
  const auto refuses = [&](const TimeText& time, const std::vector<std::string>& parts) {
    return refused([&] { open_recording(write("time", 9000, time), {}); }, parts);
  };
  EXPECT_TRUE(refuses([](Index i) { return fmt::format("{}", i % 5000 / 100.0); },
                      {"step back", "sample 5001"}));
  EXPECT_TRUE(
      refuses([](Index i) { return fmt::format("{}", (i + std::min<Index>(i, 6000)) / 200.0); },
              {"not evenly spaced"}));
  EXPECT_TRUE(
      refuses([](Index i) { return i == 70 ? "7 h" : clock(i, true); }, {"a.csv:72", "'7 h'"}));
  open_recording(write("time", 500, [](Index) { return "00:00.0"; }), {.rate = 100});
  EXPECT_TRUE(mentions(log.text(), {"irregular-times"}));
}

TEST_F(RowsWithTimes, ARowOfTotalsIsNoSample) {
  const std::string text = test::file_content(
      write("Date,time", 500, [](Index i) { return fmt::format("3/4/2025,{}", i / 100.0); }));
  EXPECT_EQ(open_recording(folder.write("a.csv", text + "Total,1247.5,9,0\n```\n"), {})
                .duration_seconds(),
            5);
  EXPECT_TRUE(mentions(log.text(), {"last 2 rows"}));
}

TEST_F(RowsWithTimes, OtherMeasurementsAreNotTakenForTimes) {
  const Path path = write("T (C),RR (ms)", 500,
                          [](Index i) { return fmt::format("37.{},{}", i % 7, 90 + i % 5); });
  EXPECT_EQ(open_recording_file(path, {.rate = 100}).channels.size(), 4);
}

}  // namespace
}  // namespace dormouse
