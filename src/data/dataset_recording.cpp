// Reads the signal and the labels of one entry of a manifest.
#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/text.h"
#include "data/dataset.h"
#include "data/table_recording.h"
#include "storage/checksum.h"

namespace dormouse {
namespace {

Recording open_whole(const DatasetRecording& entry, bool needs_emg) {
  ReadOptions options = entry.read_options;
  options.needs_emg = needs_emg;
  Recording recording = entry.is_table ? open_band_table(entry.signal, entry.columns,
                                                         *entry.label_options.epoch_seconds)
                                       : open_recording(entry.signal, options);
  if (options.start_seconds) recording.start_seconds = options.start_seconds;
  recording.name = entry.id;
  return recording;
}

Recording cropped(Recording whole, const DatasetRecording& entry) {
  const Crop& crop = entry.crop;
  if (crop.first_epoch == 0 && !crop.epochs) return whole;
  const double epoch_seconds = *entry.label_options.epoch_seconds;
  const Index available = whole.epochs(epoch_seconds) - crop.first_epoch;
  // Recorders often stop a moment early, so the last epoch may be missing.
  if (available < std::max<Index>(1, crop.epochs.value_or(0) - 1)) {
    refuse(
        "{}: the crop of '{}' reaches {:.6g} h, but the signal lasts {:.6g} h. Change 'crop' in "
        "the manifest",
        entry.signal.string(), entry.id,
        (crop.first_epoch + crop.epochs.value_or(0)) * epoch_seconds / 3600,
        whole.duration_seconds() / 3600);
  }
  if (whole.start_seconds) {
    whole.start_seconds =
        std::fmod(*whole.start_seconds + crop.first_epoch * epoch_seconds, kSecondsPerDay);
  }
  if (whole.table) return crop_table(whole, crop.first_epoch, crop.epochs.value_or(available));
  const double seconds = crop.epochs.value_or(available) * epoch_seconds;
  return map_channels(std::move(whole), [&](const ChannelPtr& channel) {
    const ChannelInfo& info = channel->info();
    const Index first = epoch_start(crop.first_epoch, epoch_seconds, info.rate);
    const auto count = static_cast<Index>(std::ceil(seconds * info.rate - 1e-6));
    return crop_channel(channel, first, std::min(count, info.samples - first));
  });
}

}  // namespace

Recording open_signal(const DatasetRecording& recording, bool needs_emg) {
  return cropped(open_whole(recording, needs_emg), recording);
}

Hypnogram load_labels(const DatasetRecording& recording, const Path& file, bool needs_emg) {
  const double epoch_seconds = *recording.label_options.epoch_seconds;
  const Recording whole = open_whole(recording, needs_emg);
  const Index epochs = cropped(whole, recording).epochs(epoch_seconds);
  if (file.empty())
    return {.epoch_seconds = epoch_seconds, .stages = std::vector(epochs, kUnscored)};
  if (recording.is_table && file == recording.signal) {
    return slice(read_table_stages(file, recording.columns, recording.label_options),
                 recording.crop.first_epoch, epochs);
  }
  return slice(read_labels_for(file, recording.label_options, whole.epochs(epoch_seconds),
                               recording.id, whole.start_seconds),
               recording.crop.first_epoch, epochs);
}

std::string signal_identity(const DatasetRecording& recording) {
  const ReadOptions& read = recording.read_options;
  std::string text =
      fmt::format("{}\n{}\n{}\n{} {} {} {} {}", read.eeg, read.second_eeg, read.emg,
                  read.rate.value_or(0), read.unit, *recording.label_options.epoch_seconds,
                  recording.crop.first_epoch, recording.crop.epochs.value_or(-1));
  if (recording.is_table) {
    const TableColumns& columns = recording.columns;
    return checksum(join({text, columns.delta, columns.theta, columns.emg,
                          join(columns.higher, "\n"), file_checksum(recording.signal)},
                         "\n"));
  }
  for (const Path& file : recording_files(recording.signal)) text += "\n" + file_checksum(file);
  return checksum(text);
}

}  // namespace dormouse
