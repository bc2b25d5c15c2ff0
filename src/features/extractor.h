#pragma once

#include <memory>
#include <span>
#include <string>

#include "config/settings.h"
#include "core/signal.h"
#include "features/feature_source.h"

namespace dormouse {

/// Turns signal into features, in two steps so that augmentation can act between them.
class FeatureExtractor {
 public:
  explicit FeatureExtractor(double epoch_seconds) : epoch_seconds_(epoch_seconds) {}
  virtual ~FeatureExtractor() = default;

  double epoch_seconds() const { return epoch_seconds_; }
  /// Spells out the resolved settings and the epoch length. Equal keys give equal features.
  const std::string& key() const { return key_; }

  virtual bool needs_emg() const = 0;
  /// Tells whether a recording without the EMG that it needs only gives fewer columns.
  virtual bool can_lack_emg() const { return false; }
  /// Tells whether a table of band powers will do in place of the signal.
  virtual bool reads_tables() const { return false; }
  /// Tells whether inverting the signal changes the features. It does not change power spectra.
  virtual bool sees_sign() const { return false; }
  /// Returns how far beyond an epoch `compute` reads, in seconds.
  virtual double margin_seconds() const = 0;
  /// Counts the later epochs that an epoch's features are averaged over.
  virtual Index epochs_ahead() const { return 0; }

  /// Returns the working signal: the channels that are used, resampled when read. Refuses a
  /// recording that lacks one of them or is sampled too slowly.
  virtual Recording prepare(const Recording& recording) const = 0;
  virtual FeatureLayout layout(const Recording& working) const = 0;
  /// Fills `out` with whole epochs from `first` on. The values do not depend, beyond rounding, on
  /// how a recording is cut into calls. Safe from several threads at once.
  virtual void compute(const Recording& working, Index first, std::span<float> out) const = 0;

 private:
  friend std::shared_ptr<const FeatureExtractor> make_extractor(Settings settings,
                                                                double epoch_seconds);
  double epoch_seconds_;
  std::string key_;
};

using ExtractorPtr = std::shared_ptr<const FeatureExtractor>;

/// Makes the extractor of a model's `features` part. That is cheap, as filters are designed on
/// first use.
ExtractorPtr make_extractor(Settings settings, double epoch_seconds);

}  // namespace dormouse
