#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "config/settings.h"
#include "storage/files.h"

namespace dormouse {

/// Names the simulator's output in the cache. Raise it with any change to what a seed gives.
inline constexpr int kSimulatorVersion = 2;

struct SimulationSettings {
  Index subjects = 6;
  Index recordings = 1;  ///< per subject
  double hours = 4;
  double rate = 256;  ///< Hz
  double epoch_seconds = 4;
  std::uint64_t seed = 1;
  Index groups = 1;
  /// Label PreREM and Artifact too; otherwise they carry the underlying NREM or Wake.
  bool all_stages = false;
  bool second_scorer = false;
  double start_seconds = 7 * 3600;  ///< clock time; the lights are on from 07:00 to 19:00
};

/// Reads the settings of a simulation. `epoch_seconds` is that of the surrounding manifest, if it
/// gives one.
SimulationSettings parse_simulation(Settings settings, std::optional<double> epoch_seconds);

/// One recording of a simulation, with the names of its files.
struct SimulatedRecording {
  Index subject_number = 0;  ///< from 1
  Index day = 0;             ///< from 1
  std::string id;
  std::string subject;
  std::string group;  ///< empty when there is only one
  std::string signal;
  std::string labels;
  std::string second_labels;  ///< empty without a second scorer
};

std::vector<SimulatedRecording> simulated_recordings(const SimulationSettings& settings);

/// Lists the names of the files that `write_simulation` makes.
std::vector<std::string> simulated_files(const SimulationSettings& settings);

/// Writes an EDF (channels EEG and EMG, in microvolts) and BIDS events for each recording, such as
/// m1-day1.edf and m1-day1.tsv, and last of all the manifest dataset.yaml.
void write_simulation(const SimulationSettings& settings, const Path& folder);

/// Returns the folder in the cache where this simulation is kept.
Path cached_simulation(const SimulationSettings& settings);
/// Writes the simulation into the cache unless it is complete. Several processes may do so at once.
void provide_simulation(const SimulationSettings& settings);

}  // namespace dormouse
