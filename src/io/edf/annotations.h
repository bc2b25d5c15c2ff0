#pragma once

#include <string>
#include <vector>

#include "io/edf/header.h"

namespace dormouse {

struct EdfAnnotation {
  double onset = 0;     ///< seconds from the first sample
  double duration = 0;  ///< 0 when it has none
  std::string text;     ///< UTF-8
};

/// Reads the annotations in the order of the file, without those that only keep time.
std::vector<EdfAnnotation> read_edf_annotations(const RandomAccessFile& file,
                                                const EdfHeader& header);

}  // namespace dormouse
