#include "workflows/info_recording.h"

#include <nlohmann/json.hpp>

#include "core/band_table.h"
#include "core/error.h"
#include "core/text.h"
#include "features/extractors/band_powers.h"
#include "features/quality/signal_quality.h"
#include "workflows/common/recording_input.h"

namespace dormouse::workflows {
namespace {

/// At most this many samples are examined in all channels together: a day of two at 768 Hz.
constexpr Index kMaxExaminedSamples = Index{1} << 27;

Json quality_json(const std::optional<SignalQuality>& quality) {
  if (!quality) return {};
  return {{"epochs", quality->epochs},
          {"missing", quality->missing},
          {"flat", quality->flat},
          {"clipped", quality->clipped},
          {"disconnected", quality->disconnected},
          {"median_sd", or_null(quality->median_sd)},
          {"slow_share", or_null(quality->slow_share)}};
}

/// Finds the EEG and EMG that scoring would take, or none if the user would have to choose.
Recording chosen_channels(const Path& path, const RecordingFile& file, const ReadOptions& options) {
  try {
    return choose_channels(path, file, options);
  } catch (const InputError&) {
    if (!options.eeg.empty() && !options.emg.empty()) throw;
    return {};
  }
}

/// Gives the joined channels of a recording in several files as if they were one file's.
RecordingFile joined_file(const RecordingSource& source) {
  Recording whole;
  try {
    whole = OpenRecording(source, true).signal();
  } catch (const InputError&) {
    whole = OpenRecording(source, false).signal();  // Any fault but a missing EMG recurs here.
  }
  RecordingFile file{.format = fmt::format("{} joined files", source.signal_parts().size()),
                     .start = whole.start,
                     .duration_seconds = whole.duration_seconds()};
  for (const ChannelPtr& channel : {whole.eeg, whole.second_eeg, whole.emg}) {
    if (!channel) continue;
    file.channels.push_back(channel);
    file.stored_units.push_back(channel->info().unit);
  }
  return file;
}

Json describe_table(const RecordingSource& source) {
  const auto seconds = table_epoch_seconds(source);
  const Recording recording = OpenRecording(source.on_epochs(seconds.value_or(1)), false).signal();
  const BandTable& table = *recording.table;
  std::vector<std::string> bands = {"delta", "theta"};
  bands.insert(bands.end(), table.higher.begin(), table.higher.end());
  if (table.has_emg) bands.emplace_back("EMG");
  Index faulty = 0;
  for (Index i = 0; i < table.powers.rows; ++i)
    faulty += table_fault(table, i) != Fault::None ? 1 : 0;
  return {{"kind", "recording"},
          {"format", "band powers"},
          {"duration_seconds", seconds ? Json(recording.duration_seconds()) : Json()},
          {"start", clock_json(recording.start)},
          {"date", date_json(recording.start)},
          {"epoch_seconds", or_null(seconds)},
          {"epochs", table.powers.rows},
          {"faulty_epochs", faulty},
          {"bands", bands},
          {"channels", Json::array()}};
}

}  // namespace

Json clock_json(const std::optional<Moment>& start) {
  return start ? Json(format_clock_time(start->clock_seconds)) : Json();
}

Json date_json(const std::optional<Moment>& start) {
  return start && start->date ? Json(format_date(*start->date)) : Json();
}

Json describe_recording(const RecordingSource& source) {
  if (source.holds_band_powers()) return describe_table(source);
  const Path& path = source.signal;
  const bool is_joined = !source.more_signals.empty();
  const RecordingFile file =
      is_joined ? joined_file(source) : open_recording_file(path, source.read_options);
  const Recording chosen =
      chosen_channels(path, file, is_joined ? ReadOptions() : source.read_options);
  Json json = {{"kind", "recording"},
               {"format", file.format},
               {"duration_seconds", file.duration_seconds},
               {"start", clock_json(file.start)},
               {"date", date_json(file.start)},
               {"channels", Json::array()}};
  for (std::size_t i = 0; i < file.channels.size(); ++i) {
    const ChannelPtr& channel = file.channels[i];
    const ChannelInfo& info = channel->info();
    const bool is_emg =
        channel != chosen.eeg &&
        (channel == chosen.emg || lowercase(info.name).find("eeg") == std::string::npos);
    const auto quality =
        signal_quality(*channel, is_emg, kMaxExaminedSamples / std::ssize(file.channels));
    json["channels"].push_back({{"name", info.name},
                                {"rate", info.rate},
                                {"samples", info.samples},
                                {"unit", file.stored_units[i]},
                                {"quality", quality_json(quality)}});
  }
  if (chosen.emg) json["looks_swapped"] = warn_if_swapped(chosen);
  return json;
}

}  // namespace dormouse::workflows
