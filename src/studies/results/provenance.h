#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "storage/files.h"

namespace dormouse {

/// The content of provenance.json.
struct Provenance {
  std::string version;
  std::string commit;
  std::uint64_t seed = 0;
  int threads = 0;
  /// A checksum of all that decides the results: the configuration, the inputs and `tasks`.
  std::string fingerprint;
  std::map<std::string, std::string> inputs;  ///< checksums by path
  /// What we wrote in the results folder, relative to it. Nothing else there is ever replaced.
  std::vector<std::string> files;
  std::vector<std::string> tasks;  ///< the hashes of those that the results come from
};

void write_provenance(const Provenance& provenance, const Path& folder);
/// Returns nothing when the folder has no provenance.json that dormouse wrote.
std::optional<Provenance> read_provenance(const Path& folder);

}  // namespace dormouse
