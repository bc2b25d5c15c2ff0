#pragma once

#include "io/binary/hdf5_reader.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// Tells whether an HDF5 file follows Neurodata Without Borders.
bool is_nwb(const binary::Hdf5Reader& file);

/// Gives the channels of each ElectricalSeries, and of each plain TimeSeries that is in volts or is
/// named like EEG or EMG.
RecordingFile read_nwb(const binary::Hdf5Reader& file, const ReadOptions& options);

}  // namespace dormouse
