// Our own pipeline as a scorer, to be fitted or as a model file has it.
#include "models/adaptation/adaptation.h"
#include "models/live/live_model.h"
#include "studies/scorers/kinds.h"

namespace dormouse {
namespace {

void add_start_files(const Yaml& description, std::vector<Path>& files) {
  if (const Yaml* file = description.find("start_from")) files.emplace_back(file->text);
  for (const Yaml& item : description.items) add_start_files(item, files);
}

class PipelineScorer : public Scorer {
 public:
  PipelineScorer(Model model, bool is_live)
      : model_(std::move(model)), is_live_(is_live), description_(model_.description()) {
    if (is_live) description_.set("live", Yaml::scalar("true"));
  }

  const Yaml& description() const override { return description_; }

  ScorerNeeds needs() const override {
    ScorerNeeds needs = needs_of(model_);
    needs.signal = needs.signal || is_live_;
    return needs;
  }

  Background background() const override {
    Background background{.learnt = model_.learnt_recordings()};
    add_start_files(model_.description(), background.files);
    background.training_is_seen = background.files.empty();
    return background;
  }

  double epoch_seconds() const override { return model_.epoch_seconds(); }
  const Stages& classes() const override { return model_.classes(); }
  Stages known_stages() const override { return model_.known_stages(); }
  std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const override {
    return model_.in_own_stages(labels);
  }

  void fit(const std::vector<LabelledRecording>& recordings, const TrialContext& context) override {
    if (!recordings.empty() || !model_.is_ready_made()) model_.fit(recordings, context.fit);
  }

  AnimalScorer adapt_to(const TestAnimal& animal) const override {
    if (is_live_) return live_scorer_for(animal);
    const ScoreOptions options{.calibration = calibration_to(model_, animal)};
    return
        [this, options](const Observations& recording) { return model_.score(recording, options); };
  }

  std::optional<Index> live_delay() const override {
    return is_live_ ? std::optional(LiveModel::delay_of(model_)) : std::nullopt;
  }

  std::optional<TrainingHistory> history() const override { return model_.history(); }
  void save(const Path& model_file) const override { model_.save(model_file); }

 private:
  /// A model that can warm up does so, as its calibration would hold the signal that is to come.
  AnimalScorer live_scorer_for(const TestAnimal& animal) const {
    const std::optional<Calibration> shared =
        LiveModel::needs_calibration(model_) ? calibration_to(model_, animal) : std::nullopt;
    return [this, shared](const Observations& recording) {
      LiveOptions options{shared};
      if (!shared && LiveModel::needs_calibration(model_))
        options.calibration =
            model_.calibrate({{{ObservationsPtr(), &recording}, recording.name()}});
      return replay_live(model_, recording.recorded(epoch_seconds()), options);
    };
  }

  Model model_;
  bool is_live_;
  Yaml description_;
};

class FileScorer final : public PipelineScorer {
 public:
  FileScorer(Model model, bool is_live, Yaml entry)
      : PipelineScorer(std::move(model), is_live), entry_(std::move(entry)) {}

  const Yaml& description() const override { return entry_; }

  ScorerNeeds needs() const override {
    ScorerNeeds needs = PipelineScorer::needs();
    needs.training_labels = needs.all_threads = false;
    needs.may_go_untrained = true;
    return needs;
  }

  Background background() const override {
    return {"file", false, PipelineScorer::background().learnt, {entry_.find("file")->text}};
  }

  void fit(const std::vector<LabelledRecording>& /*recordings*/,
           const TrialContext& /*context*/) override {}
  std::optional<TrainingHistory> history() const override { return {}; }
  void save(const Path& /*model_file*/) const override {}

 private:
  Yaml entry_;
};

}  // namespace

ScorerNeeds needs_of(const Model& model) {
  return {.emg = model.needs_emg(),
          .can_lack_emg = model.can_lack_emg(),
          .training_labels = model.needs_labels(),
          .calibration_classes = model.calibration_classes(),
          .has_fixed_weights = !model.mixture_weights().empty(),
          .all_threads = model.has_network(),
          .signal = model.has_network(),
          .may_go_untrained = model.is_ready_made()};
}

std::optional<Calibration> calibration_to(const Model& model, const TestAnimal& animal) {
  if (model.needs_calibration()) return model.calibrate(animal.calibration);
  // A model that can do without labels is given none, as that is what a study of it measures.
  if (!animal.tested.empty()) return model.calibrate(animal.tested);
  return {};
}

ScorerPtr make_pipeline_scorer(const Yaml& description, double epoch_seconds) {
  if (description.find("live") == nullptr)
    return std::make_unique<PipelineScorer>(Model(description, epoch_seconds), false);
  Yaml of_model = description;
  of_model.erase("live");
  return std::make_unique<PipelineScorer>(Model(of_model, epoch_seconds),
                                          Settings(description).flag("live", false));
}

ScorerPtr make_file_scorer(Settings settings, double epoch_seconds) {
  const Path file = settings.path("file");
  const std::string adaptation =
      settings.has("standardize") ? settings.choice("standardize", {}, stand_in_names()) : "";
  const bool is_live = settings.has("live") && settings.flag("live", false);
  settings.finish();
  if (std::error_code ignored; !is_regular_file(file, ignored)) {
    settings.fail("file", fmt::format("leads to {}, which is no file. Give a model from `dormouse "
                                      "train` or `dormouse import`",
                                      file.string()));
  }
  Model model = Model::load(file);
  if (!same_epoch_length(model.epoch_seconds(), epoch_seconds)) {
    settings.fail("file",
                  fmt::format("scores epochs of {0:g} s, but the dataset has {1:g} s. Give the "
                              "dataset `epoch_seconds: {0:g}` and `label_seconds: {1:g}`",
                              model.epoch_seconds(), epoch_seconds));
  }
  if (!adaptation.empty()) model = model.with_adaptation(adaptation, file.string());
  return std::make_unique<FileScorer>(std::move(model), is_live, settings.resolved());
}

}  // namespace dormouse
