#pragma once

#include <string>
#include <vector>

#include "storage/random_access_file.h"

namespace dormouse {

/// Describes one number in an element of a NumPy array.
struct NpyField {
  std::string name;  ///< empty unless the array is structured
  char kind = 'f';   ///< f, i or u
  int bytes = 4;
  bool big_endian = false;
  Index offset = 0;  ///< within the element
};

struct NpyHeader {
  std::vector<NpyField> fields;
  Index element_bytes = 0;
  std::vector<Index> shape;
  bool column_major = false;
  Index data_offset = 0;
};

/// Refuses an array of anything but plain numbers. The shape is as claimed, and unchecked.
/// With `allows_text`, a field may also be a string, whose kind is U or S.
NpyHeader read_npy_header(const RandomAccessFile& file, bool allows_text = false);

}  // namespace dormouse
