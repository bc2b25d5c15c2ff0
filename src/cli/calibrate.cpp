#include "cli/command.h"
#include "cli/inputs.h"
#include "core/error.h"
#include "core/log.h"

namespace dormouse::cli {
namespace {

class Calibrate final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("RECORDING", "FILE", recording_, "A recording of the animal").required = true;
    arguments.text("--model", "MODEL.h5", model_, "The model to calibrate for").required = true;
    arguments.text("--labels", "FILE", labels_, "At least three labelled epochs of each stage")
        .required = true;
    arguments.text("--out", "CALIBRATION.h5", out_, "The file to write").required = true;
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    check_output(out_, force_);
    for (const std::string& input : {recording_, model_, labels_}) check_not_input(out_, input);
    const Model model = load_model(model_);
    if (!model.needs_calibration()) {
      refuse("{}: this model does not use mixture z-scoring. Score with it as it is", model_);
    }
    const Recording recording = recording_flags_.open_for(model, recording_);
    const Hypnogram labels = label_flags_.read_for(model, labels_, recording);
    save_calibration(
        out_, model.calibrate({{observe(recording), recording.name, trusted_stages(labels)}}));
    note("Wrote {}. Give it to `dormouse score --calibration` for this animal's recordings", out_);
  }

 private:
  std::string recording_;
  std::string model_;
  std::string labels_;
  std::string out_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  bool force_ = false;
};

}  // namespace

CommandPtr make_calibrate() { return std::make_unique<Calibrate>(); }

}  // namespace dormouse::cli
