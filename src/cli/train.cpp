#include "workflows/train.h"
#include <nlohmann/json.hpp>
#include "cli/command.h"
#include "cli/output.h"
#include "core/diagnostics.h"
#include "studies/results/warnings_json.h"
#include "workflows/options/requests.h"

namespace dormouse::cli {
namespace {

class Train final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_train(arguments, request_);
    arguments.group("Output");
    arguments.json(json_);
    arguments.threads();
  }

  void run() override {
    const workflows::TrainResult result = workflows::train(request_);
    Json facts = *result.facts;
    facts["warnings"] = warnings_json(result.warnings);
    json_ ? print_json(facts) : print(result.verdict);
    note("Wrote {}{}, and its report {}", request_.out.string(),
         result.simulated ? ", trained on simulated signal" : "", result.report.string());
  }

 private:
  workflows::TrainRequest request_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_train() { return std::make_unique<Train>(); }

}  // namespace dormouse::cli
