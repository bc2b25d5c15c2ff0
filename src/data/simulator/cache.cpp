#include <algorithm>
#include <system_error>

#include "core/diagnostics.h"
#include "data/simulator/simulator.h"
#include "storage/checksum.h"

namespace dormouse {

namespace fs = std::filesystem;

Path cached_simulation(const SimulationSettings& settings) {
  // The settings are unpacked, so that a new setting does not compile until it is part of the key.
  const auto& [subjects, recordings, hours, rate, epoch_seconds, seed, groups, all_stages,
               second_scorer, start_seconds] = settings;
  const std::string key = fmt::format("{} {} {} {} {} {} {} {} {} {} {}", kSimulatorVersion,
                                      subjects, recordings, hours, rate, epoch_seconds, seed,
                                      groups, all_stages, second_scorer, start_seconds);
  return fs::absolute(cache_folder() / "simulated" / checksum(key));
}

void provide_simulation(const SimulationSettings& settings) {
  const Path folder = cached_simulation(settings);
  const auto names = simulated_files(settings);
  const auto is_there = [&](const std::string& name) { return fs::exists(folder / name); };
  if (std::ranges::all_of(names, is_there)) return;

  note("simulating {} x {} h into {}", settings.subjects * settings.recordings, settings.hours,
       folder.string());
  const AtomicOutput output(folder);
  write_simulation(settings, output.temporary());
  std::error_code taken;
  fs::rename(output.temporary(), folder, taken);
  if (!taken) return;
  // Another process came first, or files were deleted from the folder. Nothing is removed, as
  // others may be reading, and the same settings give the same bytes.
  for (const std::string& name : names) {
    if (!is_there(name)) fs::rename(output.temporary() / name, folder / name);
  }
}

}  // namespace dormouse
