#include "features/feature_source.h"

#include <algorithm>
#include <utility>

#include "core/error.h"

namespace dormouse {
namespace {

class MemoryFeatures final : public FeatureSource {
 public:
  MemoryFeatures(FeatureLayout layout, std::shared_ptr<const float[]> values,
                 std::vector<Fault> faults)
      : layout_(std::move(layout)), values_(std::move(values)), faults_(std::move(faults)) {}

  const FeatureLayout& layout() const override { return layout_; }
  const std::vector<Fault>& faults() const override { return faults_; }

  void read(Index first, std::span<float> out) const override {
    const Index offset = first * layout_.values_per_epoch();
    ensure(first >= 0 && offset + std::ssize(out) <= epochs() * layout_.values_per_epoch(),
           "a read within the features");
    std::copy_n(values_.get() + offset, out.size(), out.begin());
  }

 private:
  FeatureLayout layout_;
  std::shared_ptr<const float[]> values_;
  std::vector<Fault> faults_;
};

}  // namespace

bool FeatureLayout::has_relative_powers() const {
  return std::ranges::count(columns, FeatureColumn::Scale::Share, &FeatureColumn::scale) > 0;
}

std::string describe(Fault fault) {
  switch (fault) {
    case Fault::FlatEeg:
      return "flat EEG";
    case Fault::FlatEmg:
      return "flat EMG";
    case Fault::MissingValues:
      return "missing values";
    case Fault::ClippedEeg:
      return "clipped EEG";
    case Fault::ClippedEmg:
      return "clipped EMG";
    case Fault::DisconnectedEeg:
      return "disconnected EEG";
    case Fault::DisconnectedEmg:
      return "disconnected EMG";
    case Fault::Artifact:
      return "like a marked artifact";
    case Fault::None:
      break;
  }
  return {};
}

FeaturesPtr memory_features(FeatureLayout layout, Matrix values, std::vector<Fault> faults) {
  const Index epochs = values.rows / layout.frames_per_epoch;
  if (faults.empty()) faults.assign(epochs, Fault::None);
  ensure(std::ssize(faults) == epochs &&
             std::ssize(values.values) == epochs * layout.values_per_epoch(),
         "features that fit their layout");
  const auto owner = std::make_shared<Matrix>(std::move(values));
  return shared_features(std::move(layout), {owner, owner->values.data()}, std::move(faults));
}

FeaturesPtr shared_features(FeatureLayout layout, std::shared_ptr<const float[]> values,
                            std::vector<Fault> faults) {
  return std::make_shared<MemoryFeatures>(std::move(layout), std::move(values), std::move(faults));
}

Matrix read_all(const FeatureSource& features) {
  const FeatureLayout& layout = features.layout();
  Matrix values(features.epochs() * layout.frames_per_epoch, std::ssize(layout.columns));
  features.read(0, values.values);
  return values;
}

}  // namespace dormouse
