#pragma once

// Small files of acquisition systems, spelled out without the code under test. Sample i of channel
// c stores `stored_value(c, i)`, where i counts the samples that are in the file.

#include <cstdint>
#include <string>
#include <vector>

#include "core/matrix.h"

namespace dormouse::test {

inline int stored_value(Index channel, Index sample) {
  return 1000 * channel + sample % 7001 - 500;
}

/// A .continuous file of Open Ephys at 1,000 Hz, which is channel 0.
struct Continuous {
  std::vector<std::int64_t> records = {4096, 5120};  ///< the number of each one's first sample
  std::string channel = "CH1";
  std::string bit_volts = "0.195";
  std::string date = "5-Mar-2025 070809";

  std::string bytes() const;
};

/// A structure.oebin whose streams each have EEG at 0.25 uV a bit and ADC1 at 0.0005 V, at 2 kHz.
std::string oebin(const std::vector<std::string>& streams);
/// Gives `samples` samples of each of `channels`, interleaved as 16-bit integers.
std::string interleaved(Index channels, Index samples);

/// An Intan file at 1,200 Hz. Its channels are the amplifiers EEG and A-002, then A-AUX1,
/// A-VDD1 and ADC-00. It has a digital input too, and before version 2 a temperature.
struct Rhd {
  int version = 3;
  std::vector<std::uint32_t> blocks = {0, 128, 256};  ///< the number of each one's first sample

  std::string header() const;
  std::string bytes() const;
};

/// A Spike2 file with ticks of 10 microseconds, from 2025-03-05 07:08:09.5 if its version has
/// dates. EEG (integers, mV, scale 2, offset 0.5) and EMG (floats, uV) are at 500 Hz, with a
/// channel of events between them. Each block holds 100 samples.
struct Smr {
  int version = 6;
  std::vector<std::int32_t> eeg_blocks = {0, 20'000};  ///< the tick of each one's first sample
  std::vector<std::int32_t> emg_blocks = {0, 20'000};

  std::string bytes() const;
};

/// A MAT file of version 5 with the struct `day` of `eeg` (1, -2, 3), `fs` (100) and `unit` (mV).
std::string mat_with_struct(bool compressed);

}  // namespace dormouse::test
