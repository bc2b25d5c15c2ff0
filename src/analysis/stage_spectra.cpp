#include "analysis/stage_spectra.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/parallel.h"
#include "dsp/spectrum.h"
#include "dsp/tapers.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

constexpr double kMaxHz = 100;
constexpr Index kBlocks = 16;  // fixed, so that the sums do not depend on the number of threads

struct Sums {
  std::vector<Index> epochs;
  std::vector<double> power;  ///< stages x bins
};

}  // namespace

StageSpectra stage_spectra(const Channel& channel, const Hypnogram& hypnogram,
                           const Stages& stages) {
  const double rate = channel.info().rate;
  const auto length = static_cast<Index>(std::floor(hypnogram.epoch_seconds * rate + 1e-6));
  // Fewer samples give too few frequencies to call a spectrum.
  constexpr Index kMinEpochSamples = 8;
  if (length < kMinEpochSamples) {
    refuse(
        "channel {} has only {} samples in an epoch, too few for a spectrum. Choose the EEG with "
        "--eeg",
        channel.info().name, length);
  }
  StageSpectra result{.epochs = std::vector<Index>(stages.size())};
  std::vector<int> bins;
  for (int bin = 0; bin <= length / 2 && bin * rate / length <= kMaxHz; ++bin) {
    bins.push_back(bin);
    result.frequencies.push_back(bin * rate / length);
  }
  const PowerSpectrum spectrum(hamming_taper(length), 1 / rate, PowerSpectrum::Mean::Remove);

  std::vector<Sums> blocks(kBlocks,
                           {result.epochs, std::vector<double>(stages.size() * bins.size())});
  const Index block_epochs = hypnogram.epochs() / kBlocks + 1;
  parallel_blocks(hypnogram.epochs(), block_epochs, [&](Index first, Index count) {
    Sums& sums = blocks[first / block_epochs];
    std::vector<float> samples(length);
    std::vector<float> power(bins.size());
    for (Index epoch = first; epoch < first + count; ++epoch) {
      const int stage = class_of(hypnogram.stages[epoch], stages);
      const Index start = epoch_start(epoch, hypnogram.epoch_seconds, rate);
      const bool flagged = !hypnogram.flagged.empty() && hypnogram.flagged[epoch];
      if (stage == kNoClass || flagged || start + length > channel.info().samples) continue;
      channel.read(start, samples);
      if (find_fault(samples, Fault::FlatEeg) != Fault::None) continue;
      spectrum.compute(samples, bins, power);
      ++sums.epochs[stage];
      for (std::size_t i = 0; i < bins.size(); ++i) sums.power[stage * bins.size() + i] += power[i];
    }
  });

  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    for (const Sums& sums : blocks) result.epochs[stage] += sums.epochs[stage];
    auto& density = result.density.emplace_back(result.epochs[stage] > 0 ? bins.size() : 0);
    for (std::size_t i = 0; i < density.size(); ++i) {
      const double sides = bins[i] == 0 || 2 * bins[i] == length ? 1 : 2;
      for (const Sums& sums : blocks) density[i] += sums.power[stage * bins.size() + i];
      density[i] *= sides / static_cast<double>(result.epochs[stage]);
    }
  }
  return result;
}

}  // namespace dormouse
