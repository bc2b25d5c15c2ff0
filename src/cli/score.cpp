#include <algorithm>

#include "cli/batch.h"
#include "cli/command.h"
#include "cli/hypnogram_flags.h"
#include "cli/inputs.h"
#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "data/splits/split.h"
#include "models/import/accusleep.h"
#include "studies/loaded_dataset.h"

namespace dormouse::cli {
namespace {

constexpr double kUsualEpochSeconds = 4;

class Score final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("RECORDING", "FILE", recordings_, "Recordings, or tables of band powers")
        .required = true;
    arguments.text("--model", "MODEL", model_, "A model file, or a preset to fit to each recording")
        .required = true;
    output_.declare(arguments);
    arguments.text("--labels", "FILE", labels_, "Labelled epochs to calibrate from and to keep");
    arguments.text("--calibration", "FILE", calibration_, "From `dormouse calibrate` or AccuSleep");
    arguments.choice("--standardize", {"standard", "auto"}, options_.standardize,
                     "Take the recording's own mean and SD, or calibrate with no labels");
    arguments.flag("--pool", pool_, "The recordings are of one animal: one auto calibration");
    arguments.flag("--rescore", rescore_, "Score the labelled epochs too");
    arguments.number("--min-bout", "SECONDS", options_.min_bout_seconds, kNotNegative,
                     "Remove shorter bouts; 0 keeps all (default: as in the model)");
    reject_flag(arguments, "--reject", "FRACTION", "fraction",
                "Leave the least confident epochs unscored");
    reject_flag(arguments, "--reject-below", "P", "confidence",
                "Leave those below this confidence unscored");
    reject_flag(arguments, "--reject-rem", "FACTOR", "rem_factor",
                "Be so many times stricter for REM");
    reject_flag(arguments, "--reject-flags", "artifact,transition", "flags",
                "Leave loud EEG, or Wake to REM and REM to NREM, unscored");
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.assignments(assignments_);
    arguments.seed(seed_);
    arguments.threads();
  }

  void run() override {
    check_usage();
    // A result may replace the labels that it keeps.
    const std::vector<Path> outputs = output_.files_for(recordings_, {model_, calibration_});
    const bool untrained = names_untrained_model(model_);
    Model model = untrained
                      ? new_model(label_flags_.options.epoch_seconds.value_or(kUsualEpochSeconds))
                      : load_model(model_);
    if (!calibration_.empty()) {
      if (!model.takes_calibration()) {
        refuse("{}: this model takes no calibration. Leave out --calibration", model_);
      }
      options_.calibration = read_calibration(calibration_, model.epoch_seconds());
    }
    if (labels_.empty()) {
      if (untrained && model.needs_labels()) {
        refuse(
            "--model {}: this is not trained yet. Give labelled epochs to fit it to with --labels "
            "FILE, or a model file from `dormouse train` or `dormouse import`",
            model_);
      }
      model.check_options(options_, model_);
    }
    if (pool_) pool(model);

    for_each_input(recordings_, "scored", [&](std::size_t i) {
      if (untrained) model = new_model(epoch_seconds_for(model, recordings_[i]));
      const Recording recording = recording_flags_.open_for(model, recordings_[i]);
      const Hypnogram scored = pool_ ? model.score(*pooled_[i].observations, options_)
                                     : score(model, untrained, recording);
      output_.write(scored, outputs[i], recording.start_seconds);
      if (!scored.manual.empty() && std::ranges::count(scored.manual, false) == 0) {
        note(
            "Every epoch was labelled already and is kept. Add --rescore for the model's own "
            "stages");
      }
    });
  }

 private:
  /// A flag that stands for a key of the model's `reject` section.
  void reject_flag(Arguments& arguments, const std::string& flag, const std::string& value_name,
                   const std::string& key, const std::string& help) {
    arguments.add({flag, value_name, help, [=, this](const std::string& value) {
                     Yaml given = Yaml::list({}, {.source = flag});
                     for (const std::string& item : split(value, ',')) {
                       given.items.push_back(Yaml::scalar(item, given.origin));
                     }
                     options_.reject.set(key, given.items.size() == 1 ? given.items[0] : given);
                   }});
  }

  void check_usage() const {
    const bool labels_help = !labels_.empty() && options_.standardize == "auto";
    const std::array sources{labels_, calibration_, labels_help ? "" : options_.standardize};
    if (std::ranges::count(sources, "") < 2) {
      refuse("give only one of --labels, --calibration and --standardize; auto can take --labels");
    }
    if (pool_ &&
        (!labels_.empty() || !calibration_.empty() || options_.standardize == "standard")) {
      refuse("--pool goes with --standardize auto alone. `dormouse calibrate` pools with labels");
    }
    if (recordings_.size() > 1 && !labels_.empty()) {
      refuse(
          "--labels belongs to one recording. For several of one animal, run `dormouse calibrate` "
          "on the labelled one and give its file with --calibration");
    }
    if (!assignments_.empty() && !names_untrained_model(model_)) {
      refuse("{}: --set cannot change a trained model. It applies when --model is a preset",
             model_);
    }
  }

  /// Keeps the features, so that they are computed once.
  void pool(const Model& model) {
    if (!model.takes_calibration()) {
      refuse("{}: this model takes no calibration. Leave out --pool", model_);
    }
    for (const std::string& path : recordings_) {
      pooled_.push_back({observe(recording_flags_.open_for(model, path))});
    }
    options_.calibration = model.calibrate_auto(pooled_);
  }

  Model new_model(double epoch_seconds) const {
    return {model_description(model_, assignments_), epoch_seconds};
  }

  /// For a preset: that of --epoch, else of a table of band powers, else of the labels.
  double epoch_seconds_for(const Model& preset, const Path& recording) const {
    LabelOptions options = label_flags_.options;
    if (options.epoch_seconds) return *options.epoch_seconds;
    const bool is_table = recording_flags_.is_table(recording);
    if (const auto stated =
            is_table ? recording_flags_.table_epoch_seconds(recording) : std::nullopt) {
      return *stated;
    }
    if (labels_.empty()) {
      if (is_table) {
        warn("{}: no column of times shows the epoch length. Taking {} s; --epoch gives another",
             recording.string(), kUsualEpochSeconds);
      }
      return kUsualEpochSeconds;
    }
    for (const Stage& stage : preset.known_stages()) options.own_stages.push_back(stage);
    return read_hypnogram(labels_, options).epoch_seconds;
  }

  Hypnogram score(Model& model, bool untrained, const Recording& recording) const {
    const ObservationsPtr observations = observe(recording);
    if (labels_.empty()) {
      if (untrained)
        model.fit({{observations, recording.name}}, {.random = Random(seed_.value_or(1))});
      return model.score(*observations, options_);
    }

    const Hypnogram labels = label_flags_.read_for(model, labels_, recording);
    const LabelledRecording labelled{observations, recording.name, trusted_stages(labels)};
    if (untrained) fit(model, labelled);
    ScoreOptions options = options_;
    if (model.takes_calibration()) {
      options.calibration = options.standardize == "auto" ? model.calibrate_auto({labelled})
                                                          : model.calibrate({labelled});
    }
    if (rescore_) return model.score(*observations, options);
    options.manual = reference_stages(labels);
    Hypnogram scored = model.score(*observations, options);
    scored.flagged = labels.flagged;
    return scored;
  }

  void fit(Model& model, LabelledRecording labelled) const {
    const Random random(seed_.value_or(1));
    const SplitRecording whole{.id = labelled.subject,
                               .subject = labelled.subject,
                               .stages = labelled.labels,
                               .epoch_seconds = model.epoch_seconds()};
    const Fold fold = training_fold({whole}, model.validation_fraction(), random.stream("split"));
    labelled.validation.resize(labelled.labels.size());
    for (std::size_t i = 0; i < labelled.labels.size(); ++i) {
      if (fold.roles[0][i] == Role::Validation)
        std::swap(labelled.labels[i], labelled.validation[i]);
    }
    model.fit({labelled}, {.random = random});
  }

  std::vector<std::string> recordings_;
  std::string model_;
  HypnogramFlags output_;
  std::string labels_;
  std::string calibration_;
  ScoreOptions options_;
  bool rescore_ = false;
  bool pool_ = false;
  std::vector<LabelledRecording> pooled_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  std::vector<std::string> assignments_;
  std::optional<Index> seed_;
};

}  // namespace

CommandPtr make_score() { return std::make_unique<Score>(); }

}  // namespace dormouse::cli
