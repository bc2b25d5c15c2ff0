#include "core/error.h"
#include "io/networks/accusleepy.h"
#include "io/networks/pickle.h"
#include "io/networks/reading.h"
#include "samples/networks.h"

namespace dormouse::test {
namespace {

/// Reads a bare pickle, which a fuzzer can lengthen without mending a zip file around it.
void read_pickle(const Path& path) {
  try {
    networks::Pickle(first_bytes(path, 1 << 20),
                     {"torch._utils._rebuild_tensor_v2", "torch.FloatStorage"})
        .root()
        .find("model_type");
  } catch (const networks::Malformed& error) {
    refuse("{}", error.what());
  }
}

template <auto Read>
int accepts(const Path& path) {
  try {
    Read(path);
    return 1;
  } catch (const InputError&) {
    return 0;
  }
}

int parse_networks(const Path& path) {
  return accepts<read_accusleepy_model>(path) + accepts<read_pickle>(path) +
         accepts<read_accusleep_network>(path) + accepts<read_accusleepy_calibration>(path);
}

std::vector<std::string> network_seeds() {
  AccuSleePySample sample(1);
  const ZipMembers plain = sample.members();
  sample.temperature = 1.5;
  sample.type = "real-time";
  // Without checksums, a changed byte reaches the parsers behind them.
  return {zip_of(plain),
          zip_of(plain, {.deflate = true, .checksums = false}),
          zip_of(sample.members(), {.checksums = false}),
          plain.at("m/data.pkl"),
          Dlnetwork().bytes(),
          accusleepy_calibration(184)};
}

}  // namespace

ParserGroup network_parsers() { return {"networks", parse_networks, network_seeds}; }

}  // namespace dormouse::test
