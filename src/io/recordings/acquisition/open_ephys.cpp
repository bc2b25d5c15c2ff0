#include "io/recordings/acquisition/open_ephys.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

/// Lists the ways to read some digits as hours, minutes and seconds of one or two digits each.
std::vector<std::vector<std::string>> clock_readings(const std::string& digits) {
  std::vector<std::vector<std::string>> readings;
  for (const std::size_t hours : {1, 2}) {
    for (const std::size_t minutes : {1, 2}) {
      if (digits.size() <= hours + minutes || digits.size() > hours + minutes + 2) continue;
      readings.push_back(
          {digits.substr(0, hours), digits.substr(hours, minutes), digits.substr(hours + minutes)});
    }
  }
  return readings;
}

/// The computer's clock when a recording began.
struct SoftwareTime {
  double seconds;
  bool is_utc;  ///< It counts from 1970, and otherwise from an unknown moment.
};

/// Reads `Software Time (milliseconds since ... 1970 UTC): N`, or the older `Software time:
/// N@RATEHz`.
std::optional<SoftwareTime> software_time(const Path& recording) {
  constexpr Index kMaxBytes = 64 << 10;  // there is a short line for each stream
  for (const std::string& line :
       split(first_bytes(recording / "sync_messages.txt", kMaxBytes), '\n')) {
    if (!is_named_like(line, "software time")) continue;
    const std::string value = line.substr(line.rfind(':') + 1);
    const std::vector<std::string> parts = split(value.substr(0, value.find("Hz")), '@');
    if (parts.empty()) continue;
    const auto count = parse_number(trim(parts[0]));
    const auto per_second = parts.size() > 1 ? parse_number(parts[1]) : std::optional(1000.0);
    if (count && per_second >= 1) return SoftwareTime{*count / *per_second, parts.size() == 1};
  }
  return {};
}

/// Finds the lab's time at the first recording of an experiment. It is in the settings that were
/// saved then and, for the first experiment, in the name of the session's folder.
std::optional<Moment> experiment_start(const Path& experiment) {
  constexpr std::string_view kPrefix = "experiment";
  constexpr Index kMaxBytes = 4096;  // the date is near the top
  const std::string name = experiment.filename().string();
  if (!name.starts_with(kPrefix)) return {};
  const std::string number = name.substr(kPrefix.size());
  const Path node = experiment.parent_path();
  const std::string settings = first_bytes(
      node / (number == "1" ? "settings.xml" : "settings_" + number + ".xml"), kMaxBytes);
  if (const std::size_t tag = settings.find("<DATE>"); tag != std::string::npos) {
    const std::size_t date = settings.find('>', tag) + 1;
    if (const auto moment =
            open_ephys_moment(settings.substr(date, settings.find('<', date) - date))) {
      return moment;
    }
  }
  if (number != "1") return {};
  const Path session =
      node.filename().string().starts_with("Record Node") ? node.parent_path() : node;
  return moment_by_pattern(session.filename().string(), "YYYY-MM-DD_hh-mm-ss");
}

}  // namespace

std::vector<Path> open_ephys_folders(const Path& path) {
  std::vector<Path> folders = {path};
  for (const char* prefix : {"Record Node", "experiment", "recording"}) {
    for (const Path& parent : std::vector(folders)) {
      for (const Path& entry : folder_entries(parent)) {
        if (entry.filename().string().starts_with(prefix)) folders.push_back(entry);
      }
    }
  }
  return folders;
}

void refuse_several_recordings(const Path& path, const std::vector<Path>& choices) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const Path& choice : choices) names.push_back("'" + choice.string() + "'");
  refuse(
      "{}: this folder holds {} recordings of Open Ephys. Give one of them, or give consecutive "
      "ones with --join: {}",
      path.string(), choices.size(), join(names, " "));
}

std::string open_ephys_unit(double bit_volts) {
  // As microvolts, 16 bits of this step would span less than an EEG. As volts, they span 300 V.
  constexpr double kMinMicrovoltStep = 0.005;
  return std::abs(bit_volts) < kMinMicrovoltStep ? "V" : "uV";
}

std::optional<Moment> open_ephys_moment(std::string_view text) {
  constexpr std::string_view kMonths = "jan feb mar apr may jun jul aug sep oct nov dec";
  std::string spaced = lowercase(trim(text));
  std::ranges::replace(spaced, '-', ' ');
  const std::vector<std::string> words = split(spaced, ' ');
  if (words.size() != 4 || words[1].size() != 3) return {};
  const std::size_t place = kMonths.find(words[1]);
  if (place == std::string_view::npos) return {};
  const std::size_t month = place / 4 + 1;
  const auto number = [](const std::string& word) { return parse_number(word).value_or(-1); };
  auto readings = clock_readings(words[3]);
  if (std::ranges::count(words[3], ':') == 2) readings = {split(words[3], ':')};
  std::optional<Moment> found;
  for (const std::vector<std::string>& clock : readings) {
    const auto moment =
        calendar_moment({number(words[2]), static_cast<double>(month), number(words[0]),
                         number(clock[0]), number(clock[1]), number(clock[2])});
    if (moment && found && moment != found) return {};
    if (moment) found = moment;
  }
  return found;
}

std::optional<Moment> open_ephys_binary_start(const Path& folder) {
  const Path recording = std::filesystem::canonical(folder.empty() ? "." : folder);
  const auto began = experiment_start(recording.parent_path());
  if (began && recording.filename() == "recording1") return began;
  const auto own = software_time(recording);
  const auto first = software_time(recording.parent_path() / "recording1");
  if (began && own && first) return began->after(own->seconds - first->seconds);
  if (!own || !own->is_utc) return {};
  const Moment utc = Moment{0, Date{1970, 1, 1}}.after(own->seconds);
  warn("start-in-utc",
       "{}: its start is known only as {} UTC, which may not be the lab's time. Give that with "
       "--start, or keep the recording in its session's folder with settings.xml",
       folder.string(), format_moment(utc));
  return utc;
}

}  // namespace dormouse
