#pragma once

// The readers behind `open_recording_file`. Each gives nothing for a file of another format, and
// channels in microvolts where the file states a voltage.

#include <array>
#include <optional>

#include "io/recordings/recording_file.h"
#include "storage/random_access_file.h"

namespace dormouse {

/// This is the limit of EDF. It keeps a damaged file from filling the memory with channels.
inline constexpr Index kMaxChannels = 9999;
/// These are the names under which HDF5 and MAT files store the sampling rate.
inline constexpr std::array kRateNames = {"rate",          "fs",          "Fs",
                                          "sampling_rate", "sample_rate", "samplerate",
                                          "sfreq",         "srate",       "sampling_frequency"};

std::optional<RecordingFile> open_edf(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_npy_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_hdf5_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_text_recording(const Path& path, const ReadOptions& options);

bool is_npy_file(const Path& path);

/// Tells whether a number can be a sampling rate in Hz. The limits are wider than any instrument
/// for sleep needs, and keep sample counts and durations from overflowing.
inline bool is_sampling_rate(double rate) { return rate >= 1e-3 && rate <= 1e6; }

/// Returns the rate that the user gave, for a file that states none. Refuses if there is none.
double given_rate(const Path& path, const ReadOptions& options);

/// Adds a channel that has no unit yet and whose values are in `stored_unit`, which may be empty.
void add_channel(RecordingFile& recording, const Path& path, ChannelPtr channel,
                 const std::string& stored_unit = {});

/// Returns the microvolts in one `unit`, or nothing when it is not a voltage.
std::optional<double> microvolts_per(std::string_view unit);

/// Multiplies `channel` by `factor`, and gives it the unit uV.
ChannelPtr in_microvolts(ChannelPtr channel, double factor);

}  // namespace dormouse
