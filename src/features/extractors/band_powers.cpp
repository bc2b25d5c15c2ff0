#include "features/extractors/band_powers.h"

#include <algorithm>
#include <cmath>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"
#include "dsp/tapers.h"

namespace dormouse {
namespace {

/// Windows are padded to this length, or the narrowest bands would be copies of one bin.
constexpr double kMinTransformSeconds = 4;

PowerSpectrum padded_spectrum(double rate, Index length, bool padded) {
  Matrix taper = hamming_taper(length);
  if (padded) {
    taper.columns = std::max<Index>(length, std::llround(kMinTransformSeconds * rate));
    taper.values.resize(taper.columns);
  }
  return {std::move(taper), 1 / rate, PowerSpectrum::Mean::Keep};
}

}  // namespace

std::string Band::name() const { return fmt::format("{:.3g}-{:.3g} Hz", low, high); }

BandPeriodogram::BandPeriodogram(double rate, double window_seconds, const std::vector<Band>& bands,
                                 Padding padding)
    : length_(std::max<Index>(2, std::floor(window_seconds * rate + 1e-6))),
      band_count_(std::ssize(bands)),
      spectrum_(padded_spectrum(rate, length_, padding != Padding::None && bands.size() > 1)) {
  const double step = rate / spectrum_.length();
  for (int band = 0; band < band_count_; ++band) {
    const auto [low, high] = bands[band];
    for (auto bin = static_cast<int>(std::lround(low / step)); (bin - 0.5) * step < high; ++bin) {
      const double shared = std::min(high, (bin + 0.5) * step) - std::max(low, (bin - 0.5) * step);
      if (bins_.empty() || bins_.back() != bin) bins_.push_back(bin);
      shares_.push_back({static_cast<int>(bins_.size()) - 1, band, static_cast<float>(2 * shared)});
    }
  }
}

void BandPeriodogram::compute(std::span<const float> window, std::span<float> powers) const {
  const float mean = kernels::mean_of(window);
  const Scratch centred(spectrum_.length());
  std::ranges::transform(window, &centred[0], [mean](float sample) { return sample - mean; });
  std::ranges::fill(centred.span().subspan(length_), 0.0F);
  const Scratch density(std::ssize(bins_));
  spectrum_.compute(centred.span(), bins_, density.span());
  std::ranges::fill(powers, 0.0F);
  for (auto share = shares_.begin(); share != shares_.end();) {
    float& power = powers[share->band];
    float sum = 0;
    for (const int band = share->band; share != shares_.end() && share->band == band; ++share)
      sum += share->weight * density[share->bin];
    power = sum;
  }
}

void BandPeriodogram::compute_epochs(const Channel& channel, double epoch_seconds, Index first,
                                     Index column, Matrix& powers) const {
  const auto start = [&](Index row) {
    return epoch_start(first + row, epoch_seconds, channel.info().rate);
  };
  const Scratch samples(start(powers.rows - 1) - start(0) + length_);
  read_padded(channel, start(0), samples.span(), Edge::Hold);
  for (Index row = 0; row < powers.rows; ++row) {
    compute(samples.span().subspan(start(row) - start(0), length_),
            powers.row(row).subspan(column, band_count_));
  }
}

const BandPeriodogram& BandPeriodograms::at(double rate, double window_seconds,
                                            const std::vector<Band>& bands, Padding padding) const {
  return made_.get(fmt::format("{}", rate),
                   [&] { return BandPeriodogram(rate, window_seconds, bands, padding); });
}

Fault table_fault(const BandTable& table, Index epoch) {
  for (Index c = 0; c < table.eeg_columns() + (table.has_emg ? 1 : 0); ++c) {
    const float power = table.powers(epoch, c);
    if (power == 0) return c < table.eeg_columns() ? Fault::FlatEeg : Fault::FlatEmg;
    if (!(power > 0)) return Fault::MissingValues;
  }
  return Fault::None;
}

std::vector<Fault> table_faults(const Recording& working) {
  std::vector<Fault> faults(working.table->powers.rows);
  for (Index i = 0; i < std::ssize(faults); ++i) faults[i] = table_fault(*working.table, i);
  if (const auto faulty = std::ssize(faults) - std::ranges::count(faults, Fault::None)) {
    warn("invalid-band-powers",
         "{}: {} of {} rows hold a power that is zero, negative or missing, and are left out",
         working.name, faulty, faults.size());
  }
  return faults;
}

}  // namespace dormouse
