// Dates and times in label files, and where they put the labels on a recording.
#include <algorithm>
#include <ctime>

#include "core/diagnostics.h"
#include "core/format.h"
#include "io/edf/writer.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_file.h"
#include "placed_labels.h"
#include "samples/samples.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::refused;

/// Writes a time with the C library, `seconds` after an ISO date and time.
std::string written_time(const char* format, const char* from, Index seconds) {
  std::tm fields{};
  strptime(from, "%Y-%m-%dT%H:%M:%S", &fields);
  const std::time_t time = timegm(&fields) + seconds;
  std::string text(100, '\0');
  text.resize(std::strftime(text.data(), text.size(), format, gmtime_r(&time, &fields)));
  return text;
}

class Dates : public testing::Test {
 protected:
  static constexpr Index kDay = 8640;  // The epochs last 10 s.
  static constexpr const char* kIso = "%Y-%m-%d %H:%M:%S";

  /// Writes a row of NREM for each epoch in `runs`. A `#` in the format is the row's number.
  Path table(const std::string& header, const char* format, const char* start,
             const std::vector<Bout>& runs = {{0, 20}}) {
    std::string text = header + "\n";
    Index row = 0;
    for (const Bout& run : runs) {
      for (Index epoch = run.first; epoch < run.end(); ++epoch) {
        std::string cells = written_time(format, start, 10 * epoch);
        if (cells.starts_with('#')) cells.replace(0, 1, std::to_string(++row));
        text += cells + ",NREM\n";
      }
    }
    return folder.write(fmt::format("{}.csv", ++files), text);
  }
  Path sirenia(const char* format, const char* start, const std::vector<Bout>& runs = {{0, 20}}) {
    return table("Epoch #,Start Time,Score #", (std::string("#,") + format).c_str(), start, runs);
  }

  static std::vector<Bout> scored(const Hypnogram& labels) {
    return bouts_with(labels.stages, kNrem);
  }
  static std::vector<Bout> placed(const Path& labels, const char* start, Index epochs) {
    return scored(read_labels_for(labels, {10}, epochs, "m1", parse_moment(start)));
  }
  static std::string start_of(const Path& labels) {
    const auto start = read_label_file(labels, {10}).start;
    return start ? format_moment(*start) : "none";
  }
  /// Gives the codes of the warnings that `work` gives.
  static std::vector<std::string> codes_of(const std::function<void()>& work) {
    const DiagnosticScope scope;
    work();
    std::vector<std::string> codes;
    for (const Warning& warning : scope.warnings()) codes.push_back(warning.code);
    return codes;
  }

  using Bouts = std::vector<Bout>;
  using Codes = std::vector<std::string>;
  test::TemporaryFolder folder;
  test::CapturedLog log;
  int files = 0;
};

TEST_F(Dates, AreReadInEveryUsualSpelling) {
  for (const char* format :
       {kIso, "%Y-%m-%dT%H:%M:%S.000+02:00", "%Y/%m/%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p",
        "%d/%m/%Y %H:%M:%S", "%d.%m.%y %H:%M:%S", "%d-%b-%Y %H:%M:%S", "%a %b %d %H:%M:%S %Y",
        "%Y%m%d %H:%M:%S", "%H:%M:%S %m/%d/%y", "%Y年%m月%d日 %H:%M:%S"}) {
    const Path path = table("Time,Stage", format, "2023-08-21T19:30:10");
    EXPECT_EQ(start_of(path), "2023-08-21 19:30:10") << format;
    EXPECT_EQ(moment_in(written_time(format, "2023-08-21T19:30:10", 0)),
              parse_moment("2023-08-21T19:30:10"))
        << format;
  }
  EXPECT_EQ(start_of(table("Date,Time,Stage", "%d/%m/%Y,%H:%M:%S", "2023-08-21T19:30:10")),
            "2023-08-21 19:30:10");
  // These are the days that a spreadsheet and MATLAB count for 21 August 2023.
  for (const int day : {45'159, 739'119}) {
    const Path path = folder.write(
        "serial.csv",
        fmt::format("Time,Stage\n{0}.75,W\n{0}.7501157407,W\n{0}.7502314815,R\n", day));
    EXPECT_EQ(start_of(path), "2023-08-21 18:00:00");
  }
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(start_of(table("Time,Stage", kIso, "1970-01-01T00:00:00")), "none");
  EXPECT_EQ(start_of(table("Time,Stage", kIso, "2000-01-01T08:00:00")), "08:00:00");
  EXPECT_EQ(start_of(table("Time,Stage", kIso, "2023-08-21T00:00:00")), "2023-08-21 00:00:00");
  EXPECT_EQ(start_of(table("End time,Stage", kIso, "2023-08-21T08:00:10")), "2023-08-21 08:00:00");
}

TEST_F(Dates, DayAndMonthAreSettledByALaterRowTheFormatOrTheRecording) {
  const char* day_first = "%d/%m/%Y %H:%M:%S";
  EXPECT_EQ(start_of(table("Time,Stage", day_first, "2023-08-05T23:59:00")), "2023-08-05 23:59:00");
  EXPECT_EQ(start_of(sirenia(day_first, "2023-08-05T23:59:00")), "2023-08-05 23:59:00");
  EXPECT_EQ(start_of(sirenia("%m/%d/%Y %H:%M:%S", "2023-08-05T09:00:00")), "2023-08-05 09:00:00");
  const Path doubtful = table("Time,Stage", day_first, "2023-08-05T09:00:00");
  EXPECT_EQ(start_of(doubtful), "09:00:00");
  EXPECT_EQ(moment_in("05/08/2023 09:00:00"), Moment{9 * 3600});
  EXPECT_EQ(codes_of([&] {
              EXPECT_EQ(placed(doubtful, "2023-08-04T09:00", 2 * kDay), (Bouts{{kDay, 20}}));
              EXPECT_EQ(placed(doubtful, "2023-05-08T09:00", 2 * kDay), (Bouts{{0, 20}}));
            }),
            Codes{});
  EXPECT_TRUE(
      refused([&] { placed(doubtful, "2023-06-06T09:00", kDay); }, {"2023-05-08 or 2023-08-05"}));

  const Path unusual = sirenia(day_first, "2023-08-05T09:00:00");
  const Path gap = table("Time,Stage", day_first, "2023-08-05T09:00:00", {{0, 20}, {kDay, 20}});
  EXPECT_EQ(codes_of([&] {
              EXPECT_EQ(placed(unusual, "2023-08-04T09:00", 2 * kDay), (Bouts{{kDay, 20}}));
              placed(doubtful, "2023-05-01T09:00", 100 * kDay);
            }),
            Codes(2, "ambiguous-date"));
  EXPECT_EQ(codes_of([&] { EXPECT_EQ(start_of(gap), "2023-08-05 09:00:00"); }),
            (Codes{"ambiguous-date", "missing-rows"}));
}

TEST_F(Dates, PutLabelsOnTheirDayAndCutWhatLiesOutside) {
  const Path labels = table("Time,Stage", kIso, "2024-03-01T06:00:00");
  EXPECT_EQ(codes_of([&] {
              EXPECT_EQ(placed(labels, "2024-02-28T06:00", 3 * kDay), (Bouts{{2 * kDay, 20}}));
              EXPECT_EQ(placed(labels, "2024-03-01T00:00", kDay), (Bouts{{6 * 360, 20}}));
              EXPECT_EQ(placed(labels, "2024-03-01T06:00", 3 * kDay), (Bouts{{0, 20}}));
            }),
            Codes{});
  EXPECT_EQ(codes_of([&] {
              EXPECT_EQ(placed(labels, "2024-03-01T06:01", 100), (Bouts{{0, 14}}));
              EXPECT_EQ(placed(labels, "2024-03-01T05:59", 10), (Bouts{{6, 4}}));
              EXPECT_EQ(placed(labels, "2024-03-01T06:00", 10), (Bouts{{0, 10}}));
            }),
            Codes(3, "labels-outside-recording"));
  EXPECT_TRUE(refused([&] { placed(labels, "2024-03-02T06:00", 20); },
                      {"2024-03-01 06:00:00", "2024-03-02 06:00:00", "--start"}));
}

TEST_F(Dates, RowsThatAreNumberedFromAnEarlierFileLoseNothing) {
  const Path path = folder.write(
      "a.csv", "Epoch,Time,Stage\n360,2024-03-01 07:00:00,NR\n361,2024-03-01 07:00:10,NR\n");
  EXPECT_EQ(codes_of([&] { EXPECT_EQ(placed(path, "2024-03-01T07:00", 2), (Bouts{{0, 2}})); }),
            Codes{"assumed-first-epoch"});
}

TEST_F(Dates, ThatAreMissingOrPlaceholdersLeaveItToTheTimeOfDay) {
  const Path labels = table("Time,Stage", kIso, "2024-03-01T06:00:00");
  for (const auto& [start, epochs, where, codes] :
       std::vector<std::tuple<const char*, Index, Bout, Codes>>{
           {"06:00", 100, {0, 20}, {}},
           {"05:50", 100, {60, 20}, {"different-start"}},
           {"06:01", 5, {0, 5}, {"different-start", "labels-outside-recording"}},
           {"06:00", 2 * kDay, {0, 20}, {"assumed-day"}},
           {"2012-01-01T06:00", 20, {0, 20}, {"different-date"}},
           {"2024-03-01T00:00", 20, {0, 20}, {"different-start"}}}) {
    const DiagnosticScope scope;
    EXPECT_EQ(placed(labels, start, epochs), Bouts{where}) << start;
    Codes given;
    for (const Warning& warning : scope.warnings()) given.push_back(warning.code);
    EXPECT_EQ(given, codes) << start;
  }
}

TEST_F(Dates, GapsAreFoundUnderAnyHeading) {
  const Bouts runs = {{0, 14}, {17, 9}, {3 * kDay + 26, 5}};
  for (const auto& [header, format] : {std::pair{"Zeitpunkt,Stage", kIso},
                                       {"Day,Clock,Stage", "%m/%d/%Y,%H:%M:%S"},
                                       {"Epoch,When,Stage", "#,%d-%b-%Y %H:%M:%S"},
                                       {"Epoch #,Start Time,Score #", "#,%m/%d/%Y %H:%M:%S"}}) {
    const Path path = table(header, format, "2023-08-21T23:58:00", runs);
    EXPECT_EQ(scored(read_hypnogram(path, {})), runs) << header;
  }
  const Bouts near = {{0, 14}, {17, 9}};
  for (const auto& [header, format] :
       {std::pair{"ZT,Stage", "%H:%M:%S"}, {"min:s,Stage", "%M:%S"}}) {
    const Path path = table(header, format, "2023-08-21T02:59:00", near);
    EXPECT_EQ(scored(read_hypnogram(path, {10})), near) << header;
    EXPECT_EQ(start_of(path), "none");
  }
  std::string minutes = "t,Stage\n";
  for (int i = 0; i < 26; ++i)
    minutes += i < 14 || i >= 17 ? fmt::format("{:.3f},NR\n", i / 6.0) : "";
  EXPECT_EQ(scored(read_hypnogram(folder.write("t.csv", minutes), {10})), near);
  const Bouts evening = {{0, 14}, {5000, 9}};
  EXPECT_EQ(
      scored(read_hypnogram(table("Time,Stage", "%H:%M:%S", "2023-08-21T07:00:00", evening), {})),
      evening);
  const Path coarse =
      table("Time,Stage", "%m/%d/%Y %H:%M", "2023-08-21T07:00:00", {{0, 14}, {60, 9}});
  EXPECT_EQ(codes_of([&] { start_of(coarse); }), Codes{"irregular-times"});
}

TEST_F(Dates, APauseIsClosedIfTheRecordingHasNoneAndSummerTimeIsNoPause) {
  const Path paused = sirenia(kIso, "2023-08-21T07:00:00", {{0, 10}, {100, 10}});
  EXPECT_EQ(placed(paused, "2023-08-21T07:00", 110), (Bouts{{0, 10}, {100, 10}}));
  EXPECT_EQ(placed(paused, "2023-08-21T07:00", 20), (Bouts{{0, 20}}));
  EXPECT_EQ(placed(paused, "2023-08-21T07:00", 50), (Bouts{{0, 10}}));

  const Bouts forward = {{0, 6}, {366, 6}};
  for (const Path& path : {table("Time,Stage", kIso, "2024-03-31T01:59:00", forward),
                           sirenia(kIso, "2024-11-03T01:59:00", {{0, 6}, {-354, 6}})}) {
    EXPECT_EQ(codes_of([&] { EXPECT_EQ(scored(read_hypnogram(path, {})), (Bouts{{0, 12}})); }),
              Codes{"clock-change"});
  }
  EXPECT_EQ(scored(read_hypnogram(table("Time,Stage", kIso, "2024-03-30T01:59:00", forward), {})),
            forward);
}

TEST_F(Dates, OfBandTablesAndEdfFilesAreReadUnlessHidden) {
  const Path powers = folder.write(
      "p.csv", "Stamp,Delta,Theta\n14/02/2022 10:00:00,1,2\n14/02/2022 10:00:04,3,1\n");
  EXPECT_EQ(open_band_table(powers, {}, 4).start, parse_moment("2022-02-14T10:00"));

  for (const auto& [field, stamp, expected] :
       {std::tuple{"Startdate 14-FEB-2022 X X X", "14.02.2200.00.00", "2022-02-14T00:00"},
        {"Startdate X X X X", "01.01.8509.15.00", "09:15"},
        {"Startdate X X X X", "14.02.2200.00.00", ""},
        {"", "01.01.8500.00.00", ""},
        {"", "01.01.0000.00.00", ""}}) {
    const std::string bytes =
        test::Edf().bytes().replace(88, 96, fmt::format("{:80}{}", field, stamp));
    EXPECT_EQ(open_recording(folder.write("a.edf", bytes), {}).start, parse_moment(expected))
        << stamp;
  }
  write_edf(folder / "b.edf", {{memory_channel({"EEG", 1}, {0, 1}), 1}}, Moment());
  EXPECT_EQ(open_recording_file(folder / "b.edf", {}).start, Moment());
  const test::Edf scores{
      .signals = {{"Score", 1}}, .variant = "EDF+D", .onsets = {0, 10, 40}, .record_seconds = 10};
  EXPECT_EQ(read_hypnogram(folder.write("s.edf", scores.bytes()), {}).stages,
            (Stages{kArtifact, kWake, kUnscored, kUnscored, kNrem}));
}

}  // namespace
}  // namespace dormouse
