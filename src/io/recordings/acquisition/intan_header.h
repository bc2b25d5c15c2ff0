#pragma once

#include <string>
#include <vector>

#include "io/binary/numbers.h"
#include "storage/random_access_file.h"

namespace dormouse {

/// The kinds of signal, by their numbers in the format and in the order that a block holds them.
enum class IntanKind { Amplifier, Auxiliary, Supply, AnalogIn, DigitalIn, DigitalOut };

struct IntanChannel {
  std::string port_name;  ///< such as A-000
  std::string name;       ///< as the user has set it
  IntanKind kind;
};

struct IntanHeader {
  Index bytes = 0;
  double rate = 0;  ///< Hz
  Index block_samples = 0;
  Index temperature_sensors = 0;
  binary::Scale analog_in;             ///< to volts; it depends on the board
  std::vector<IntanChannel> channels;  ///< those that were recorded, sorted by kind
};

bool is_intan_file(const Path& path);

/// Reads the header of an .rhd file, and refuses one that is cut off or damaged.
IntanHeader read_intan_header(const RandomAccessFile& file);

}  // namespace dormouse
