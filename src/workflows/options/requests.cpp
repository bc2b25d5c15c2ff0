#include "workflows/options/requests.h"

#include <span>

#include "workflows/common/dataset_input.h"
#include "workflows/common/option_values.h"
#include "workflows/options/flags.h"

namespace dormouse::workflows {

std::optional<Path> GivenRecordings::manifest() const {
  return reading.content ? std::nullopt : manifest_among(files, reading, join);
}

std::vector<RecordingSource> GivenRecordings::sources() const {
  return sources_for(files, reading, join);
}

std::vector<RecordingSource> GivenRecordings::sources_labelled_first() const {
  std::vector<RecordingSource> all = sources();
  for (RecordingSource& later : std::span(all).subspan(1)) later.labels.clear();
  return all;
}

void declare_score(Arguments& arguments, ScoreRequest& request, GivenRecordings& given) {
  ScoringSettings& settings = request.settings;
  arguments
      .texts("RECORDING", "FILE", given.files, "Recordings, tables of band powers, or a manifest")
      .required = true;
  arguments.group("The model and the animal");
  arguments.text("--model", "MODEL", settings.model.name,
                 "A model file, or a preset to fit to each recording (default: general)");
  arguments.path("--labels", "FILE", given.reading.labels,
                 "Labelled epochs to learn from and to keep");
  declare_adaptation(arguments, settings);
  arguments.flag("--pool", request.pool,
                 "The recordings are of one animal: they share one calibration");
  arguments.flag("--rescore", request.rescore, "Score the labelled epochs too");
  declare_output(arguments, request.output);
  arguments.group("Short bouts and doubtful epochs");
  arguments.number("--min-bout", "SECONDS", settings.min_bout_seconds, kNotNegative,
                   "Remove shorter bouts; 0 keeps all (default: as in the model)");
  // Each of these stands for a key of the model's `reject` section.
  const auto reject_flag = [&](const char* flag, const char* value_name, const char* key,
                               const char* help) {
    arguments.add({flag, value_name, help, [=, &settings](const std::string& value) {
                     set_rejection(settings.reject, key, value, flag);
                   }});
  };
  reject_flag("--reject", "FRACTION", "fraction", "Leave the least confident epochs unscored");
  reject_flag("--reject-below", "P", "confidence", "Leave those below this confidence unscored");
  reject_flag("--reject-rem", "FACTOR", "rem_factor", "Be so many times stricter for REM");
  reject_flag("--reject-flags", "artifact,transition", "flags",
              "Leave loud EEG, or Wake to REM and REM to NREM, unscored");
  declare_reading(arguments, given.reading, given.join);
  declare_fitting(arguments, settings);
}

void declare_calibrate(Arguments& arguments, CalibrateRequest& request, GivenRecordings& given) {
  arguments.texts("RECORDING", "FILE", given.files, "Recordings of one animal").required = true;
  arguments.group("The model and the animal");
  arguments.text("--model", "MODEL.h5", request.model.name,
                 "The model to calibrate for (default: general)");
  arguments.path("--labels", "FILE", given.reading.labels,
                 "Labelled epochs of the first recording; a mixture needs three of each stage");
  arguments.choice("--standardize", {"auto"}, request.standardize, "Do with fewer labels, or none");
  arguments.group("Output");
  arguments.path("--out", "CALIBRATION.h5", request.out, "The file to write").required = true;
  arguments.force(request.force);
  declare_reading(arguments, given.reading, given.join);
}

void declare_compare(Arguments& arguments, CompareRequest& request, RecordingSource& reading) {
  arguments.text("REFERENCE", "FILE", request.reference, "The hypnogram taken as true").required =
      true;
  arguments.text("OTHER", "FILE", request.other, "The hypnogram to judge").required = true;
  arguments.text("SECOND", "FILE", request.second,
                 "A second one to judge, to tell shared errors from unique ones");
  declare_label_reading(arguments, reading);
}

void declare_train(Arguments& arguments, TrainRequest& request) {
  arguments.path("DATASET", "FILE", request.dataset, "A dataset manifest (.yaml or .csv)")
      .required = true;
  arguments.group("The model");
  arguments.text("--model", "PRESET|FILE.yaml", request.model.name,
                 "What to train, such as ssann (default: the best of a few)");
  arguments.assignments(request.model.assignments);
  arguments.seed([&request](std::uint64_t seed) { request.seed = seed; });
  arguments.group("Output");
  arguments.path("--out", "MODEL.h5", request.out, "The model file to write").required = true;
  arguments.force(request.force);
}

void declare_run(Arguments& arguments, RunRequest& request) {
  arguments.path("EXPERIMENT", "FILE", request.experiment, "An experiment (.yaml)").required = true;
  arguments.group("The experiment");
  arguments.assignments(request.assignments);
  arguments.seed([&request](std::uint64_t seed) { request.seed = seed; });
  arguments.group("Output");
  arguments.path("--out", "DIR", request.folder, "The results folder (default: results/NAME)");
  arguments.force(request.force);
}

void declare_analyze(Arguments& arguments, AnalyzeRequest& request) {
  arguments
      .path("DATASET", "FILE", request.dataset,
            "A manifest with labels, such as the one that `score` writes")
      .required = true;
  arguments.group("The baseline");
  arguments.text("--baseline", "HOURS", request.baseline,
                 "Where delta power is 100%: ZT8-12, 0-4 or all (default: the last 4 h of light)");
  arguments.text("--baseline-condition", "NAME", request.baseline_condition,
                 "What the others are set against (default: baseline, or the first)");
  arguments.group("Output");
  arguments
      .path("--out", "DIR", request.out, "The folder for the report, the figures and the tables")
      .required = true;
  arguments.force(request.force);
  arguments.seed([&request](std::uint64_t seed) { request.seed = seed; });
}

void declare_features(Arguments& arguments, FeaturesRequest& request) {
  arguments.path("DATASET", "FILE", request.dataset, "A dataset manifest (.yaml or .csv)")
      .required = true;
  arguments.group("The features");
  arguments
      .text("--model", "MODEL", request.model.name,
            "A preset, YAML file or model file whose features to write")
      .required = true;
  arguments.assignments(request.model.assignments);
  arguments.path("--folds", "FILE", request.folds, "A folds.tsv, so that no test label is used");
  arguments.text("--fold", "NAME", request.fold, "Which of its folds, if it has several");
}

}  // namespace dormouse::workflows
