#include "cli/command.h"
#include "cli/inputs.h"
#include "core/log.h"
#include "data/dataset.h"
#include "studies/training.h"

namespace dormouse::cli {
namespace {

class Train final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("DATASET", "FILE", dataset_, "A dataset manifest (.yaml)").required = true;
    arguments.text("--model", "PRESET|FILE.yaml", model_, "What to train, such as ssann").required =
        true;
    arguments.text("--out", "MODEL.h5", out_, "The model file to write").required = true;
    arguments.assignments(assignments_);
    arguments.seed(seed_);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    check_output(out_, force_);
    for (const std::string& input : {dataset_, model_}) check_not_input(out_, input);
    const Yaml description = model_description(model_, assignments_);
    const Dataset dataset = parse_dataset(Yaml::scalar(dataset_, {.source = "dormouse train"}));
    Model model(description, dataset.epoch_seconds);

    const FitContext context{.random = Random(seed_.value_or(1)),
                             .checkpoint_folder = out_ + ".checkpoints"};
    train_on_dataset(model, dataset, model.validation_fraction(), context);
    model.save(out_);
    std::filesystem::remove_all(context.checkpoint_folder);
    note("Wrote {}{}", out_, dataset.simulated ? ", trained on simulated signal" : "");
  }

 private:
  std::string dataset_;
  std::string model_;
  std::string out_;
  std::vector<std::string> assignments_;
  std::optional<Index> seed_;
  bool force_ = false;
};

}  // namespace

CommandPtr make_train() { return std::make_unique<Train>(); }

}  // namespace dormouse::cli
