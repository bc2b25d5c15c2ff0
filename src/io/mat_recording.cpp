#include <algorithm>

#include "core/error.h"
#include "core/parallel.h"
#include "io/accusleep.h"
#include "io/mat_file.h"
#include "io/recording_formats.h"

namespace dormouse {
namespace {

/// A row or column of a matrix: every so many of its values.
class SliceChannel final : public Channel {
 public:
  SliceChannel(ChannelInfo info, ChannelPtr matrix, Index first, Index step)
      : Channel(std::move(info)), matrix_(std::move(matrix)), first_(first), step_(step) {}

  void read(Index first, std::span<float> out) const override {
    const Index block = 1 + (1 << 15) / step_;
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

/// Time runs along the longer axis.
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

}  // namespace

std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = recording_files(path);
  if (!is_mat_file(paths.front())) return {};
  const double rate = given_rate(path, options);
  std::vector<std::optional<MatFile>> files(paths.size());
  parallel_for(std::ssize(paths), [&](Index i) { files[i].emplace(paths[i], "recording"); });

  RecordingFile recording = {.format = "MAT"};
  for (const auto& file : files) {
    for (const MatFile::Variable& variable : file->variables()) {
      const bool scalar = variable.rows == variable.columns;
      if (!variable.is_vector() || scalar || has_channel(recording, variable.name)) continue;
      add_channel(recording, path, file->channel(variable, rate));
    }
  }
  // Beside vectors, a matrix is more likely a result, such as a spectrogram.
  if (recording.channels.empty()) add_matrices(*files.front(), path, rate, recording);
  if (recording.channels.empty()) {
    refuse(
        "{}: this MAT file holds no signal. Save the samples as numeric vectors named EEG and EMG",
        path.string());
  }
  return recording;
}

}  // namespace dormouse
