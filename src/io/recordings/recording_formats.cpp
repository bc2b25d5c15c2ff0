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
    if (factor == 1) return;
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

std::vector<Path> paired_files(const Path& path) {
  std::error_code ignored;
  Path eeg = path;
  if (fs::is_directory(path, ignored)) {
    eeg = file_in(path, "EEG.mat").value_or(file_in(path, "EEG.npy").value_or(path));
  }
  if (!is_mat_file(eeg) && !is_npy_file(eeg)) return {};
  std::vector<Path> files = {eeg};
  std::string name = eeg.filename().string();
  if (const std::size_t position = lowercase(name).rfind("eeg"); position != std::string::npos) {
    if (const auto emg = file_in(eeg.parent_path(), name.replace(position, 3, "EMG"))) {
      files.push_back(*emg);
    }
  }
  return files;
}

std::vector<Path> folder_entries(const Path& folder) {
  std::vector<Path> entries;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    entries.push_back(folder / entry.path().filename());
  }
  std::ranges::sort(
      entries, [](const Path& a, const Path& b) { return comes_before(a.native(), b.native()); });
  return entries;
}

bool is_named_like(std::string_view name, std::string_view word) {
  return lowercase(name).find(word) != std::string::npos;
}

std::optional<Moment> calendar_moment(const std::array<double, 6>& fields) {
  constexpr std::array<double, 6> kLimits = {10'000, 13, 32, 24, 60, 61};
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (!(fields[i] >= 0 && fields[i] < kLimits[i])) return {};
  }
  const auto [year, month, day, hour, minute, second] = fields;
  const Date date{static_cast<int>(year), static_cast<int>(month), static_cast<int>(day)};
  if (!date.is_valid()) return {};
  return Moment{0, date}.after(hour * 3600 + minute * 60 + second);
}

std::optional<Moment> moment_by_pattern(std::string_view text, std::string_view pattern) {
  for (; text.size() >= pattern.size(); text.remove_suffix(1)) {
    const std::string_view end = text.substr(text.size() - pattern.size());
    std::array<double, 6> fields{};
    bool fits = true;
    for (std::size_t i = 0; i < pattern.size() && fits; ++i) {
      const std::size_t field = std::string_view("YMDhms").find(pattern[i]);
      const bool is_digit = field != std::string_view::npos;
      fits = is_digit ? end[i] >= '0' && end[i] <= '9' : end[i] == pattern[i];
      if (is_digit) fields[field] = 10 * fields[field] + (end[i] - '0');
    }
    if (std::ranges::count(pattern, 'Y') == 2) fields[0] += 2000;
    if (const auto moment = fits ? calendar_moment(fields) : std::nullopt) return moment;
  }
  return {};
}

double rate_of_period(double seconds) {
  return parse_number(fmt::format("{:.12g}", 1 / seconds)).value_or(0);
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
                 const std::string& stored_unit, ChannelDetails details) {
  if (std::ssize(recording.channels) == kMaxChannels) {
    refuse("{}: it holds more than {} channels. Save the EEG and EMG alone", path.string(),
           kMaxChannels);
  }
  recording.duration_seconds =
      std::max(recording.duration_seconds, channel->info().duration_seconds());
  const auto factor = microvolts_per(stored_unit);
  recording.channels.push_back(factor ? in_microvolts(std::move(channel), *factor) : channel);
  recording.stored_units.push_back(stored_unit);
  recording.details.push_back(std::move(details));
}

void add_if_readable(RecordingFile& recording, const std::string& name,
                     const std::function<void()>& add) {
  try {
    add();
  } catch (const InputError& error) {
    recording.unreadable.push_back({name, error.what()});
  }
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
