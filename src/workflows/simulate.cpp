#include "workflows/simulate.h"

#include "data/simulator/simulator.h"

namespace dormouse::workflows {

SimulateResult simulate(const SimulateRequest& request) {
  const SimulationSettings settings = parse_simulation(Settings(request.settings), std::nullopt);
  for (const std::string& name : simulated_files(settings))
    check_output(request.folder / name, request.force);
  write_simulation(settings, request.folder);
  return {settings.subjects * settings.recordings, settings.hours, request.folder / "dataset.yaml"};
}

}  // namespace dormouse::workflows
