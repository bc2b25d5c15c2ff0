#include "cli/command.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "features/quality/signal_quality.h"
#include "io/labels/review_edits.h"
#include "review/server.h"
#include "review/working_file.h"

namespace dormouse::cli {
namespace {

constexpr double kUsualEpochSeconds = 4;

class Review final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("RECORDING", "FILE", recording_, "The recording to look at").required = true;
    arguments.text("--labels", "FILE", labels_, "Labels to correct, or a new .tsv file").required =
        true;
    arguments.text("--model", "MODEL.h5", model_, "A model to score the rest with");
    arguments.choice("--standardize", {"auto"}, standardize_, "Calibrate with few labels or none");
    arguments.text("--compare", "FILE", second_, "A second hypnogram to show alongside");
    arguments.text("--keys", "STAGE,...", keys_,
                   "The stages of the keys 1, 2, ... (default: Wake,NREM,REM)");
    arguments.integer("--port", port_, {.low = 0, .high = 65535},
                      "The port to listen on (default: any free one)");
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.threads();
  }

  void run() override {
    review::Session session(gather());
    review::serve(session, static_cast<int>(port_.value_or(0)), [](const std::string& address) {
      note("Open this address in a browser. Edits are saved as you make them; Ctrl+C stops.");
      print(address + "\n");
    });
  }

 private:
  review::Material gather() const {
    review::Material material{.lights = recording_flags_.lights, .model_name = model_};
    LabelOptions options = label_flags_.options;
    if (model_.empty() && !standardize_.empty()) refuse("--standardize needs --model MODEL.h5");
    if (!model_.empty()) {
      material.model = load_model(model_);
      material.auto_calibration = !standardize_.empty();
      if (material.auto_calibration) material.model->check_options({.standardize = "auto"}, model_);
      options.label_seconds = options.epoch_seconds;
      options.epoch_seconds = material.model->epoch_seconds();
      for (const Stage& stage : material.model->known_stages()) options.own_stages.push_back(stage);
    }
    material.stages = keyed_stages(options.own_stages);
    material.recording = open(material.model && material.model->needs_emg());
    const Recording& recording = material.recording;
    warn_if_swapped(recording);
    if (recording_flags_.lights && !recording.start_seconds) {
      refuse("{}: --lights needs the clock time. Give it with --start HH:MM", recording.name);
    }

    if (!options.epoch_seconds && !std::filesystem::exists(labels_)) {
      options.epoch_seconds = second_.empty()
                                  ? kUsualEpochSeconds
                                  : read_unedited_labels(second_, options).hypnogram.epoch_seconds;
    }
    review::WorkingFile file = review::open_working_file(labels_, options, recording);
    material.labels = std::move(file.labels);
    material.label_file = file.path;
    const Index epochs = material.labels.epochs();
    options.epoch_seconds = material.labels.epoch_seconds;
    note("{}: {} epochs of {:g} s", recording.name, epochs, *options.epoch_seconds);
    if (!second_.empty()) {
      material.second = fit_labels(read_unedited_labels(second_, options), second_, epochs,
                                   recording.name, recording.start_seconds);
    }
    material.second_name = second_;
    return material;
  }

  /// A recording with no EMG can still be looked at, unless the model or the user asks for one.
  Recording open(bool model_needs_emg) const {
    ReadOptions options = recording_flags_.options;
    try {
      return open_recording(recording_, options);
    } catch (const InputError& error) {
      if (model_needs_emg) throw;
      options.needs_emg = false;
      Recording without_emg = open_recording(recording_, options);
      warn("{}. No EMG is shown", error.what());
      return without_emg;
    }
  }

  /// Those of --keys, then the usual three, then the user's own.
  Stages keyed_stages(const Stages& own) const {
    Stages stages;
    for (const std::string& name : keys_.empty() ? std::vector<std::string>() : split(keys_, ',')) {
      const Stage stage = find_stage(name, own).value_or(kUnscored);
      if (stage == kUnscored) {
        refuse("--keys: '{}' is not a stage. Name stages of your own with --stages", name);
      }
      if (class_of(stage, stages) != kNoClass) refuse("--keys: give '{}' only once", name);
      stages.push_back(stage);
    }
    stages.insert(stages.end(), {kWake, kNrem, kRem});
    stages.insert(stages.end(), own.begin(), own.end());
    return stages;
  }

  std::string recording_;
  std::string labels_;
  std::string model_;
  std::string standardize_;
  std::string second_;
  std::string keys_;
  std::optional<Index> port_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
};

}  // namespace

CommandPtr make_review() { return std::make_unique<Review>(); }

}  // namespace dormouse::cli
