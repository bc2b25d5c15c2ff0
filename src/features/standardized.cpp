#include <algorithm>
#include <utility>

#include "core/error.h"
#include "features/scaling.h"

namespace dormouse {
namespace {

/// A run of faulty epochs, from `first` to just before `end`.
struct Gap {
  Index first = 0;
  Index end = 0;
};

/// Lists the runs of faulty epochs. It lists none when no epoch is usable, since nothing could then
/// stand in.
std::vector<Gap> gaps_of(const std::vector<Fault>& faults) {
  std::vector<Gap> gaps;
  if (std::ranges::find(faults, Fault::None) == faults.end()) return gaps;
  for (Index epoch = 0; epoch < std::ssize(faults); ++epoch) {
    if (faults[epoch] == Fault::None) continue;
    if (gaps.empty() || gaps.back().end != epoch) gaps.push_back({epoch, epoch});
    ++gaps.back().end;
  }
  return gaps;
}

class StandardizedFeatures final : public FeatureSource {
 public:
  StandardizedFeatures(FeaturesPtr features, Scaling scaling)
      : features_(std::move(features)),
        scaling_(std::move(scaling)),
        gaps_(gaps_of(features_->faults())) {}

  const FeatureLayout& layout() const override { return features_->layout(); }
  const std::vector<Fault>& faults() const override { return features_->faults(); }

  void read(Index first, std::span<float> out) const override {
    features_->read(first, out);
    const Index size = layout().values_per_epoch();
    const Index end = first + std::ssize(out) / size;
    for (auto gap = std::ranges::upper_bound(gaps_, first, {}, &Gap::end);
         gap != gaps_.end() && gap->first < end; ++gap) {
      for (Index epoch = std::max(first, gap->first); epoch < std::min(end, gap->end); ++epoch) {
        features_->read(nearest_usable(*gap, epoch), out.subspan((epoch - first) * size, size));
      }
    }
    apply_scaling(scaling_, out);
  }

 private:
  /// Returns the usable epoch nearest to one in a gap, and the earlier one on a tie.
  Index nearest_usable(const Gap& gap, Index epoch) const {
    const Index before = gap.first - 1;
    if (before < 0) return gap.end;
    return gap.end == epochs() || epoch - before <= gap.end - epoch ? before : gap.end;
  }

  FeaturesPtr features_;
  Scaling scaling_;
  std::vector<Gap> gaps_;
};

}  // namespace

void apply_scaling(const Scaling& scaling, std::span<float> values) {
  const Index columns = std::ssize(scaling.centre);
  if (columns == 1) {
    const float centre = scaling.centre[0];
    const float scale = scaling.scale[0];
    for (float& value : values) value = (value - centre) / scale;
    return;
  }
  for (Index start = 0; start < std::ssize(values); start += columns) {
    float* frame = values.data() + start;
    for (Index c = 0; c < columns; ++c)
      frame[c] = (frame[c] - scaling.centre[c]) / scaling.scale[c];
  }
}

FeaturesPtr standardized(FeaturesPtr features, Scaling scaling) {
  const std::size_t columns = features->layout().columns.size();
  ensure(scaling.centre.size() == columns && scaling.scale.size() == columns,
         "a scaling that fits the features");
  return std::make_shared<StandardizedFeatures>(std::move(features), std::move(scaling));
}

}  // namespace dormouse
