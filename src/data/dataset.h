#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/yaml.h"
#include "core/clock.h"
#include "core/hypnogram.h"
#include "core/signal.h"
#include "data/simulator/simulator.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// The part of a recording that a dataset uses, in whole epochs.
struct Crop {
  Index first_epoch = 0;
  std::optional<Index> epochs;  ///< unset: to the end
};

/// One entry of a manifest. Nothing is read until asked for.
struct DatasetRecording {
  std::string id;  ///< unique in the dataset
  std::string subject;
  std::string group;  ///< may be empty
  Path signal;
  Path labels;         ///< empty for an unlabelled recording
  Path second_labels;  ///< another scorer's; may be empty
  ReadOptions read_options;
  LabelOptions label_options;  ///< with the dataset's epoch length
  std::optional<LightPeriod> lights;
  Crop crop;
  bool is_table = false;  ///< `signal` is a table of band powers, which may be `labels` too
  TableColumns columns;
};

/// The cropped signal, named by its id.
Recording open_signal(const DatasetRecording& recording, bool needs_emg);

/// The cropped labels in `file` (`labels` or `second_labels`), one for each epoch of the cropped
/// signal. All unscored when `file` is empty.
Hypnogram load_labels(const DatasetRecording& recording, const Path& file, bool needs_emg);

/// A checksum of the signal's content and of how it is read and cropped, for cache keys.
std::string signal_identity(const DatasetRecording& recording);

struct Dataset {
  std::string name;
  double epoch_seconds = 0;
  Stages own_stages;       ///< beyond the built-in ones
  bool simulated = false;  ///< true if any of it is, which reports must say
  std::vector<DatasetRecording> recordings;
  /// A manifest with absolute paths and every default, which gives this dataset from any folder.
  Yaml resolved;
  std::vector<SimulationSettings> simulations;  ///< what `simulate:` asked for
};

/// From an experiment's `dataset`: a path, a manifest in place, or a list of either, whose
/// recordings are joined. Validates the keys and that the files exist, and reads no samples or
/// labels. Simulated recordings get their ids and paths here, and their files from `provide_files`.
Dataset parse_dataset(const Yaml& given);

/// Simulates into the cache whatever `simulate:` asked for and is not there yet.
void provide_files(const Dataset& dataset);

}  // namespace dormouse
