#include "workflows/import.h"
#include "cli/command.h"
#include "core/diagnostics.h"

namespace dormouse::cli {
namespace {

class Import final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.path("NETWORK", "FILE", request_.network, "A network that AccuSleep saved (.mat)")
        .required = true;
    arguments.group("The network");
    arguments
        .number("--epoch", "SECONDS", epoch_seconds_, kEpochSeconds,
                "The epoch length it was trained on, which its file does not store")
        .required = true;
    arguments.group("Output");
    arguments.path("--out", "MODEL.h5", request_.out, "The model file to write").required = true;
    arguments.force(request_.force);
  }

  void run() override {
    request_.epoch_seconds = *epoch_seconds_;
    const workflows::ImportResult result = workflows::import_network(request_);
    note("Wrote {}: SS-ANN with {} parameters, for epochs of {} s", request_.out.string(),
         result.parameters, result.epoch_seconds);
  }

 private:
  workflows::ImportRequest request_;
  std::optional<double> epoch_seconds_;
};

}  // namespace

CommandPtr make_import() { return std::make_unique<Import>(); }

}  // namespace dormouse::cli
