#include "workflows/info.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/diagnostics.h"
#include "core/error.h"
#include "models/model.h"
#include "models/presets.h"
#include "report/training_report.h"
#include "studies/trials/training_json.h"
#include "workflows/cohort/dataset_info.h"
#include "workflows/common/model_choice.h"
#include "workflows/common/provenance.h"
#include "workflows/common/recording_input.h"
#include "workflows/info_recording.h"

namespace dormouse::workflows {
namespace {

Json per_stage(const Stages& stages, const std::vector<double>& values) {
  Json json = Json::object();
  for (std::size_t i = 0; i < values.size(); ++i) json[stages[i].name()] = values[i];
  return json;
}

Json describe_calibration(const Calibration& calibration) {
  Json parts = Json::array();
  for (const Calibration::Part& part : calibration.parts) {
    parts.push_back({{"features", yaml_as_json(part.features)}});
    if (!part.channel.empty()) parts.back()["channel"] = part.channel;
    if (part.recordings.empty())
      parts.back()["mixture_weights"] = per_stage(part.classes, part.weights);
  }
  Json inputs = Json::array();
  for (const Calibration::Input& input : calibration.inputs) {
    Json json = origin_json(input.recording);
    json["label_files"] = input.label_files;
    json["labels"] = Json::object();
    for (std::size_t i = 0; i < input.stages.size(); ++i) {
      json["labels"][input.stages[i].name()] = input.label_counts[i];
    }
    inputs.push_back(std::move(json));
  }
  const std::string& version = calibration.program_version;
  return {{"kind", "calibration"},
          {"epoch_seconds", calibration.epoch_seconds},
          {"version", version.empty() ? Json() : Json(version)},
          {"parts", parts},
          {"made_from", inputs}};
}

Json describe_hypnogram(const LabelFile& file) {
  const Hypnogram& hypnogram = file.hypnogram;
  Stages stages = distinct_stages(hypnogram.stages);
  stages.push_back(kUnscored);
  Json counts = Json::object();
  for (const Stage& stage : stages)
    counts[stage.name()] = std::ranges::count(hypnogram.stages, stage);
  return {{"kind", "hypnogram"},
          {"format", file.format},
          {"start", clock_json(file.start)},
          {"date", date_json(file.start)},
          {"duration_seconds", hypnogram.epochs() * hypnogram.epoch_seconds},
          {"epoch_seconds", hypnogram.epoch_seconds},
          {"epochs", hypnogram.epochs()},
          {"flagged_epochs", std::ranges::count(hypnogram.flagged, true)},
          {"stage_epochs", counts}};
}

InfoResult describe_file(const RecordingSource& source) {
  const auto result = [](Json facts, Yaml description = {}) {
    return InfoResult{std::make_shared<const Json>(std::move(facts)), std::move(description)};
  };
  if (!source.more_signals.empty()) return result(describe_recording(source));
  const Path& file = source.signal;
  if (preset_texts().contains(file.string()) && !std::filesystem::exists(file)) {
    const auto model = open_model({file.string()}, source.label_options.epoch_seconds);
    InfoResult preset = result({{"kind", "preset"}}, model->description());
    preset.network = model->as_network();
    return preset;
  }
  const std::string format = stored_format(file);
  if (format == kModelFormat.name) {
    const Model model = Model::load(file);
    InfoResult trained = result(describe_model(model), model.description());
    if (model.verdict())
      trained.verdict = verdict_text(Results::of(verdict_json(*model.verdict())));
    return trained;
  }
  if (format == kCalibrationFormat.name)
    return result(describe_calibration(load_calibration(file)));
  if (!source.holds_band_powers()) {
    if (const auto labels = find_label_file(file, source.label_options))
      return result(describe_hypnogram(*labels));
  }
  return result(describe_recording(source));
}

/// Tells whether a path is a folder of files, and not one recording.
bool is_plain_folder(const RecordingSource& source) {
  if (std::error_code ignored;
      !source.more_signals.empty() || !is_directory(source.signal, ignored))
    return false;
  const auto quiet = DiagnosticScope::quiet();
  // Some formats need a rate, and others refuse one that is not their own.
  for (const ReadOptions& options : {source.read_options, ReadOptions{}, ReadOptions{.rate = 1}}) {
    try {
      open_recording_file(source.signal, options);
      return false;
    } catch (const InputError&) {
      continue;
    }
  }
  return true;
}

}  // namespace

Json describe_model(const Model& model) {
  Json json = {{"kind", "model"},
               {"epoch_seconds", model.epoch_seconds()},
               {"stages", names_of(model.classes())},
               {"needs_calibration", model.needs_calibration()},
               {"needs_emg", model.needs_emg()}};
  if (model.parameter_count() > 0) json["parameters"] = model.parameter_count();
  if (!model.mixture_weights().empty()) {
    json["mixture_weights"] = per_stage(model.classes(), model.mixture_weights());
  }
  if (const auto history = model.history()) {
    json["passes"] = history->passes.size();
    json["kept_pass"] = history->kept_pass;
    json["stop_reason"] = history->stop_reason;
  }
  if (!model.learnt_recordings().empty()) json["learnt_from"] = Json::array();
  for (const LearntRecording& one : model.learnt_recordings()) {
    json["learnt_from"].push_back(
        {{"recording", one.name}, {"subject", one.subject}, {"checksum", one.checksum}});
  }
  if (model.verdict()) json["verdict"] = verdict_json(*model.verdict());
  return json;
}

InfoResult info(const RecordingSource& source) {
  note_unused_lights(source);
  return with_warnings([&] { return describe_file(source); });
}

InfoResult dataset_info(const Path& manifest) {
  return with_warnings(
      [&] { return InfoResult{std::make_shared<const Json>(describe_dataset(manifest))}; });
}

std::optional<InfoResult> draft_manifest(const RecordingSource& source, const Path& out,
                                         bool force) {
  if (!is_plain_folder(source)) return {};
  if (!out.empty()) check_output(out, force);
  const std::string sheet = draft_sheet(
      source.signal, std::filesystem::absolute(out.empty() ? "sheet" : out).parent_path());
  if (sheet.empty()) return {};
  if (!out.empty()) {
    write_file(out, sheet);
    note("Wrote {}", out.string());
  }
  return InfoResult{
      .facts = std::make_shared<const Json>(Json{{"kind", "folder"}, {"sheet", sheet}}),
      .draft = out.empty() ? sheet : ""};
}

Json yaml_as_json(const Yaml& yaml) {
  if (yaml.is_scalar()) {
    const Json literal = Json::parse(yaml.text, nullptr, false);
    return literal.is_number() || literal.is_boolean() ? literal : Json(yaml.text);
  }
  Json json = yaml.is_list() ? Json::array() : Json::object();
  for (std::size_t i = 0; i < yaml.items.size(); ++i) {
    (yaml.is_list() ? json[i] : json[yaml.keys[i]]) = yaml_as_json(yaml.items[i]);
  }
  return json;
}

}  // namespace dormouse::workflows
