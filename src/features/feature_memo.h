#pragma once

#include <string>
#include <utility>

#include "core/diagnostics.h"
#include "core/once.h"
#include "features/extractor.h"

namespace dormouse {

/// Computes each kind of features of one recording once. The warnings of that work reach every
/// caller, not only the one that happened to ask first.
class FeatureMemo {
 public:
  template <typename Compute>
  FeaturesPtr get(const std::string& recording, const FeatureExtractor& extractor,
                  Compute compute) const {
    const auto& [features, warnings] = computed_.get(extractor.key(), [&] {
      const DiagnosticScope scope(recording);
      FeaturesPtr fresh = compute();
      return std::pair(std::move(fresh), scope.warnings());
    });
    recall_warnings(warnings);
    return features;
  }

 private:
  OncePerKey<std::pair<FeaturesPtr, Warnings>> computed_;
};

}  // namespace dormouse
