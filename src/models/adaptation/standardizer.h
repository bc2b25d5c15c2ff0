#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/settings.h"
#include "features/scaling.h"
#include "models/adaptation/class_description.h"
#include "storage/store.h"

namespace dormouse {

/// A model's `standardize` part, with what it learns from the training set.
class Standardizer {
 public:
  enum class Kind { None, Standard, Robust, Mixture, Auto };

  Standardizer(Settings settings, Stages classes);

  Kind kind() const { return kind_; }
  /// Whether it is mixture z-scoring, calibrated from labels or, as `Auto`, from the signal.
  bool is_mixture() const { return kind_ == Kind::Mixture || kind_ == Kind::Auto; }
  /// Per class, summing to 1: the `weights` key, or else the balance of the training set.
  const std::vector<double>& weights() const { return weights_; }
  /// Keeps the other's weights in `fit`, so that a fine-tuned network's input stays as it knows it.
  void start_from(const Standardizer& other);

  /// Returns the scaling of each recording. `class_epochs` counts the training set.
  std::vector<Scaling> fit(const std::vector<LabelledFeatures>& recordings,
                           const std::vector<Index>& class_epochs);
  /// The mixture centre and scale of one animal.
  Scaling calibrate(const std::vector<LabelledFeatures>& recordings) const;
  /// Such as "REM has 2", for each class that has too few labels for `calibrate`.
  std::vector<std::string> shortfalls(const std::vector<LabelledFeatures>& recordings) const;
  /// False for a network that was trained elsewhere.
  bool describes_classes() const { return description_.has_value(); }
  /// As `calibrate`, from few labels or none. Warns when it cannot be sure.
  Scaling calibrate_auto(const std::vector<LabelledFeatures>& recordings) const;
  /// For a recording to score, by any kind but the mixture.
  Scaling scaling_of(const FeatureSource& features, const std::string& name) const;

  void save(Store& store) const;
  void load(const Store& store, Index columns);

 private:
  std::vector<Scaling> mixture_scalings(const std::vector<LabelledFeatures>& recordings) const;

  Kind kind_;
  Stages classes_;
  std::vector<double> weights_;
  bool weights_fixed_ = false;
  /// The typical mean and SD of the training recordings; kept only when nothing is standardized.
  std::optional<Scaling> level_;
  std::optional<ClassDescription> description_;
};

/// Refuses a recording whose amplitude is grossly off that of `reference`, and warns of one that is
/// well off. `reference_name` completes "... than in".
void check_gain(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                const Scaling& reference, const std::string& reference_name);

void save_scaling(const Scaling& scaling, Store& store);
Scaling load_scaling(const Store& store, Index columns);

}  // namespace dormouse
