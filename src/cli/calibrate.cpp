#include "cli/command.h"
#include "cli/inputs.h"
#include "core/error.h"
#include "core/log.h"

namespace dormouse::cli {
namespace {

class Calibrate final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("RECORDING", "FILE", recordings_, "Recordings of one animal").required = true;
    arguments.text("--model", "MODEL.h5", model_, "The model to calibrate for").required = true;
    arguments.text("--labels", "FILE", labels_,
                   "Labelled epochs of the first recording: three of each stage at least");
    arguments.choice("--standardize", {"auto"}, standardize_, "Do with fewer labels, or none");
    arguments.text("--out", "CALIBRATION.h5", out_, "The file to write").required = true;
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    check_output(out_, force_);
    for (const std::string& input : {model_, labels_}) check_not_input(out_, input);
    for (const std::string& input : recordings_) check_not_input(out_, input);
    const Model model = load_model(model_);
    if (!model.takes_calibration()) {
      refuse("{}: this model does not use mixture z-scoring. Score with it as it is", model_);
    }
    const bool automatic = !standardize_.empty() || !model.needs_calibration();
    if (!automatic && (labels_.empty() || recordings_.size() > 1)) {
      refuse("give one recording with its --labels FILE, or else --standardize auto");
    }
    std::vector<LabelledRecording> animal;
    for (const std::string& path : recordings_) {
      const Recording recording = recording_flags_.open_for(model, path);
      animal.push_back({observe(recording)});
      if (animal.size() > 1 || labels_.empty()) continue;
      animal[0].labels = trusted_stages(label_flags_.read_for(model, labels_, recording));
    }
    save_calibration(out_, automatic ? model.calibrate_auto(animal) : model.calibrate(animal));
    note("Wrote {}. Give it to `dormouse score --calibration` for this animal's recordings", out_);
  }

 private:
  std::vector<std::string> recordings_;
  std::string model_;
  std::string labels_;
  std::string standardize_;
  std::string out_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  bool force_ = false;
};

}  // namespace

CommandPtr make_calibrate() { return std::make_unique<Calibrate>(); }

}  // namespace dormouse::cli
