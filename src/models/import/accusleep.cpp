#include "models/import/accusleep.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "features/extractor.h"
#include "io/networks/accusleepy.h"
#include "io/text/text_file.h"
#include "models/import/imported_model.h"
#include "models/import/output_order.h"

namespace dormouse {
namespace {

// AccuSleep resamples by picking samples. Its labels 1, 2 and 3 and their weights are fixed in its
// code, and AccuSleePy has them as its defaults.
constexpr const char* kMatlabFeatures = "{kind: multitaper, resample: pick}";
constexpr const char* kPythonFeatures = "{kind: accusleepy}";
const Stages kDigitStages = {kRem, kWake, kNrem};
const std::vector<double> kDigitWeights = {0.10, 0.35, 0.55};

std::string comma_list(const Stages& stages) { return join(names_of(stages), ","); }

void check_stated_outputs(const Stages& stated, const Stages& saved, const std::string& source) {
  if (stated.empty() || stated == saved) return;
  refuse("{}: the file says that its outputs are {}, not {}. Leave out --outputs", source,
         comma_list(saved), comma_list(stated));
}

/// A wrong order of outputs would swap stages in every hypnogram, and the file cannot rule it out.
void check_output_order(const AccuSleepNetwork& network, const std::string& source) {
  const Stages found = stages_by_behaviour(network);
  if (found.empty() || found == network.classes) {
    note("{} does not name its outputs. They are taken to be {}", source,
         join(names_of(network.classes)));
    return;
  }
  warn("output-order",
       "{}: the file does not name its outputs, and they are taken to be {}. But they answer to "
       "textbook examples as {} would. Check how it was trained; --outputs {} gives that order",
       source, join(names_of(network.classes)), join(names_of(found)), comma_list(found));
}

Model import_matlab(AccuSleepNetwork network, const NetworkFacts& stated,
                    const std::string& source) {
  if (!stated.epoch_seconds) {
    refuse("{}: a MATLAB network does not store its epoch length. Give it with --epoch", source);
  }
  if (!stated.outputs.empty() && !std::ranges::is_permutation(stated.outputs, kDigitStages)) {
    refuse("--outputs must name each of Wake, NREM and REM once, not {}",
           comma_list(stated.outputs));
  }
  const bool named = !network.classes.empty();
  if (named) {
    check_stated_outputs(stated.outputs, network.classes, source);
  } else if (network.dense_bias.size() == kDigitStages.size()) {
    network.classes = stated.outputs.empty() ? kDigitStages : stated.outputs;
  } else {
    refuse("{}: the network has {} outputs. Only one for Wake, NREM and REM can be imported",
           source, network.dense_bias.size());
  }
  if (!std::ranges::is_permutation(network.classes, kDigitStages)) {
    refuse("{}: the network tells {} apart. Only one for Wake, NREM and REM can be imported",
           source, join(names_of(network.classes)));
  }
  ImportRecipe recipe{.features = kMatlabFeatures,
                      .input_settings = "eight_bit: true",
                      .epoch_seconds = *stated.epoch_seconds};
  for (const Stage& stage : network.classes) {
    recipe.weights.push_back(kDigitWeights[class_of(stage, kDigitStages)]);
  }
  Model model = imported_model(network, recipe, source);
  if (!named) check_output_order(network, source);
  return model;
}

/// A lab that numbers its brain states in its own way has label files that we would misread.
void warn_of_other_digits(const AccuSleePyModel& saved, const std::string& source) {
  std::vector<std::string> codes = {"-1=Unscored"};
  bool usual = true;
  for (const AccuSleePyModel::BrainState& state : saved.states) {
    const bool has_default = state.digit >= 1 && state.digit <= std::ssize(kDigitStages);
    usual = usual && state.stage == (has_default ? kDigitStages[state.digit - 1] : kUnscored);
    codes.insert(codes.end() - 1, fmt::format("{}={}", state.digit, state.stage.name()));
  }
  if (usual) return;
  warn("other-label-digits",
       "{}: the lab of this model does not number its stages as AccuSleePy does by default. Read "
       "that lab's label files with --codes '{}'",
       source, join(codes, ","));
}

Model import_python(const AccuSleePyModel& saved, const NetworkFacts& stated,
                    const std::string& source) {
  if (stated.epoch_seconds && !same_epoch_length(*stated.epoch_seconds, saved.epoch_seconds)) {
    refuse("{}: this model was trained on epochs of {} s, not {} s. Leave out --epoch", source,
           saved.epoch_seconds, *stated.epoch_seconds);
  }
  check_stated_outputs(stated.outputs, saved.network.classes, source);
  ImportRecipe recipe{
      .features = kPythonFeatures,
      .input_settings =
          fmt::format("clip: 3.5, eight_bit: true, round_down: true, causal: {}", saved.real_time),
      .temperature = saved.temperature,
      .epoch_seconds = saved.epoch_seconds};
  for (const AccuSleePyModel::BrainState& state : saved.states) {
    if (state.stage != kUnscored) recipe.weights.push_back(state.weight);
  }
  warn_of_other_digits(saved, source);
  return imported_model(saved.network, recipe, source);
}

Calibration::Part part_for(const char* features, AccuSleepCalibration saved, double epoch_seconds) {
  const Settings settings(parse_yaml(features, {}));
  make_extractor(settings, epoch_seconds);  // This fills in the defaults.
  return {.features = settings.resolved(),
          .scaling = {std::move(saved.centre), std::move(saved.scale)}};
}

Calibration::Part matlab_part(const Path& path, double epoch_seconds) {
  Calibration::Part part =
      part_for(kMatlabFeatures, read_accusleep_calibration(path), epoch_seconds);
  part.classes = kDigitStages;
  part.weights = kDigitWeights;
  return part;
}

/// The file does not say which weights it was made with, so the part has none and serves for any.
Calibration::Part python_part(const Path& path, double epoch_seconds) {
  constexpr Index kFeatureColumns = 177;
  AccuSleepCalibration saved = read_accusleepy_calibration(path);
  // At a rate that gives one bin fewer, the features repeat their last bin before the EMG.
  const Index blank_columns = kFeatureColumns - std::ssize(saved.centre);
  for (std::vector<float>* values : {&saved.centre, &saved.scale}) {
    const float last_bin = *(values->end() - 2);
    values->insert(values->end() - 1, blank_columns, last_bin);
  }
  Calibration::Part part = part_for(kPythonFeatures, std::move(saved), epoch_seconds);
  part.blank_columns = blank_columns;
  return part;
}

}  // namespace

Model import_model(const Path& path, const NetworkFacts& stated) {
  check_input(path, "network");
  if (is_torch_file(path)) return import_python(read_accusleepy_model(path), stated, path.string());
  return import_matlab(read_accusleep_network(path), stated, path.string());
}

Calibration read_calibration(const Path& path, double epoch_seconds) {
  check_input(path, "calibration");
  const bool matlab = is_mat_file(path);
  if (!matlab && !read_text_start(path)) return load_calibration(path);
  return {.source = path.string(),
          .epoch_seconds = epoch_seconds,
          .parts = {matlab ? matlab_part(path, epoch_seconds) : python_part(path, epoch_seconds)}};
}

}  // namespace dormouse
