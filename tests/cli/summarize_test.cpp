#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "io/edf/writer.h"
#include "program.h"

namespace dormouse {
namespace {

const std::string kHeader = "onset\tduration\tstage\n";

class RealHypnograms : public test::RealData {};

TEST_F(RealHypnograms, SummarizeGivesThePublishedCounts) {
  const test::Program program;
  const auto files = program
                         .succeed("summarize --json '" + data("mssv-hypnograms").string() +
                                  "'/sub-*/eeg/*_events.tsv")
                         .json();
  ASSERT_EQ(files.size(), 148);
  const std::vector<std::tuple<const char*, int, int>> expected = {{"Wake", 991598, 1131},
                                                                   {"NREM", 808739, 1620},
                                                                   {"REM", 114958, 329},
                                                                   {"Artifact", 31664, 1838}};
  for (const auto& [stage, all_epochs, first_bouts] : expected) {
    int epochs = 0;
    for (const auto& file : files) epochs += file["stages"][stage]["epochs"].get<int>();
    EXPECT_EQ(epochs, all_epochs) << stage;
    EXPECT_EQ(files[0]["stages"][stage]["bouts"], first_bouts) << stage;
  }
}

TEST(Summarize, SplitsByHourAndLightAndKeepsNamesAsText) {
  const test::Program program;
  program.folder.write("=a.tsv", kHeader + "0\t3000\tWake\n3000\t4000\tNREM\n7000\t200\tREM\n");
  const std::string command = "summarize =a.tsv --epoch 10 --lights 07:00-19:00";
  EXPECT_TRUE(program.refuses(command, {"--start"}));
  const auto file = program.succeed(command + " --start 18:30 --json").json()[0];
  EXPECT_EQ(file["stages"]["NREM"]["mean_bout_seconds"], 4000);
  EXPECT_EQ(file["hours"][1]["clock"], "19:30:00");
  EXPECT_EQ(file["hours"][1]["stages"]["NREM"]["seconds"], 3400);
  EXPECT_EQ(file["light_periods"][1]["period"], "dark");
  EXPECT_EQ(file["light_periods"][1]["stages"]["Wake"]["seconds"], 1200);
  EXPECT_TRUE(test::mentions(program.succeed(command + " --start 18:30 --csv --hourly").out,
                             {"'=a.tsv,hour 2,3600,REM,20,200,"}));
}

TEST(Summarize, MeanSpectraHoldThePowerOfEachStagesSine) {
  const test::Program program;
  std::vector<float> eeg(80 * 128);
  for (std::size_t i = 0; i < eeg.size(); ++i) {
    const double seconds = static_cast<double>(i) / 128;
    const auto [hz, amplitude] = seconds < 40 ? std::pair(2, 100) : std::pair(7, 40);
    eeg[i] = static_cast<float>(30 + amplitude * std::sin(2 * std::numbers::pi * hz * seconds));
  }
  write_edf(program.folder / "a.edf",
            {{memory_channel({.name = "EEG", .rate = 128, .unit = "uV"}, eeg), 200}}, {});
  program.folder.write("a.tsv", kHeader + "0\t40\tNREM\n40\t40\tREM\n");
  const auto spectra =
      program.succeed("summarize a.tsv --epoch 4 --recording a.edf --spectra s.csv --json")
          .json()[0]["spectra"];
  for (const auto& [stage, hz, amplitude] :
       {std::tuple("NREM", 2, 100), std::tuple("REM", 7, 40)}) {
    const std::vector<double> density = spectra["stages"][stage]["density"];
    EXPECT_EQ(spectra["frequencies_hz"][std::ranges::max_element(density) - density.begin()], hz);
    EXPECT_NEAR(std::accumulate(density.begin(), density.end(), 0.0) / 4,
                amplitude * amplitude / 2.0, 2);
  }
  EXPECT_EQ(test::rows_of(program.read("s.csv")).size(), 1 + 2 * 257);
}

TEST(Compare, AThirdHypnogramSeparatesSharedFromUniqueErrors) {
  const test::Program program;
  program.folder.write("true.tsv", kHeader + "0\t20\tWake\n20\t20\tNREM\n");
  program.folder.write("a.tsv", kHeader + "0\t28\tWake\n28\t12\tNREM\n");
  program.folder.write("b.tsv", kHeader + "0\t24\tWake\n24\t16\tNREM\n");
  const auto result = program.succeed("compare true.tsv a.tsv b.tsv --epoch 4 --json").json();
  EXPECT_EQ(result["errors"].dump(),
            R"({"epochs":10,"only_first":1,"only_second":0,"shared":1,"shared_rate":0.1,)"
            R"("unique_share":0.5})");
  EXPECT_EQ(result["boundaries"]["at"]["error_rate"], 0.5);
  EXPECT_EQ(result["boundaries"]["away"]["error_rate"], 0.125);
}

}  // namespace
}  // namespace dormouse
