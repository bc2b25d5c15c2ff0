#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "storage/random_access_file.h"

namespace dormouse {

/// EDF has no way to leave the date out, so this is what dormouse writes when it knows none.
inline constexpr Date kUnknownEdfDate{2000, 1, 1};
/// Midnight on that date would mean no start at all, so a recording that does start at midnight is
/// described with this word at the end.
inline constexpr const char* kTrueMidnightMark = "starts_at_midnight";

struct EdfSignal {
  std::string label;
  std::string unit;
  Index record_samples = 0;
  Index record_offset = 0;  ///< bytes from the start of a data record
  /// A sample's value is (digital - digital_zero) * gain.
  double gain = 1;
  double digital_zero = 0;
  bool calibrated = false;  ///< If not, the ranges are unusable, and values stay digital.

  bool is_annotations() const { return label == "EDF Annotations" || label == "BDF Annotations"; }
};

/// Data records that follow one another without a gap.
struct EdfStretch {
  Index first_record = 0;
  Index records = 0;
  double onset_seconds = 0;  ///< from the first sample of the file
};

/// The layout of an EDF, EDF+, BDF or BDF+ file, checked against its length.
struct EdfHeader {
  std::string format;
  int sample_bytes = 2;
  Index data_offset = 0;
  Index record_bytes = 0;
  Index records = 0;  ///< Only whole data records count.
  double record_seconds = 0;
  std::optional<Moment> start;
  std::vector<EdfSignal> signals;
  std::vector<EdfStretch> stretches;  ///< They are in order of time, and there is at least one.

  /// Gives the duration with its gaps. It is 0 for a file of annotations alone.
  double duration_seconds() const {
    return stretches.back().onset_seconds + stretches.back().records * record_seconds;
  }
};

/// Reads the header, or gives nothing for a file of another format. It warns of what it has to
/// mend.
std::optional<EdfHeader> read_edf_header(const RandomAccessFile& file);

/// Gives the time that EDF+ stores with a data record, in seconds, if it has one.
std::optional<double> edf_record_onset(const RandomAccessFile& file, const EdfHeader& header,
                                       Index record);
/// Gives the count of data records that the header states now, which is -1 if it states none.
Index stated_edf_records(const RandomAccessFile& file);
/// Tells whether the file may be an EDF whose writer has not yet finished the first data record.
bool awaits_first_record(const RandomAccessFile& file);

/// Tells whether the file is EDF and has no signal.
bool holds_only_annotations(const RandomAccessFile& file);

}  // namespace dormouse
