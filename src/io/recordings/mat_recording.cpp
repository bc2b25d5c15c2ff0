#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat_file.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

/// Reads one row or column of a matrix, by taking every `step`th value from `first` on.
class SliceChannel final : public Channel {
 public:
  SliceChannel(ChannelInfo info, ChannelPtr matrix, Index first, Index step)
      : Channel(std::move(info)), matrix_(std::move(matrix)), first_(first), step_(step) {}

  void read(Index first, std::span<float> out) const override {
    constexpr Index kBufferValues = 1 << 15;
    const Index block = 1 + kBufferValues / step_;
    std::vector<float> values;
    for (Index done = 0; done < std::ssize(out); done += block) {
      const Index count = std::min(block, std::ssize(out) - done);
      values.resize((count - 1) * step_ + 1);
      matrix_->read(first_ + (first + done) * step_, values);
      for (Index i = 0; i < count; ++i) out[done + i] = values[i * step_];
    }
  }

 private:
  ChannelPtr matrix_;
  Index first_;
  Index step_;
};

/// Adds a channel for each row or column of each matrix. Time runs along the longer axis.
void add_matrices(const MatFile& file, const Path& path, double rate, RecordingFile& recording) {
  for (const MatFile::Variable& variable : file.variables()) {
    if (variable.is_vector()) continue;
    const ChannelPtr matrix = file.channel(variable, rate);
    const auto [channels, samples] = std::minmax(variable.rows, variable.columns);
    const bool by_column = variable.rows == samples;
    for (Index c = 0; c < channels; ++c) {
      const ChannelInfo info = {fmt::format("{} {}", variable.name, c + 1), rate, samples};
      add_channel(recording, path,
                  std::make_shared<SliceChannel>(info, matrix, by_column ? c * samples : c,
                                                 by_column ? 1 : channels));
    }
  }
}

bool has_channel(const RecordingFile& recording, const std::string& name) {
  return std::ranges::any_of(
      recording.channels, [&](const ChannelPtr& channel) { return channel->info().name == name; });
}

/// Reads the sampling rate from a scalar such as `fs`. Among several that disagree, the user's rate
/// chooses.
std::optional<double> stored_rate(const MatFile& file, const Path& path,
                                  const ReadOptions& options) {
  std::vector<double> rates;
  std::vector<std::string> stated;
  for (const MatFile::Variable& variable : file.variables()) {
    const auto is_its_name = [&](const char* name) { return lowercase(variable.name) == name; };
    if (variable.rows * variable.columns != 1 || std::ranges::none_of(kRateNames, is_its_name))
      continue;
    // Values are read as floats, whose shortest digits give back a rate such as 992.06.
    const std::string digits = fmt::format("{}", read_all(*file.channel(variable, 1))[0]);
    const double rate = parse_number(digits).value_or(0);
    if (!is_sampling_rate(rate)) continue;
    if (options.rate && std::abs(rate / *options.rate - 1) < 1e-6) return options.rate;
    rates.push_back(rate);
    stated.push_back(variable.name + " = " + digits);
  }
  if (rates.empty()) return {};
  if (std::ranges::min(rates) != std::ranges::max(rates)) {
    refuse("{}: it states several sampling rates ({}). Choose one of them with --rate HZ",
           path.string(), join(stated));
  }
  return rates[0];
}

}  // namespace

std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = recording_files(path);
  if (!is_mat_file(paths.front())) return {};
  std::vector<std::optional<MatFile>> files(paths.size());
  parallel_for(std::ssize(paths), [&](Index i) { files[i].emplace(paths[i], "recording"); });

  auto first_rate = stored_rate(*files.front(), paths.front(), options);
  const auto last_rate = stored_rate(*files.back(), paths.back(), options);
  if (!first_rate) first_rate = last_rate ? *last_rate : given_rate(path, options);

  RecordingFile recording = {.format = "MAT"};
  for (const auto& file : files) {
    const double rate = &file == &files.front() ? *first_rate : last_rate.value_or(*first_rate);
    for (const MatFile::Variable& variable : file->variables()) {
      const bool scalar = variable.rows == variable.columns;
      if (!variable.is_vector() || scalar || has_channel(recording, variable.name)) continue;
      add_channel(recording, path, file->channel(variable, rate));
    }
  }
  // Beside vectors, a matrix is more likely a result, such as a spectrogram.
  if (recording.channels.empty()) add_matrices(*files.front(), path, *first_rate, recording);
  if (recording.channels.empty()) {
    refuse(
        "{}: this MAT file holds no signal. Save the samples as numeric vectors named EEG and EMG",
        path.string());
  }
  return recording;
}

}  // namespace dormouse
