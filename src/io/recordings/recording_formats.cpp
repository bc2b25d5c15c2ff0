// What the readers of recordings share.
#include "io/recordings/recording_formats.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "io/matlab/accusleep.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

class MicrovoltChannel : public Channel {
 public:
  MicrovoltChannel(ChannelPtr source, double factor)
      : Channel({source->info().name, source->info().rate, source->info().samples, "uV"}),
        source_(std::move(source)),
        factor_(static_cast<float>(factor)) {}

  void read(Index first, std::span<float> out) const override {
    source_->read(first, out);
    const float factor = factor_;
    for (float& value : out) value *= factor;
  }

 private:
  ChannelPtr source_;
  float factor_;
};

/// Finds a file by its name in upper or lower case, since these files often come from Windows.
std::optional<Path> file_in(const Path& folder, const std::string& name) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const Path found = entry.path().filename();
    if (lowercase(found.string()) == lowercase(name)) return folder / found;
  }
  return {};
}

}  // namespace

std::vector<Path> recording_files(const Path& path) {
  std::error_code ignored;
  Path eeg = path;
  if (fs::is_directory(path, ignored)) {
    eeg = file_in(path, "EEG.mat").value_or(file_in(path, "EEG.npy").value_or(path));
  }
  std::vector<Path> files = {eeg};
  std::string name = eeg.filename().string();
  const std::size_t position = lowercase(name).rfind("eeg");
  if (position != std::string::npos && (is_mat_file(eeg) || is_npy_file(eeg))) {
    if (const auto emg = file_in(eeg.parent_path(), name.replace(position, 3, "EMG"))) {
      files.push_back(*emg);
    }
  }
  return files;
}

double given_rate(const Path& path, const ReadOptions& options) {
  if (!options.rate) {
    refuse(
        "{}: the file does not store the sampling rate. Give it with --rate HZ, or `rate` in a "
        "manifest",
        path.string());
  }
  return *options.rate;
}

void add_channel(RecordingFile& recording, const Path& path, ChannelPtr channel,
                 const std::string& stored_unit) {
  if (std::ssize(recording.channels) == kMaxChannels) {
    refuse("{}: it holds more than {} channels. Save the EEG and EMG alone", path.string(),
           kMaxChannels);
  }
  recording.duration_seconds =
      std::max(recording.duration_seconds, channel->info().duration_seconds());
  const auto factor = microvolts_per(stored_unit);
  recording.channels.push_back(factor ? in_microvolts(std::move(channel), *factor) : channel);
  recording.stored_units.push_back(stored_unit);
}

std::optional<double> microvolts_per(std::string_view unit) {
  std::string name = lowercase(trim(unit));
  if (name.ends_with("volts")) name.pop_back();
  if (name.ends_with("volt")) name.resize(name.size() - 3);
  if (name == "v") return 1e6;
  if (name == "mv" || name == "milliv") return 1e3;
  if (name == "uv" || name == "\u00B5v" || name == "\u03BCv" || name == "microv") return 1;
  if (name == "nv") return 1e-3;
  return {};
}

ChannelPtr in_microvolts(ChannelPtr channel, double factor) {
  return std::make_shared<MicrovoltChannel>(std::move(channel), factor);
}

}  // namespace dormouse
