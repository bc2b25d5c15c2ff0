#pragma once

// Small files of each format, spelled out without the code under test.

#include <string>
#include <vector>

#include "core/matrix.h"

namespace dormouse::test {

struct EdfSampleSignal {
  std::string label;
  int record_samples = 4;
  std::string unit = "uV";
  int physical_min = -32768;
  int physical_max = 32767;
};

/// Sample i of signal s holds `digital(s, i)`. It starts at 07:30.
struct Edf {
  std::vector<EdfSampleSignal> signals = {{"EEG"}, {"EMG", 2}};
  int records = 3;
  std::string stated_records = std::to_string(records);
  std::string variant;
  std::vector<double> onsets;  ///< of the records, for a last signal of annotations
  double record_seconds = 1;
  std::vector<std::string> annotations;  ///< entries for the first record, without their zero byte

  static int digital(Index signal, Index sample) { return (1000 * signal + sample) % 30'000; }

  std::string header() const;
  std::string bytes() const;
};

/// An entry of EDF+ annotations. A `duration` of 0 is left out.
std::string annotation(double onset, double duration, const std::string& text);

/// `description` is the content of the header's braces.
std::string npy(const std::string& description, const std::string& data);

template <typename Value>
std::string bytes_of(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

/// A MAT file with an AccuSleep network of one filter over images of 2 x 2, and the classes 1
/// and 2.
std::string tiny_network();

/// Each says Wake, Wake, NREM, NREM, REM, Wake.
struct LabelSample {
  std::string format;
  std::string text;
  double epoch_seconds = 0;  ///< 0 when the file does not tell
  bool flags_the_fourth = false;
};

std::vector<LabelSample> label_samples();

/// Each has an EEG of 1.5, -2, 30 and an EMG of 4, 0.25, -6.
std::vector<std::string> signal_text_samples();

/// Three epochs of 4 s from 07:00, with the stages W, NR* and R.
std::string band_table_sample();

}  // namespace dormouse::test
