#pragma once

#include <cstdlib>
#include <string>
#include <vector>

#include "studies/experiment.h"
#include "support/support.h"

namespace dormouse::test {

/// An experiment on three simulated animals whose network trains in a moment, with a cache of its
/// own.
class SmallExperiment : public testing::Test {
 protected:
  SmallExperiment() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread is at work between tests
    setenv("DORMOUSE_CACHE", (folder / "cache").c_str(), 1);
    folder.write("mice.yaml",
                 "name: mice\nsimulate: {subjects: 3, hours: 1, rate: 128, epoch_seconds: 10}\n");
    folder.write("small.yaml",
                 "dataset: mice.yaml\n"
                 "split: {kind: fixed, test: [m3]}\n"
                 "models:\n"
                 "  - name: mixture\n"
                 "    preset: ssann\n"
                 "    classifier: {window: 3, filters: [4]}\n"
                 "    training: {max_passes: 2, batch_size: 64}\n");
  }

  Experiment experiment(const std::vector<std::string>& assignments = {}) const {
    return read_experiment(folder / "small.yaml", assignments);
  }

  TemporaryFolder folder;
  Path out = folder / "results/small";
  CapturedLog log;
};

}  // namespace dormouse::test
