#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/info_recording.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/text.h"
#include "models/presets.h"

namespace dormouse::cli {
namespace {

Json to_json(const Yaml& yaml) {
  if (yaml.is_scalar()) {
    const Json literal = Json::parse(yaml.text, nullptr, false);
    return literal.is_number() || literal.is_boolean() ? literal : Json(yaml.text);
  }
  Json json = yaml.is_list() ? Json::array() : Json::object();
  for (std::size_t i = 0; i < yaml.items.size(); ++i) {
    (yaml.is_list() ? json[i] : json[yaml.keys[i]]) = to_json(yaml.items[i]);
  }
  return json;
}

Json per_stage(const Stages& stages, const std::vector<double>& values) {
  Json json = Json::object();
  for (std::size_t i = 0; i < values.size(); ++i) json[stages[i].name()] = values[i];
  return json;
}

Json describe_model(const Model& model) {
  Json json = {{"kind", "model"},
               {"epoch_seconds", model.epoch_seconds()},
               {"stages", names_of(model.classes())},
               {"needs_calibration", model.needs_calibration()},
               {"needs_emg", model.needs_emg()}};
  if (model.parameter_count() > 0) json["parameters"] = model.parameter_count();
  if (model.takes_calibration()) {
    json["mixture_weights"] = per_stage(model.classes(), model.mixture_weights());
  }
  if (const auto history = model.history()) {
    json["passes"] = history->passes.size();
    json["kept_pass"] = history->kept_pass;
    json["stop_reason"] = history->stop_reason;
  }
  return json;
}

Json describe_calibration(const Calibration& calibration) {
  Json parts = Json::array();
  for (const Calibration::Part& part : calibration.parts) {
    parts.push_back({{"features", to_json(part.features)},
                     {"mixture_weights", per_stage(part.classes, part.weights)}});
  }
  return {{"kind", "calibration"}, {"epoch_seconds", calibration.epoch_seconds}, {"parts", parts}};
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
          {"start", file.start_seconds ? Json(format_clock_time(*file.start_seconds)) : Json()},
          {"duration_seconds", hypnogram.epochs() * hypnogram.epoch_seconds},
          {"epoch_seconds", hypnogram.epoch_seconds},
          {"epochs", hypnogram.epochs()},
          {"flagged_epochs", std::ranges::count(hypnogram.flagged, true)},
          {"stage_epochs", counts}};
}

/// For a table: each channel's quality as columns of its own.
Json with_quality_columns(Json recording) {
  for (Json& channel : recording["channels"]) {
    const Json quality = channel["quality"];
    channel.erase("quality");
    for (const char* fault : {"missing", "flat", "clipped", "disconnected"}) {
      channel[fault] =
          quality.is_null() ? "" : fmt::format("{:.3g}%", 100 * quality[fault].get<double>());
    }
    for (const char* figure : {"median_sd", "slow_share"}) {
      const bool known = !quality.is_null() && !quality[figure].is_null();
      channel[figure] = known ? fmt::format("{:.3g}", quality[figure].get<double>()) : "";
    }
  }
  if (recording["channels"].empty()) recording.erase("channels");
  return recording;
}

std::string as_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>().empty() ? "-" : value.get<std::string>();
  if (value.is_null()) return "-";
  if (value.is_number_float()) return fmt::format("{:.10g}", value.get<double>());
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items()) {
    parts.push_back((value.is_object() ? item.key() + " " : "") + as_text(item.value()));
  }
  return join(parts);
}

/// The fields as a table, and each list of objects as a table of its own below.
std::string as_tables(const Json& json) {
  std::vector<std::vector<std::string>> fields;
  std::string lists;
  for (const auto& field : json.items()) {
    const Json& value = field.value();
    if (!value.is_array() || value.empty() || !value.front().is_object()) {
      fields.push_back({field.key(), as_text(value)});
      continue;
    }
    std::vector<std::vector<std::string>> rows = {{"#"}};
    for (const auto& column : value.front().items()) rows[0].push_back(column.key());
    for (const Json& item : value) {
      rows.push_back({std::to_string(rows.size())});
      for (const Json& cell : item) rows.back().push_back(as_text(cell));
    }
    lists += "\n" + format_table(rows, rows[0].size());
  }
  return format_table(fields, 2) + lists;
}

class Info final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("FILE", "FILE", file_, "A recording, hypnogram, model, calibration or preset")
        .required = true;
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.threads();
    arguments.json(json_);
  }

  void run() override {
    if (preset_texts().contains(file_) && !std::filesystem::exists(file_)) {
      const Model model(model_description(file_, {}),
                        label_flags_.options.epoch_seconds.value_or(4));
      return show({{"kind", "preset"}}, model.description());
    }
    const std::string format = stored_format(file_);
    if (format == kModelFormat.name) {
      const Model model = Model::load(Path(file_));
      return show(describe_model(model), model.description());
    }
    if (format == kCalibrationFormat.name)
      return show(describe_calibration(load_calibration(file_)));
    if (!recording_flags_.is_table(file_)) {
      if (const auto labels = find_label_file(file_, label_flags_.options)) {
        return show(describe_hypnogram(*labels));
      }
    }
    const Json recording = describe_recording(file_, recording_flags_);
    show(json_ ? recording : with_quality_columns(recording));
  }

 private:
  void show(Json json, const Yaml& description = {}) const {
    if (!json_)
      return print(as_tables(json) + (description.is_null() ? "" : "\n" + to_text(description)));
    if (!description.is_null()) json["description"] = to_json(description);
    print_json(json);
  }

  std::string file_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_info() { return std::make_unique<Info>(); }

}  // namespace dormouse::cli
