#include <algorithm>

#include "cli/command.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "data/split.h"
#include "models/accusleep_import.h"

namespace dormouse::cli {
namespace {

namespace fs = std::filesystem;

constexpr double kUsualEpochSeconds = 4;

/// What a person labelled: all of a plain label file, or the manual rows of one of our results.
std::vector<Stage> manual_stages(Hypnogram labels) {
  labels.flagged.clear();
  return trusted_stages(labels);
}

std::string balance_of(const Hypnogram& hypnogram) {
  std::vector<std::string> shares;
  for (const Stage& stage : distinct_stages(hypnogram.stages)) {
    const double count = static_cast<double>(std::ranges::count(hypnogram.stages, stage));
    shares.push_back(fmt::format("{} {:.1f}%", stage.name(), 100 * count / hypnogram.epochs()));
  }
  if (const auto left = std::ranges::count(hypnogram.stages, kUnscored); left > 0) {
    shares.push_back(fmt::format("{} unscored", left));
  }
  return join(shares);
}

class Score final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("RECORDING", "FILE", recordings_, "Recordings to score").required = true;
    arguments.text("--model", "MODEL", model_, "A model file, or a preset to fit to each recording")
        .required = true;
    arguments.text("--out", "FILE|DIR", out_, "Where to write (default: standard output)");
    arguments.text("--labels", "FILE", labels_, "Labelled epochs to calibrate from and to keep");
    arguments.text("--calibration", "FILE", calibration_, "From `dormouse calibrate` or AccuSleep");
    arguments.choice("--standardize", {"standard"}, options_.standardize,
                     "Use the recording's own mean and SD in place of a calibration");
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
    arguments.force(force_);
  }

  void run() override {
    check_usage();
    const std::vector<Path> outputs = output_files();
    const bool untrained = names_untrained_model(model_);
    Model model = untrained ? new_model() : load_model(model_);
    if (!calibration_.empty()) {
      if (!model.needs_calibration()) {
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

    std::vector<std::string> failed;
    for (std::size_t i = 0; i < recordings_.size(); ++i) {
      try {
        if (untrained && i > 0) model = new_model();
        write(score(model, untrained, recordings_[i]), outputs[i]);
      } catch (const InputError& error) {
        if (recordings_.size() == 1) throw;
        log_line(std::string("error: ") + error.what());
        failed.push_back(recordings_[i]);
      }
    }
    if (!failed.empty()) {
      refuse("{} of {} recordings were not scored: {}", failed.size(), recordings_.size(),
             join(failed));
    }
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
    if (std::ranges::count(std::array{labels_, calibration_, options_.standardize}, "") < 2) {
      refuse("give only one of --labels, --calibration and --standardize");
    }
    if (recordings_.size() > 1 && !labels_.empty()) {
      refuse(
          "--labels belongs to one recording. For several of one animal, run `dormouse calibrate` "
          "on the labelled one and give its file with --calibration");
    }
    if (recordings_.size() > 1 && out_.empty())
      refuse("give a folder for the results with --out DIR");
    if (!assignments_.empty() && !names_untrained_model(model_)) {
      refuse("{}: --set cannot change a trained model. It applies when --model is a preset",
             model_);
    }
  }

  /// One for each recording; empty for standard output.
  std::vector<Path> output_files() const {
    if (out_.empty()) return {Path()};
    const bool folder = recordings_.size() > 1 || out_.ends_with('/') || fs::is_directory(out_);
    std::vector<Path> outputs;
    for (const std::string& recording : recordings_) {
      Path source = fs::absolute(recording).lexically_normal();
      if (!source.has_filename()) source = source.parent_path();
      const Path name = fs::is_directory(source) ? source.filename() : source.stem();
      const Path output = folder ? Path(out_) / (name.string() + ".tsv") : Path(out_);
      if (const auto twin = std::ranges::find(outputs, output); twin != outputs.end()) {
        refuse("{} and {} would both be written to {}. Score them with different --out",
               recordings_[twin - outputs.begin()], recording, output.string());
      }
      check_output(output, force_);
      for (const std::string& input : {recording, model_, calibration_})
        check_not_input(output, input);
      outputs.push_back(output);
    }
    return outputs;
  }

  Model new_model() const {
    const Yaml description = model_description(model_, assignments_);
    LabelOptions options = label_flags_.options;
    if (!options.epoch_seconds && !labels_.empty()) {
      for (const Stage& stage : Model(description, kUsualEpochSeconds).known_stages()) {
        options.own_stages.push_back(stage);
      }
      options.epoch_seconds = read_hypnogram(labels_, options).epoch_seconds;
    }
    return {description, options.epoch_seconds.value_or(kUsualEpochSeconds)};
  }

  Hypnogram score(Model& model, bool untrained, const Path& path) const {
    const Recording recording = recording_flags_.open_for(model, path);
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
    if (model.needs_calibration()) options.calibration = model.calibrate({labelled});
    if (rescore_) return model.score(*observations, options);
    options.manual = manual_stages(labels);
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

  static void write(const Hypnogram& hypnogram, const Path& output) {
    if (output.empty()) return print(format_events(hypnogram));
    write_file(output, format_events(hypnogram));
    note("Wrote {}: {} epochs of {} s; {}", output.string(), hypnogram.epochs(),
         hypnogram.epoch_seconds, balance_of(hypnogram));
    if (!hypnogram.manual.empty() && std::ranges::count(hypnogram.manual, false) == 0) {
      note(
          "Every epoch was labelled already and is kept. Add --rescore for the model's own stages");
    }
  }

  std::vector<std::string> recordings_;
  std::string model_;
  std::string out_;
  std::string labels_;
  std::string calibration_;
  ScoreOptions options_;
  bool rescore_ = false;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  std::vector<std::string> assignments_;
  std::optional<Index> seed_;
  bool force_ = false;
};

}  // namespace

CommandPtr make_score() { return std::make_unique<Score>(); }

}  // namespace dormouse::cli
