#include "cli/command.h"
#include "cli/inputs.h"
#include "core/log.h"
#include "models/import/accusleep.h"

namespace dormouse::cli {
namespace {

class Import final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("NETWORK", "FILE", network_, "A network that AccuSleep saved (.mat)").required =
        true;
    arguments
        .number("--epoch", "SECONDS", epoch_seconds_, kEpochSeconds,
                "The epoch length it was trained on, which its file does not store")
        .required = true;
    arguments.text("--out", "MODEL.h5", out_, "The model file to write").required = true;
    arguments.force(force_);
  }

  void run() override {
    check_output(out_, force_);
    check_not_input(out_, network_);
    const Model model =
        import_accusleep(read_accusleep_network(network_), *epoch_seconds_, network_);
    model.save(out_);
    note("Wrote {}: SS-ANN with {} parameters, for epochs of {} s", out_, model.parameter_count(),
         model.epoch_seconds());
  }

 private:
  std::string network_;
  std::optional<double> epoch_seconds_;
  std::string out_;
  bool force_ = false;
};

}  // namespace

CommandPtr make_import() { return std::make_unique<Import>(); }

}  // namespace dormouse::cli
