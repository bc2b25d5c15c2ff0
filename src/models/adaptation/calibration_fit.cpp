#include "models/adaptation/calibration_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/hypnogram.h"
#include "features/consistency/band_sample.h"

namespace dormouse {
namespace {

/// Reduces frames of features to a few traits, in natural logs of amplitude. First come those of
/// the spectrum's shape, which no gain changes. The last two are the sizes of the EEG and the EMG,
/// which are 0 where the features do not show them.
class SpectrumTraits {
 public:
  explicit SpectrumTraits(const FeatureLayout& layout) : columns_(layout.columns) {
    constexpr Index kMaxGroupsOfAKind = 10;
    std::vector<std::pair<FeatureColumn::Source, FeatureColumn::Scale>> kinds;
    kinds.reserve(columns_.size());
    for (const FeatureColumn& column : columns_) kinds.emplace_back(column.source, column.scale);
    for (const Bout& alike : bouts_of(kinds)) {
      if (columns_[alike.first].scale == FeatureColumn::Scale::Linear) continue;
      const Index count = std::min(kMaxGroupsOfAKind, alike.length);
      const auto edge = [&](Index g) { return alike.first + g * alike.length / count; };
      for (Index g = 0; g < count; ++g) groups_.push_back({edge(g), edge(g + 1) - edge(g)});
    }
  }

  Index shape_count() const { return std::ssize(groups_); }

  /// Returns the traits of the mean of some frames, given as frames x columns.
  std::vector<double> of(std::span<const float> frames) const {
    const Index width = std::ssize(columns_);
    std::vector<double> traits(shape_count() + 2);
    std::vector<std::vector<Index>> of_channel(2);
    for (Index g = 0; g < shape_count(); ++g) {
      const Bout& group = groups_[g];
      for (auto frame = frames.begin(); frame < frames.end(); frame += width) {
        traits[g] += std::reduce(frame + group.first, frame + group.end(), 0.0);
      }
      const FeatureColumn& column = columns_[group.first];
      const double to_amplitude = column.scale == FeatureColumn::Scale::LogAmplitude ? 1 : 0.5;
      traits[g] *= to_amplitude * width / static_cast<double>(std::ssize(frames) * group.length);
      if (column.scale == FeatureColumn::Scale::Ratio) continue;
      of_channel[column.source == FeatureColumn::Source::Emg ? 1 : 0].push_back(g);
    }
    for (Index channel = 0; channel < 2; ++channel) {
      double& size = traits[shape_count() + channel];
      for (const Index g : of_channel[channel]) size += traits[g] / of_channel[channel].size();
      for (const Index g : of_channel[channel]) traits[g] -= size;
    }
    return traits;
  }

 private:
  const std::vector<FeatureColumn>& columns_;
  std::vector<Bout> groups_;  ///< Each is a run of neighbouring columns of one kind.
};

/// Returns the traits of a sample of the usable epochs, as traits x epochs.
std::vector<std::vector<double>> sampled_traits(const FeatureSource& features,
                                                const SpectrumTraits& traits) {
  constexpr Index kSampledEpochs = 600;
  std::vector<Index> usable;
  for (Index epoch = 0; epoch < features.epochs(); ++epoch) {
    if (features.faults()[epoch] == Fault::None) usable.push_back(epoch);
  }
  std::vector<std::vector<double>> sample(traits.shape_count() + 2);
  std::vector<float> frames(features.layout().values_per_epoch());
  for (const Index epoch : spread_evenly(usable, kSampledEpochs)) {
    features.read(epoch, frames);
    for (std::size_t t = 0; const double value : traits.of(frames)) sample[t++].push_back(value);
  }
  return sample;
}

double mean_product(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / static_cast<double>(a.size());
}

}  // namespace

std::optional<CalibrationFit> fit_of_calibration(const FeatureSource& features,
                                                 const Scaling& calibration) {
  // Fewer epochs than this cannot show how a dozen traits go together.
  constexpr Index kMinEpochs = 100;
  // Every trait is taken to vary by at least 5% in amplitude, so that none which barely varies
  // within this recording decides the result.
  constexpr double kMinVariance = 0.05 * 0.05;
  const SpectrumTraits traits(features.layout());
  if (traits.shape_count() == 0) return {};
  std::vector<std::vector<double>> sample = sampled_traits(features, traits);
  if (std::ssize(sample.front()) < kMinEpochs) return {};
  std::vector<double> centre = traits.of(calibration.centre);
  for (std::size_t t = 0; t < sample.size(); ++t) {
    const double mean = std::reduce(sample[t].begin(), sample[t].end()) / sample[t].size();
    for (double& value : sample[t]) value -= mean;
    centre[t] -= mean;
  }
  // Each trait of shape in turn is regressed out of those that follow, in the centre too.
  double squared_distance = 0;
  for (Index t = 0; t < traits.shape_count(); ++t) {
    const double variance = mean_product(sample[t], sample[t]) + kMinVariance;
    squared_distance += centre[t] * centre[t] / variance;
    for (Index later = t + 1; later < std::ssize(sample); ++later) {
      const double slope = mean_product(sample[t], sample[later]) / variance;
      for (std::size_t i = 0; i < sample[t].size(); ++i) sample[later][i] -= slope * sample[t][i];
      centre[later] -= slope * centre[t];
    }
  }
  return CalibrationFit{
      {.eeg = std::exp(-centre[traits.shape_count()]), .emg = std::exp(-centre.back())},
      std::sqrt(squared_distance)};
}

}  // namespace dormouse
