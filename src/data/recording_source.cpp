#include "data/recording_source.h"

#include <cmath>
#include "core/format.h"
#include "core/text.h"
#include "data/joining/file_lists.h"
#include "storage/checksum.h"

namespace dormouse {

std::vector<Path> RecordingSource::signal_parts() const {
  std::vector<Path> parts = more_signals;
  if (has_signal()) parts.insert(parts.begin(), signal);
  return parts;
}

std::vector<Path> RecordingSource::label_parts() const {
  std::vector<Path> parts = more_labels;
  if (!labels.empty()) parts.insert(parts.begin(), labels);
  return parts;
}

void RecordingSource::set_signal_parts(const std::vector<Path>& files) {
  signal = files.at(0);
  more_signals.assign(files.begin() + 1, files.end());
}

void RecordingSource::set_label_parts(const std::vector<Path>& files) {
  labels = files.at(0);
  more_labels.assign(files.begin() + 1, files.end());
}

std::vector<RecordingSource> RecordingSource::by_lead() const {
  std::vector<RecordingSource> leads(1 + read_options.more_eeg.size(), *this);
  for (std::size_t i = 0; i < leads.size(); ++i) {
    leads[i].read_options.more_eeg.clear();
    if (i > 0) leads[i].read_options.eeg = read_options.more_eeg[i - 1];
  }
  return leads;
}

std::vector<Path> RecordingSource::signal_files() const {
  std::vector<Path> files;
  if (content && content->format == kInMemory) return files;
  for (const Path& part : signal_parts()) {
    const std::vector<Path> own = recording_files(part);
    files.insert(files.end(), own.begin(), own.end());
  }
  return files;
}

bool RecordingSource::holds_band_powers() const {
  return is_table ? *is_table : !content && is_band_table(signal, columns);
}

RecordingSource RecordingSource::on_epochs(double epoch_seconds, const Stages& stages) const {
  RecordingSource moved = *this;
  LabelOptions& options = moved.label_options;
  if (!options.label_seconds) options.label_seconds = options.epoch_seconds;
  if (!moved.row_seconds) moved.row_seconds = options.epoch_seconds;
  if (options.epoch_seconds) {
    const auto in_new_epochs = [&](Index epochs) {
      return std::llround(epochs * *options.epoch_seconds / epoch_seconds);
    };
    moved.crop.first_epoch = in_new_epochs(crop.first_epoch);
    if (crop.epochs) moved.crop.epochs = in_new_epochs(*crop.epochs);
  }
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
  for (const std::string& lead : read.more_eeg) text += "\n" + lead;
  if (source.holds_band_powers()) {
    const TableColumns& columns = source.columns;
    text =
        join({text, columns.delta, columns.theta, columns.emg, join(columns.higher, "\n")}, "\n");
  }
  // Names can decide the order of the parts, so it is their order by name that counts.
  std::vector<Path> files = source.signal_files();
  if (!source.more_signals.empty()) sort_by_name(files);
  for (const Path& file : files) text += "\n" + file_checksum(file);
  return checksum(text);
}

}  // namespace dormouse
