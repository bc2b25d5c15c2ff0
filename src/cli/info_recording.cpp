#include "cli/info_recording.h"

#include <nlohmann/json.hpp>

#include "cli/output.h"
#include "core/band_table.h"
#include "core/error.h"
#include "core/text.h"
#include "features/extractors/band_powers.h"
#include "features/quality/signal_quality.h"

namespace dormouse::cli {
namespace {

/// In all channels together: a day of two channels at 768 Hz.
constexpr Index kMostExaminedSamples = Index{1} << 27;

Json clock_json(std::optional<double> seconds) {
  return seconds ? Json(format_clock_time(*seconds)) : Json();
}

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

/// The EEG and EMG that scoring would take; none where the user would have to choose.
Recording chosen_channels(const Path& path, const RecordingFile& file, const ReadOptions& options) {
  try {
    return choose_channels(path, file, options);
  } catch (const InputError&) {
    if (!options.eeg.empty() && !options.emg.empty()) throw;
    return {};
  }
}

Json describe_table(const Path& path, const RecordingFlags& flags) {
  const auto seconds = flags.table_epoch_seconds(path);
  const Recording recording = flags.open_table(path, seconds.value_or(1));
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
          {"start", clock_json(recording.start_seconds)},
          {"epoch_seconds", or_null(seconds)},
          {"epochs", table.powers.rows},
          {"faulty_epochs", faulty},
          {"bands", bands},
          {"channels", Json::array()}};
}

}  // namespace

Json describe_recording(const Path& path, const RecordingFlags& flags) {
  if (flags.is_table(path)) return describe_table(path, flags);
  const RecordingFile file = open_recording_file(path, flags.options);
  const Recording chosen = chosen_channels(path, file, flags.options);
  Json json = {{"kind", "recording"},
               {"format", file.format},
               {"duration_seconds", file.duration_seconds},
               {"start", clock_json(file.start_seconds)},
               {"channels", Json::array()}};
  for (std::size_t i = 0; i < file.channels.size(); ++i) {
    const ChannelPtr& channel = file.channels[i];
    const ChannelInfo& info = channel->info();
    const bool is_emg =
        channel != chosen.eeg &&
        (channel == chosen.emg || lowercase(info.name).find("eeg") == std::string::npos);
    const auto quality =
        signal_quality(*channel, is_emg, kMostExaminedSamples / std::ssize(file.channels));
    json["channels"].push_back({{"name", info.name},
                                {"rate", info.rate},
                                {"samples", info.samples},
                                {"unit", file.stored_units[i]},
                                {"quality", quality_json(quality)}});
  }
  if (chosen.emg) json["looks_swapped"] = warn_if_swapped(chosen);
  return json;
}

}  // namespace dormouse::cli
