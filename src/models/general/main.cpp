// The program behind scripts/train-general.
#include <exception>
#include <span>
#include <string>

#include "core/format.h"
#include "models/general/network.h"
#include "models/general/training.h"
#include "storage/files.h"

int main(int count, char** values) try {
  using namespace dormouse;
  const std::span arguments(values, count);
  if (count < 3 || count > 4) {
    fmt::print(stderr, "usage: train_general WEIGHTS.bin SEED [STEPS]\n");
    return 2;
  }
  SequenceTraining settings = general::kPretraining;
  if (count == 4) settings.steps = std::stol(arguments[3]);
  const nn::Network network = general::pretrain(settings, Random(std::stoull(arguments[2])));
  write_file(arguments[1], general::weights_file_of(network));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 1;
}
