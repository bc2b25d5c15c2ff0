#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "studies/experiment.h"
#include "studies/loaded_dataset.h"

namespace dormouse {

/// The content of provenance.json.
struct Provenance {
  std::string version;
  std::string commit;
  std::uint64_t seed = 0;
  int threads = 0;
  /// A checksum of all that decides the results: the program, the configuration and the inputs.
  std::string fingerprint;
  std::map<std::string, std::string> inputs;  ///< checksums by path
  /// What we wrote in the results folder, relative to it. Nothing else there is ever replaced.
  std::vector<std::string> files;
};

/// With no `files` yet.
Provenance provenance_of(const Experiment& experiment, const LoadedDataset& data);

void write_provenance(const Provenance& provenance, const Path& folder);
/// Nothing when the folder has no provenance.json that is ours.
std::optional<Provenance> read_provenance(const Path& folder);

}  // namespace dormouse
