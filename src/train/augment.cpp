#include "train/augment.h"

#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"

namespace dormouse {
namespace {

Index floor_of(double value) { return static_cast<Index>(std::floor(value)); }

class DistortedChannel final : public Channel {
 public:
  DistortedChannel(ChannelPtr source, const Distortion& distortion, Index first, Index length)
      : Channel(source->info()), source_(std::move(source)), gain_(distortion.gain), first_(first) {
    const Index taken = std::max<Index>(floor_of(length * distortion.stretch), 1);
    start_ = first + floor_of((length - taken) / 2.0) + floor_of(length * distortion.shift);
    step_ = length > 1 ? (taken - 1.0) / (length - 1.0) : 1;
  }

  void read(Index first, std::span<float> out) const override {
    if (out.empty()) return;
    const auto position = [&](Index i) { return (first + i - first_) * step_; };
    const Index lowest = floor_of(position(0));
    std::vector<float> source(floor_of(position(std::ssize(out) - 1) - lowest) + 2);
    read_padded(*source_, start_ + lowest, source, Edge::Mirror);
    for (Index i = 0; i < std::ssize(out); ++i) {
      const double place = position(i) - lowest;
      const auto left = static_cast<Index>(place);
      out[i] = gain_ * (source[left] + (place - left) * (source[left + 1] - source[left]));
    }
  }

 private:
  ChannelPtr source_;
  double gain_;
  Index first_;
  Index start_;  ///< the source sample that `first_` shows
  double step_;
};

/// Gives the standardized features of a signal that is distorted about one epoch's window.
class DistortedFeatures final : public FeatureSource {
 public:
  DistortedFeatures(const TrainingRecording& recording, const FeatureExtractor& extractor,
                    const Recording& working, const Distortion& distortion, Bout window)
      : recording_(recording),
        extractor_(extractor),
        working_(working),
        distortion_(distortion),
        window_(window) {}

  const FeatureLayout& layout() const override { return recording_.features->layout(); }
  const std::vector<Fault>& faults() const override { return recording_.features->faults(); }

  void read(Index first, std::span<float> out) const override {
    // Epochs that wrap round from the other end are no neighbours in time, and take only the gain.
    const bool wrapped = first < window_.first || first >= window_.end();
    const Distortion distortion = wrapped ? Distortion{.gain = distortion_.gain} : distortion_;
    const Recording signal = map_channels(working_, [&](const ChannelPtr& channel) {
      const auto sample = [&](Index epoch) {
        return epoch_start(epoch, extractor_.epoch_seconds(), channel->info().rate);
      };
      return distort(channel, distortion, sample(window_.first),
                     sample(window_.end()) - sample(window_.first));
    });
    extractor_.compute(signal, first, out);
    const auto& [centre, scale] = recording_.scaling;
    for (std::size_t row = 0; row < out.size(); row += centre.size()) {
      for (std::size_t c = 0; c < centre.size(); ++c) {
        out[row + c] = (out[row + c] - centre[c]) / scale[c];
      }
    }
  }

 private:
  const TrainingRecording& recording_;
  const FeatureExtractor& extractor_;
  const Recording& working_;
  Distortion distortion_;
  Bout window_;
};

}  // namespace

Distortion draw_distortion(const Augmentation& augmentation, Random random) {
  Distortion distortion;
  distortion.gain = 1 + augmentation.amplitude * random.uniform(-1, 1);
  if (random.chance(augmentation.sign_flip)) distortion.gain = -distortion.gain;
  distortion.stretch = 1 + augmentation.warp * random.uniform(-1, 1);
  distortion.shift = augmentation.shift * random.uniform(-1, 1);
  return distortion;
}

ChannelPtr distort(ChannelPtr channel, const Distortion& distortion, Index first, Index length) {
  return std::make_shared<DistortedChannel>(std::move(channel), distortion, first, length);
}

AugmentedWindows::AugmentedWindows(const TrainingRecording& recording,
                                   const FeatureExtractor& extractor, const WindowSpec& window)
    : recording_(&recording),
      extractor_(&extractor),
      window_(window),
      working_(recording.observations->working_signal(extractor)) {}

bool AugmentedWindows::reaches_fault(Index epoch, const Distortion& distortion) const {
  const double margin = extractor_->margin_seconds() / extractor_->epoch_seconds();
  const double from_centre = (window_.epochs / 2.0 + margin) * std::max(distortion.stretch, 1.0) +
                             window_.epochs * std::abs(distortion.shift);
  // The window's centre lies `centre` epochs after that of the scored epoch.
  const double centre = (window_.epochs - 1) / 2.0 - window_.margin();
  const double reach = from_centre - 0.5;
  const std::vector<Fault>& faults = recording_->features->faults();
  const Index epochs = std::ssize(faults);
  for (Index i = epoch + floor_of(centre - reach);
       i <= epoch + static_cast<Index>(std::ceil(centre + reach)); ++i) {
    const bool read = (i >= 0 && i < epochs) || window_.ends == WindowSpec::Ends::Wrap;
    if (read && faults[(i % epochs + epochs) % epochs] != Fault::None) return true;
  }
  return false;
}

void AugmentedWindows::read(Index epoch, const Distortion& distortion,
                            std::span<float> image) const {
  if (!reaches_fault(epoch, distortion)) {
    const DistortedFeatures features(*recording_, *extractor_, working_, distortion,
                                     {epoch - window_.margin(), window_.epochs});
    read_windows(features, window_, epoch, 1, image);
    if (std::ranges::all_of(image, [](float value) { return std::isfinite(value); })) return;
  }
  read_windows(*recording_->features, window_, epoch, 1, image);
}

}  // namespace dormouse
