#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "features/feature_source.h"
#include "storage/store.h"

namespace dormouse {

/// One recording that a detector learns from. Both masks have an entry for each epoch.
struct ArtifactExamples {
  FeaturesPtr features;
  std::vector<bool> marked;  ///< A person has marked these as artifacts.
  std::vector<bool> clean;   ///< These show what the signal is like without artifacts.
};

/// Recognizes epochs that are like those which a person marked as artifacts.
///
/// It keeps a few centroids of the clean epochs and a few of the marked ones. An epoch counts as an
/// artifact only if it lies beyond the reach of every clean centroid, and is clearly nearer to a
/// marked one. So a mark on an epoch that looks like any other teaches it nothing.
class ArtifactDetector {
 public:
  /// Returns nothing if there are too few clean epochs, or if no marked one stands out from them.
  static std::optional<ArtifactDetector> learn(const std::vector<ArtifactExamples>& recordings);

  /// Tells for each epoch whether it is like the marked ones. A faulty epoch never is.
  std::vector<bool> find(const FeatureSource& features) const;

  void save(Store& store) const;
  static ArtifactDetector load(const Store& store);

 private:
  void apply_scale(Matrix& summaries) const;

  std::vector<float> scale_;  ///< the SD of each column of the clean epochs' summaries
  Matrix clean_;              ///< centroids x columns, in those SDs
  Matrix marked_;             ///< centroids x columns, in those SDs
  double reach_ = 0;          ///< the distance from a clean centroid that is still ordinary
};

}  // namespace dormouse
