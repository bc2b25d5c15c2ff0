#include "workflows/train.h"
#include "cli/command.h"
#include "core/diagnostics.h"

namespace dormouse::cli {
namespace {

class Train final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.path("DATASET", "FILE", request_.dataset, "A dataset manifest (.yaml)").required =
        true;
    arguments.group("The model");
    arguments
        .text("--model", "PRESET|FILE.yaml", request_.model.name, "What to train, such as ssann")
        .required = true;
    arguments.assignments(request_.model.assignments);
    arguments.seed([this](std::uint64_t seed) { request_.seed = seed; });
    arguments.group("Output");
    arguments.path("--out", "MODEL.h5", request_.out, "The model file to write").required = true;
    arguments.force(request_.force);
    arguments.threads();
  }

  void run() override {
    const workflows::TrainResult result = workflows::train(request_);
    note("Wrote {}{}", request_.out.string(),
         result.simulated ? ", trained on simulated signal" : "");
  }

 private:
  workflows::TrainRequest request_;
};

}  // namespace

CommandPtr make_train() { return std::make_unique<Train>(); }

}  // namespace dormouse::cli
