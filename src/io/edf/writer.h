#pragma once

#include <vector>

#include "core/signal.h"
#include "io/edf/annotations.h"
#include "storage/files.h"

namespace dormouse {

struct EdfOutputChannel {
  ChannelPtr channel;  ///< It is read once, front to back, from the calling thread.
  double range = 0;    ///< Values are stored in 16 bits from -range to range, and clipped beyond.
};

/// Writes EDF+C atomically. The channels must last equally long; the last data record
/// is filled with zeros. The same input gives the same bytes. Several threads may call it at once.
void write_edf(const Path& path, const std::vector<EdfOutputChannel>& channels,
               const Moment& start);

/// Writes an EDF+ file of annotations alone, atomically. Times are kept to 0.1 ms.
void write_edf_annotations(const Path& path, const std::vector<EdfAnnotation>& annotations,
                           const Moment& start);

}  // namespace dormouse
