#pragma once

// The readers behind `open_recording_file`. Each gives nothing for a file of another format, and
// channels in microvolts where the file states a voltage.

#include <array>
#include <optional>

#include "io/recordings/recording_file.h"
#include "storage/random_access_file.h"

namespace dormouse {

inline constexpr Index kMostChannels = 9999;
/// Under which HDF5 and MAT files store the sampling rate.
inline constexpr std::array kRateNames = {"rate",          "fs",          "Fs",
                                          "sampling_rate", "sample_rate", "samplerate",
                                          "sfreq",         "srate",       "sampling_frequency"};

std::optional<RecordingFile> open_edf(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_npy_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_hdf5_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_text_recording(const Path& path, const ReadOptions& options);

bool is_npy_file(const Path& path);

/// The rate that the user gave, for a file that states none.
double given_rate(const Path& path, const ReadOptions& options);

/// Adds a channel that has no unit yet and whose values are in `stored_unit`, which may be empty.
void add_channel(RecordingFile& recording, const Path& path, ChannelPtr channel,
                 const std::string& stored_unit = {});

/// Microvolts in one `unit`; nothing when it is not a voltage.
std::optional<double> microvolts_per(std::string_view unit);

/// `channel` times `factor`, as microvolts.
ChannelPtr in_microvolts(ChannelPtr channel, double factor);

}  // namespace dormouse
