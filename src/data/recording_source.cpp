#include "data/recording_source.h"

#include <fmt/core.h>

#include "core/text.h"
#include "storage/checksum.h"

namespace dormouse {

bool RecordingSource::holds_band_powers() const {
  return is_table ? *is_table : !content && is_band_table(signal, columns);
}

RecordingSource RecordingSource::on_epochs(double epoch_seconds, const Stages& stages) const {
  RecordingSource moved = *this;
  LabelOptions& options = moved.label_options;
  if (!options.label_seconds) options.label_seconds = options.epoch_seconds;
  if (!moved.row_seconds) moved.row_seconds = options.epoch_seconds;
  options.epoch_seconds = epoch_seconds;
  options.own_stages.insert(options.own_stages.end(), stages.begin(), stages.end());
  return moved;
}

std::string signal_identity(const RecordingSource& source) {
  const ReadOptions& read = source.read_options;
  std::string text =
      fmt::format("{}\n{}\n{}\n{} {} {} {} {}", read.eeg, read.second_eeg, read.emg,
                  read.rate.value_or(0), read.unit, *source.label_options.epoch_seconds,
                  source.crop.first_epoch, source.crop.epochs.value_or(-1));
  if (source.holds_band_powers()) {
    const TableColumns& columns = source.columns;
    return checksum(join({text, columns.delta, columns.theta, columns.emg,
                          join(columns.higher, "\n"), file_checksum(source.signal)},
                         "\n"));
  }
  for (const Path& file : recording_files(source.signal)) text += "\n" + file_checksum(file);
  return checksum(text);
}

}  // namespace dormouse
