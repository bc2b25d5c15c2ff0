#pragma once

#include <string>
#include <vector>

#include "storage/files.h"

namespace dormouse {

class OpenRecording;

/// Tells which recording a calibration or a hypnogram was made from.
struct RecordingOrigin {
  std::vector<std::string> files;  ///< Their paths are absolute.
  std::string start;               ///< As `format_moment` writes it; empty if it is unknown.
  double duration_seconds = 0;
  /// Has a bit for each of the first few minutes' epochs, in hexadecimal: whether delta rises to
  /// the next. So it survives a change of format, unit or rate. It may be short or empty.
  std::string fingerprint;
};

/// Writes paths so that they name the same files from any folder.
std::vector<std::string> absolute_names(const std::vector<Path>& files);

/// Describes a recording, and reads only its first minutes to do so.
RecordingOrigin origin_of(const OpenRecording& recording);

/// Tells whether two fingerprints are surely of different signals. Short ones never are.
bool fingerprints_differ(const std::string& a, const std::string& b);

}  // namespace dormouse
