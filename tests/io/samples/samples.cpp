#include "samples/samples.h"

#include "core/format.h"

namespace dormouse::test {
namespace {

std::string annotation_bytes(const Edf& edf, int record) {
  std::string entries;
  for (const std::string& entry : edf.annotations) entries += entry + '\0';
  std::string text = fmt::format("+{}\x14\x14", edf.onsets[record]) + '\0';
  if (record == 0) text += entries;
  text.resize(16 + entries.size() / 2 * 2, '\0');
  return text;
}

}  // namespace

std::string Edf::header() const {
  using Signal = EdfSampleSignal;
  std::vector<Signal> all = signals;
  if (!onsets.empty()) {
    all.push_back({"EDF Annotations", static_cast<int>(annotation_bytes(*this, 0).size() / 2), ""});
  }
  std::string text =
      fmt::format("{:168}01.01.2007.30.00{:<8}{:44}{:8}{:<8}{:<4}", "0", 256 * (all.size() + 1),
                  variant, stated_records, record_seconds, all.size());
  const auto field = [&](std::size_t width, auto value_of) {
    for (const Signal& signal : all) {
      text += fmt::format("{}", value_of(signal)).append(width, ' ').substr(0, width);
    }
  };
  field(16, [](const Signal& s) { return s.label; });
  field(80, [](const Signal&) { return ""; });
  field(8, [](const Signal& s) { return s.unit; });
  field(8, [](const Signal& s) { return s.physical_min; });
  field(8, [](const Signal& s) { return s.physical_max; });
  field(8, [](const Signal&) { return -32768; });
  field(8, [](const Signal&) { return 32767; });
  field(80, [](const Signal&) { return ""; });
  field(8, [](const Signal& s) { return s.record_samples; });
  field(32, [](const Signal&) { return ""; });
  return text;
}

std::string Edf::bytes() const {
  std::string text = header();
  for (int record = 0; record < records; ++record) {
    for (Index s = 0; s < std::ssize(signals); ++s) {
      for (int i = 0; i < signals[s].record_samples; ++i) {
        const int value = digital(s, record * signals[s].record_samples + i);
        text += {static_cast<char>(value & 0xFF), static_cast<char>(value >> 8)};
      }
    }
    if (!onsets.empty()) text += annotation_bytes(*this, record);
  }
  return text;
}

std::string annotation(double onset, double duration, const std::string& text) {
  const std::string lasting = duration > 0 ? fmt::format("\x15{}", duration) : "";
  return fmt::format("+{}{}\x14{}\x14", onset, lasting, text);
}

std::string npy(const std::string& description, const std::string& data) {
  const std::string header = "{" + description + ", }\n";
  return std::string("\x93NUMPY\1") + '\0' + static_cast<char>(header.size()) + '\0' + header +
         data;
}

std::vector<LabelSample> label_samples() {
  return {
      {"BIDS events",
       "onset\tduration\tstage\n0\t8\tWake\n8\t4\tNREM\n12\t4\tSWS*\n16\t4\tPS\n20\t4\tW\n", 4,
       true},
      {"AccuSleePy", "brain_state,confidence_score\n2,0.5\n2,1\n3,1\n3,1\n1,1\n2,0.25\n"},
      {"Sirenia score list",
       "?Epoch #,Start Time,End Time,Score #, Score\n"
       "1,12/31/2024 23:59:40,12/31/2024 23:59:50,1,Wake\n"
       "2,12/31/2024 23:59:50,01/01/2025 00:00:00,1,Wake\n"
       "3,01/01/2025 00:00:00,01/01/2025 00:00:10,2,Non REM\n"
       "4,01/01/2025 00:00:10,01/01/2025 00:00:20,130,Non REM X\n"
       "5,01/01/2025 00:00:20,01/01/2025 00:00:30,3,REM\n"
       "6,01/01/2025 00:00:30,01/01/2025 00:00:40,1,Wake\n",
       10, true},
      {"Sirenia TSV",
       "Channels:\t1\nCount:\t6\nParameters:\t1\nNonRem\t2\n\n"
       "Date\tTime\tTime Stamp\tTime from Start\tkim_0_Numeric\n"
       "05/06/2025\t08:00:00\t0\t0.000000\t1.000000\n"
       "05/06/2025\t08:00:05\t0\t5.000000\t1.000000\t0\n"
       "05/06/2025\t08:00:10\t0\t10.000000\t2.000000\n"
       "05/06/2025\t08:00:15\t0\t15.000000\t1.30E+02\n"
       "05/06/2025\t08:00:20\t0\t20.000000\t3.000000\n"
       "05/06/2025\t08:00:25\t0\t25.000000\t1.000000\n",
       5, true},
      {"SleepSign",
       "File name,souris é.kcd\n\nTime,Epoch No.,Stage,FFT Delta_Power,\n,,,uV^2,\n"
       "13/05/2025 09:00:00,0,W,1.5,\n13/05/2025 09:00:10,1,RW,1.5,\n13/05/2025 "
       "09:00:20,2,NR,1.5,\n"
       "13/05/2025 09:00:30,3,NR*,1.5,\n13/05/2025 09:00:40,4,R,1.5,\n13/05/2025 "
       "09:00:50,5,W,1.5,\n",
       10, true},
      {"SleepSign",
       "First export\nEpochNo Stage Time\n1 R 5/6/2025 12:59:52 PM\n2 R 5/6/2025 12:59:56 PM\n\n"
       "Second export\nEpochNo Stage Time\n1 w 5/6/2025 12:59:52 PM\n2 W 5/6/2025 12:59:56 PM\n"
       "3 NR 5/6/2025 1:00:00 PM\n4 Na 5/6/2025 1:00:04 PM\n5 R 5/6/2025 1:00:08 PM\n"
       "6 W 5/6/2025 1:00:12 PM\n",
       4, true},
      {"Visbrain or Somnotate",
       "*Duration_sec\t24.0\n*Datafile\tUnspecified\nawake  \t4.0\nsleep movement\t8.0\n"
       "non-REM\t12.0\nnon-REM (artefact)\t16.0\nREM    \t20.0\nawake\t24.0\n",
       4, true},
      {"Visbrain or Somnotate", "*Duration_sec\t30\nWake\t10\nN1\t15\nN3\t20\nREM\t25\nWake\t30\n",
       5},
      {"Visbrain or Somnotate",
       "*Duration_sec\t24.0\n*Datafile\tm\nWake\t23.99\n*Duration_sec\t24.0\n*Datafile\tm\n"
       "Wake\t7.9921875\nN2\t15.9921875\nREM\t19.9921875\nWake\t23.9921875\n",
       4},
      {"Visbrain .hyp",
       "time_base 2.0\nsampling_period 0.005\nepoch_nb 6\nepoch_list\n0\n0\n1\n4\n5\n0\n", 2},
      {"SleepSign",
       "Time\tEpoch No.\tStage\n25/06/30 23:59:52\t0\tW\t0\n25/06/30 23:59:56\t1\tW\t0\n"
       "25/07/01 00:00:00\t2\tNR\t0\n25/07/01 00:00:04\t3\tNR*\t1\n25/07/01 00:00:08\t4\tR\t0\n"
       "25/07/01 00:00:12\t5\tW\t0\n",
       4, true},
      {"BIDS events",
       "onset\tduration\ttrial_type\n-8\tn/a\tWake\n8\tn/a\tNREM\n9\t2\ttone\n13\t1\tArtifact\n"
       "16\tn/a\tREM\n20\tn/a\tWake\nn/a\tn/a\tfeeding\n",
       4, true},
      {"SPINDLE", "0,w,r\n1,w,r\n2,n,r\n3,2,r\n4,r,r\n5,w,a\n", 4, true},
      {"column of stages", "0,W\n10,W\n20,NR\n30,NR*\n40,R\n50,W\n", 10, true},
      {"FASTER2",
       "# Exp label: マウス\n# Start: 2025-05-06 08:00:00 End: 2025-05-07 08:00:00\n"
       "# Epoch num: 6  Epoch length: 6 [s]\n"
       "Stage,REM probability,NREM probability,Wake probability,NaN ratio EEG-TS\n"
       "Wake,0,0,1,0\nWake,0,0,1,0\nNREM,0,1,0,0\nNREM,0,1,0,0\nREM,1,0,0,0\nWake,0,0,1,0\n",
       6},
      {"column of stages", "W\nawake\nNon REM\nN2\nPS\nwake\n"},
      {"table of stages", ",State,note\n0,W,a\n1,W,b\n2,NR,c\n3,NR,d\n4,R,e\n5,W,f\n"},
  };
}

std::vector<std::string> signal_text_samples() {
  return {
      "eeg,emg\n1.5,4\n-2,0.25\n30,-6\n",
      ",EMG,note,EEG\n0,4,a,1.5\n1,.25,\"b, c\",-2\n2,-6e0,d,+30\n",
      "Mouse 1\nRate;100\n\nEEG (mV) ; EMG [V]\n0,0015; 4E-6\n\n;\n-0,002;2,5e-7\n0,03;-0,000006\n",
      "time\tEEG\tEMG\ns\tuV\tuV\n0\t1.5\t4\n0.01\t-2\t0.25\n# paused\n0.02\t30\t-6\n",
      "# EEG EMG\n1.5  4\n -2 0.25\n30 -6\n",
      "\"eeg\",\"emg\"\n\"1,5\",\"4\"\n\"-2\",\"0,25\"\n\"eeg\",\"emg\"\n\"30\",\"-6\"\n"};
}

std::string band_table_sample() {
  return "EpochNo,Stage,Time,Delta,Theta,Beta,EMG\n"
         "7,W,41137.2916666667,1.5,2,3,40\n"
         "8,NR*,41137.291712963,5,6,7,8\n"
         "9,R,41137.2917592593,9,10,11,0.5\n";
}

}  // namespace dormouse::test
