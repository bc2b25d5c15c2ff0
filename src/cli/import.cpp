#include "workflows/import.h"
#include "cli/command.h"
#include "core/diagnostics.h"

namespace dormouse::cli {
namespace {

class Import final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments
        .path("NETWORK", "FILE", request_.network,
              "A network of AccuSleep (.mat) or AccuSleePy (.pth)")
        .required = true;
    arguments.group("The network");
    arguments.number("--epoch", "SECONDS", request_.epoch_seconds, kEpochSeconds,
                     "The epoch length it was trained on, which a .mat file does not store");
    arguments.text("--outputs", "STAGES", request_.outputs,
                   "The order of a dlnetwork's outputs, if it is not REM,Wake,NREM");
    arguments.group("Output");
    arguments.path("--out", "MODEL.h5", request_.out, "The model file to write").required = true;
    arguments.force(request_.force);
  }

  void run() override {
    const workflows::ImportResult result = workflows::import_network(request_);
    note("Wrote {}: SS-ANN with {} parameters, for epochs of {} s", request_.out.string(),
         result.parameters, result.epoch_seconds);
  }

 private:
  workflows::ImportRequest request_;
};

}  // namespace

CommandPtr make_import() { return std::make_unique<Import>(); }

}  // namespace dormouse::cli
