#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

struct FeatureColumn {
  enum class Source { Eeg, Emg };
  /// How the value follows the signal's gain g, which is what the check of units needs.
  enum class Scale {
    LogPower,      ///< adds 2 ln g
    LogAmplitude,  ///< adds ln g
    Linear,        ///< is multiplied by g
    Ratio,         ///< does not change
    Share,         ///< does not change, being the log of a share of the total power
  };

  std::string name;  ///< unique, and the same only for the same quantity, such as "EEG 0.2 Hz"
  Source source = Source::Eeg;
  Scale scale = Scale::LogPower;

  bool operator==(const FeatureColumn&) const = default;
};

/// Features are a matrix of frames by columns, with a fixed number of frames to an epoch: one for
/// spectra of whole epochs, 32 for a short-time spectrum, 640 for raw samples.
struct FeatureLayout {
  Index frames_per_epoch = 1;
  std::vector<FeatureColumn> columns;

  /// A network sees each frame as width x `image_channels` values, channels last. These are the
  /// columns that fill it; one may repeat, as the EMG does.
  std::vector<int> image_columns;
  Index image_channels = 1;
  /// So many values at the end of each frame's image are zero, whichever columns they name.
  Index blank_columns = 0;
  /// Mixture z-scoring of these features leaves out the spread between the stages, as in
  /// AccuSleePy.
  bool scales_within_stages = false;

  Index values_per_epoch() const { return frames_per_epoch * std::ssize(columns); }
  Index image_width() const { return std::ssize(image_columns) / image_channels; }
  /// Says how many epochs to read at once so that they stay in the processor's cache.
  Index epochs_per_block() const { return 1 + 32768 / values_per_epoch(); }
  /// Tells whether the features are relative band powers, from a table.
  bool has_relative_powers() const;
  bool operator==(const FeatureLayout&) const = default;
};

/// Why an epoch's features mean nothing. The numbers are stored in the cache.
enum class Fault : std::uint8_t {
  None = 0,
  FlatEeg = 1,
  FlatEmg = 2,
  MissingValues = 3,
  ClippedEeg = 4,
  ClippedEmg = 5,
  DisconnectedEeg = 6,
  DisconnectedEmg = 7,
  Artifact = 8,  ///< A person or a model marks this one, so it is never in the cache.
};
inline constexpr Fault kLastFault = Fault::DisconnectedEmg;

/// Names a fault for the `reason` column, such as "flat EEG".
std::string describe(Fault fault);

/// One recording's features: in memory, streamed from the cache, or a view of another source.
class FeatureSource {
 public:
  virtual ~FeatureSource() = default;

  virtual const FeatureLayout& layout() const = 0;
  /// Gives each epoch's fault. A faulty epoch's values are finite, but stay out of statistics and
  /// training.
  virtual const std::vector<Fault>& faults() const = 0;
  /// Fills `out` with whole epochs from `first` on. Safe from several threads at once.
  virtual void read(Index first, std::span<float> out) const = 0;

  Index epochs() const { return std::ssize(faults()); }
};

using FeaturesPtr = std::shared_ptr<const FeatureSource>;

/// Makes features that own `values` (frames x columns). Empty `faults` means that there are none.
FeaturesPtr memory_features(FeatureLayout layout, Matrix values, std::vector<Fault> faults = {});
/// Makes features over values (frames x columns) that are held elsewhere. `faults` has an entry per
/// epoch.
FeaturesPtr shared_features(FeatureLayout layout, std::shared_ptr<const float[]> values,
                            std::vector<Fault> faults);
/// Reads every epoch into one matrix of frames x columns.
Matrix read_all(const FeatureSource& features);

}  // namespace dormouse
