#include "features/consistency/band_sample.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/band_table.h"
#include "core/hypnogram.h"
#include "core/parallel.h"
#include "features/extractors/band_powers.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

/// A channel that is sampled more slowly than this, in Hz, has next to nothing of the highest band.
constexpr double kMinSampledRate = 70;

/// Keeps of each band what lies safely below half the rate.
std::vector<Band> bands_below_nyquist(std::vector<Band> bands, double rate) {
  for (Band& band : bands) band.high = std::min(band.high, 0.48 * rate);
  std::erase_if(bands, [](const Band& band) { return band.high <= band.low; });
  return bands;
}

/// Returns the power of each epoch in each band. The row of a faulty epoch holds zeros.
Matrix powers_of_epochs(const Channel& channel, const std::vector<Band>& wanted, Fault when_flat,
                        double epoch_seconds, const std::vector<Index>& epochs) {
  constexpr Index kEpochsPerBlock = 64;
  const double rate = channel.info().rate;
  const std::vector<Band> bands = bands_below_nyquist(wanted, rate);
  const BandPeriodogram periodogram(rate, epoch_seconds, bands);
  Matrix powers(std::ssize(epochs), std::ssize(bands));
  parallel_blocks(powers.rows, kEpochsPerBlock, [&](Index first, Index count) {
    std::vector<float> samples(periodogram.length());
    for (Index i = first; i < first + count; ++i) {
      read_padded(channel, epoch_start(epochs[i], epoch_seconds, rate), samples, Edge::Hold);
      if (find_fault(samples, when_flat) == Fault::None)
        periodogram.compute(samples, powers.row(i));
    }
  });
  return powers;
}

/// Appends an epoch to the sample, unless one of its powers has no logarithm.
void append_epoch(Index epoch, std::span<const float> eeg, std::optional<float> emg,
                  BandSample& sample) {
  const auto has_log = [](float power) { return power > 0 && std::isfinite(power); };
  if (!std::ranges::all_of(eeg, has_log) || (emg && !has_log(*emg))) return;
  sample.epochs.push_back(epoch);
  for (const float power : eeg) sample.eeg.values.push_back(std::log(power));
  sample.eeg.columns = std::ssize(eeg);
  ++sample.eeg.rows;
  if (emg) sample.emg.push_back(std::log(*emg));
}

BandSample sample_table(const BandTable& table, const std::vector<Index>& epochs) {
  BandSample sample;
  for (const Index epoch : epochs) {
    if (epoch >= table.powers.rows) break;
    const auto row = table.powers.row(epoch);
    std::optional<float> emg;
    if (table.has_emg) emg = row[table.eeg_columns()];
    append_epoch(epoch, row.first(table.eeg_columns()), emg, sample);
  }
  return sample;
}

}  // namespace

BandSample sample_bands(const Recording& recording, double epoch_seconds,
                        const std::vector<Index>& epochs) {
  if (recording.table) {
    if (!same_epoch_length(recording.table->epoch_seconds, epoch_seconds)) return {};
    return sample_table(*recording.table, epochs);
  }
  const auto is_fast = [](const ChannelPtr& channel) {
    return channel && channel->info().rate >= kMinSampledRate;
  };
  if (epochs.empty() || !is_fast(recording.eeg)) return {};
  // All of these bands, in Hz, stay clear of mains hum at 50 and 60 Hz.
  const Matrix eeg = powers_of_epochs(*recording.eeg, {{1, 4}, {6, 9}, {9, 15}, {15, 30}, {30, 45}},
                                      Fault::FlatEeg, epoch_seconds, epochs);
  Matrix emg_bands;
  if (is_fast(recording.emg)) {
    emg_bands = powers_of_epochs(*recording.emg, {{20, 45}, {65, 95}}, Fault::FlatEmg,
                                 epoch_seconds, epochs);
  }
  BandSample sample;
  for (Index i = 0; i < eeg.rows; ++i) {
    std::optional<float> emg;
    if (!emg_bands.empty()) emg = std::reduce(emg_bands.row(i).begin(), emg_bands.row(i).end());
    append_epoch(epochs[i], eeg.row(i), emg, sample);
  }
  return sample;
}

std::vector<Index> spread_evenly(Index total, Index count) {
  std::vector<Index> chosen(std::min(total, count));
  for (Index i = 0; i < std::ssize(chosen); ++i) chosen[i] = i * total / std::ssize(chosen);
  return chosen;
}

std::vector<Index> spread_evenly(const std::vector<Index>& epochs, Index count) {
  std::vector<Index> chosen = spread_evenly(std::ssize(epochs), count);
  for (Index& position : chosen) position = epochs[position];
  return chosen;
}

}  // namespace dormouse
