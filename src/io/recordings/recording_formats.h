#pragma once

// The readers behind `open_recording_file`. Each gives nothing for a file of another format, and
// channels in microvolts where the file states a voltage.

#include <array>
#include <functional>
#include <optional>

#include "io/recordings/recording_file.h"
#include "storage/random_access_file.h"

namespace dormouse {

/// This is the limit of EDF. It keeps a damaged file from filling the memory with channels.
inline constexpr Index kMaxChannels = 9999;
/// A wider matrix is an image or a spectrogram, and would leave no room for the true channels.
inline constexpr Index kMaxMatrixChannels = 2048;
/// These are the names under which HDF5 and MAT files store the sampling rate.
inline constexpr std::array kRateNames = {"rate",          "fs",          "Fs",
                                          "sampling_rate", "sample_rate", "samplerate",
                                          "sfreq",         "srate",       "sampling_frequency"};

std::optional<RecordingFile> open_edf(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_npy_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_hdf5_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_parquet_recording(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_ephys_continuous(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_ephys_binary(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_intan(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_spike2(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_text_recording(const Path& path, const ReadOptions& options);

// Each of these lists the files of a recording in its format, and none for another format.
std::vector<Path> paired_files(const Path& path);  ///< MAT or NumPy: the EEG, then any EMG
std::vector<Path> open_ephys_continuous_files(const Path& path);
std::vector<Path> open_ephys_binary_files(const Path& path);
std::vector<Path> intan_files(const Path& path);

bool is_npy_file(const Path& path);

/// Lists what a folder holds, sorted by name with numbers in order. A file holds nothing.
std::vector<Path> folder_entries(const Path& folder);

/// Tells whether a name holds `word`, which is in lower case, in any case.
bool is_named_like(std::string_view name, std::string_view word);

/// Makes a moment from the year, month, day, hour, minute and second, if they are possible.
std::optional<Moment> calendar_moment(const std::array<double, 6>& fields);
/// Reads such a moment from the digits of a text, by a pattern such as "YYYY-MM-DD_hh-mm-ss". The
/// last place where the pattern fits is taken, and a year of two digits is from 2000 on.
std::optional<Moment> moment_by_pattern(std::string_view text, std::string_view pattern);

/// Tells whether a number can be a sampling rate in Hz. The limits are wider than any instrument
/// for sleep needs, and keep sample counts and durations from overflowing.
inline bool is_sampling_rate(double rate) { return rate >= 1e-3 && rate <= 1e6; }

/// Returns 1 / `seconds` in Hz, without the rounding that would turn 200 into 199.99999999999997.
/// It is 0 where that is no finite number.
double rate_of_period(double seconds);

/// Returns the rate that the user gave, for a file that states none. Refuses if there is none.
double given_rate(const Path& path, const ReadOptions& options);

/// Adds a channel that has no unit yet and whose values are in `stored_unit`, which may be empty.
void add_channel(RecordingFile& recording, const Path& path, ChannelPtr channel,
                 const std::string& stored_unit = {}, ChannelDetails details = {});

/// Calls `add`, which adds the channels of the array `name`. If that refuses the array, the rest of
/// the file can still be read, and the refusal is kept for a user who asks for this array.
void add_if_readable(RecordingFile& recording, const std::string& name,
                     const std::function<void()>& add);

/// Returns the microvolts in one `unit`, or nothing when it is not a voltage.
std::optional<double> microvolts_per(std::string_view unit);

/// Multiplies `channel` by `factor`, and gives it the unit uV.
ChannelPtr in_microvolts(ChannelPtr channel, double factor);

}  // namespace dormouse
