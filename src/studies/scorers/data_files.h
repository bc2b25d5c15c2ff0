#pragma once

#include "core/signal.h"
#include "features/feature_source.h"
#include "storage/files.h"

// The HDF5 files in which other programs get a recording.
namespace dormouse {

/// Fills `out` with whole epochs from `first` on, and with NaN for a faulty one.
void read_for_export(const FeatureSource& features, Index first, std::span<float> out);

/// Writes `features`, epochs x features, with NaN for faulty epochs.
void write_features_file(const Path& path, const FeatureSource& features, double epoch_seconds);

/// Writes `eeg`, and `second_eeg` and `emg` where there are any, each with its `rate`.
void write_signal_file(const Path& path, const Recording& recording);

}  // namespace dormouse
