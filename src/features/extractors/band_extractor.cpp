#include "features/extractors/band_extractor.h"

#include <algorithm>
#include <numeric>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/hypnogram.h"
#include "core/text.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"
#include "features/extractors/kinds.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

/// A sensor that is sampled at fewer Hz than this misses a rodent's movements.
constexpr double kMinMovementRate = 10;

/// Writes to `out` the weighted mean of the usable rows around `row`. A faulty row is copied as it
/// is.
void smooth_row(const TimeSmoothing& smoothing, const Matrix& values,
                const std::vector<bool>& usable, Index row, std::span<float> out) {
  const Index start = row - smoothing.before;
  const Index end = std::min(values.rows, start + std::ssize(smoothing.weights));
  for (Index column = 0; column < values.columns; ++column) {
    double sum = 0;
    double total = 0;
    for (Index other = std::max<Index>(0, start); other < end; ++other) {
      if (!usable[other]) continue;
      sum += smoothing.weights[other - start] * values(other, column);
      total += smoothing.weights[other - start];
    }
    out[column] = usable[row] ? static_cast<float>(sum / total) : values(row, column);
  }
}

}  // namespace

double BandExtractor::margin_seconds() const {
  return std::max(smoothing_.before, epochs_ahead()) * epoch_seconds();
}

std::vector<Band> BandExtractor::muscle_bands(double rate) const {
  if (is_movement_sensor(rate)) return {movement_band(rate)};
  std::vector<Band> bands{{20, 45}, {65, 95}};
  if (rate / 2 < bands.back().high) bands.pop_back();
  return bands;
}

Recording BandExtractor::prepare(const Recording& recording) const {
  if (recording.table) return prepare_table(recording);
  const bool reads_emg = emg_ && (recording.emg || !can_lack_emg());
  Recording working =
      needed_channels(recording, {.eeg = min_rate(), .emg = reads_emg ? kMinMovementRate : 0});
  working.eeg = recording.eeg;
  if (emg_) working.emg = recording.emg;
  return working;
}

Recording BandExtractor::prepare_table(const Recording& recording) const {
  const BandTable& table = *recording.table;
  if (!same_epoch_length(table.epoch_seconds, epoch_seconds())) {
    refuse(
        "{}: the table has epochs of {} s, but the model's last {} s. Use a model for its length",
        recording.name, table.epoch_seconds, epoch_seconds());
  }
  if (emg_ && !table.has_emg && !can_lack_emg()) {
    refuse(
        "{}: the features need an EMG, and the table has no column of that name. Name it with "
        "--columns emg=NAME (`columns` in a manifest)",
        recording.name);
  }
  if (emg_ || !table.has_emg) return recording;
  auto without_emg = std::make_shared<BandTable>(table);
  without_emg->has_emg = false;
  Recording working = recording;
  working.table = std::move(without_emg);
  return working;
}

FeatureLayout BandExtractor::layout(const Recording& working) const {
  FeatureLayout layout{.columns = working.table ? table_columns(working) : signal_columns(working)};
  layout.image_columns.resize(layout.columns.size());
  std::iota(layout.image_columns.begin(), layout.image_columns.end(), 0);
  return layout;
}

std::vector<FeatureColumn> BandExtractor::table_columns(const Recording& working) const {
  std::vector<FeatureColumn> columns{{"EEG delta (table)"}, {"EEG theta (table)"}};
  for (const std::string& header : working.table->higher) {
    std::string name = lowercase(header);
    std::ranges::replace(name, '\n', ' ');
    columns.push_back({fmt::format("EEG above theta: {} (table)", name)});
  }
  for (FeatureColumn& column : columns) {
    if (working.table->is_relative) column.scale = FeatureColumn::Scale::Share;
  }
  if (working.table->has_emg) columns.push_back({"EMG (table)", FeatureColumn::Source::Emg});
  return columns;
}

void BandExtractor::look_up(const BandTable& table, Index epoch, std::span<float> values) const {
  std::copy_n(table.powers.row(epoch).begin(), values.size(), values.begin());
}

std::vector<bool> BandExtractor::usable_epochs(const Recording& working, Index first,
                                               Index count) const {
  std::vector<bool> usable(count, true);
  for (Index i = 0; working.table && i < count; ++i) {
    usable[i] = table_fault(*working.table, first + i) == Fault::None;
  }
  for (const ChannelPtr& channel : {working.eeg, working.emg}) {
    if (!channel || smoothing_.weights.size() == 1) continue;
    for (Index i = 0; i < count; ++i) {
      const Index begin = epoch_start(first + i, epoch_seconds(), channel->info().rate);
      const Scratch samples(epoch_start(first + i + 1, epoch_seconds(), channel->info().rate) -
                            begin);
      read_padded(*channel, begin, samples.span(), Edge::Hold);
      const Fault when_flat = channel == working.eeg ? Fault::FlatEeg : Fault::FlatEmg;
      if (find_fault(samples.span(), when_flat) != Fault::None) usable[i] = false;
    }
  }
  return usable;
}

void BandExtractor::compute(const Recording& working, Index first, std::span<float> out) const {
  const Index columns = layout(working).values_per_epoch();
  const Index count = std::ssize(out) / columns;
  if (count == 0) return;
  const Index epochs = working.epochs(epoch_seconds());
  if (first == 0 && epochs < std::ssize(smoothing_.weights)) {
    warn("short-recording",
         "{}: the features are smoothed over {} epochs, but the recording has only {}",
         working.name, smoothing_.weights.size(), epochs);
  }
  if (first == 0 && working.emg && is_movement_sensor(working.emg->info().rate)) {
    warn("slow-emg",
         "{}: '{}' is sampled at {:g} Hz, too slowly for an EMG, so it is read as a sensor of "
         "movement. Quiet Wake may be taken for sleep: check the result",
         working.name, working.emg->info().name, working.emg->info().rate);
  }
  const Index begin = std::max<Index>(0, first - smoothing_.before);
  const Index reach = first + count + epochs_ahead();
  const Index end = std::max(first + count, std::min(reach, epochs));

  Matrix values(end - begin, columns, 1);
  const std::vector<bool> usable = usable_epochs(working, begin, values.rows);
  if (!working.table) measure(map_channels(working, without_missing_values), begin, values);
  for (Index row = 0; working.table && row < values.rows; ++row) {
    if (usable[row]) look_up(*working.table, begin + row, values.row(row));
  }
  if (smoothing_.of_logs) kernels::log_in_place(values.values, kMinBandPower);
  for (Index i = 0; i < count; ++i) {
    smooth_row(smoothing_, values, usable, first + i - begin, out.subspan(i * columns, columns));
  }
  if (!smoothing_.of_logs) kernels::log_in_place(out, kMinBandPower);
}

}  // namespace dormouse
