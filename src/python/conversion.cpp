#include "python/conversion.h"

#include <pybind11/stl.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "studies/results/warnings_json.h"

namespace dormouse::python {
namespace {

template <typename Value>
Value field(const py::handle& object, const char* name) {
  return object.attr(name).cast<Value>();
}

std::optional<Moment> moment_from(const py::handle& moment) {
  if (moment.is_none()) return {};
  Moment found{field<int>(moment, "hour") * 3600.0 + field<int>(moment, "minute") * 60 +
               field<int>(moment, "second") + field<int>(moment, "microsecond") * 1e-6};
  if (py::hasattr(moment, "year"))
    found.date = {field<int>(moment, "year"), field<int>(moment, "month"),
                  field<int>(moment, "day")};
  return found;
}

HeldChannel channel_from(const py::handle& channel) {
  const auto kind = field<std::string>(channel, "number_type");  // such as "<f4"
  HeldChannel held{.info = {field<std::string>(channel, "name"), field<double>(channel, "rate"),
                            field<Index>(channel, "count"), field<std::string>(channel, "unit")},
                   .type = field<std::string>(channel, "type"),
                   .number_type = {kind.at(1), kind.at(2) - '0', kind.at(0) == '>'},
                   .step = field<Index>(channel, "step")};
  held.locate = [channel, count = held.info.samples, step = held.step,
                 bytes = held.number_type.bytes] {
    const py::gil_scoped_acquire interpreter;
    const py::buffer_info samples = channel.attr("samples").cast<py::buffer>().request();
    ensure(samples.ndim == 1 && samples.size == count && samples.itemsize == bytes && step > 0 &&
               (count == 1 || samples.strides[0] == step),
           "the samples that the channel describes");
    return static_cast<const std::byte*>(samples.ptr);
  };
  return held;
}

Stages stages_from(const py::handle& names) {
  Stages stages;
  std::map<std::string, Stage> known;
  for (const std::string& name : names.cast<std::vector<std::string>>()) {
    if (!known.contains(name)) {
      const std::optional<Stage> stage = define_stage(name);
      if (!stage) refuse("'{}' cannot be the name of a stage. Give names such as Wake", name);
      known[name] = *stage;
    }
    stages.push_back(known[name]);
  }
  return stages;
}

template <typename Value>
std::vector<Value> column_from(const py::handle& hypnogram, const char* name) {
  const py::object column = hypnogram.attr(name);
  if (column.is_none()) return {};
  return column.attr("ravel")().attr("tolist")().cast<std::vector<Value>>();
}

py::bytearray floats_to_python(const std::vector<float>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)};
}

py::dict hypnogram_to_python(const workflows::HypnogramResult& result) {
  const Hypnogram& hypnogram = result.hypnogram;
  py::dict fields;
  fields["recording"] = to_python(result.input);
  fields["file"] = py::bytes(result.output.string());
  fields["epoch_seconds"] = hypnogram.epoch_seconds;
  fields["stages"] = names_of(hypnogram.stages);
  fields["classes"] = names_of(hypnogram.classes);
  fields["confidence"] = floats_to_python(hypnogram.confidence);
  fields["probabilities"] = floats_to_python(hypnogram.probabilities.values);
  fields["manual"] = hypnogram.manual;
  fields["flagged"] = hypnogram.flagged;
  fields["reasons"] = to_python(hypnogram.reasons);
  fields["clock_seconds"] = clock_seconds_of(result.start);
  fields["date"] = result.start && result.start->date ? format_date(*result.start->date) : "";
  fields["warnings"] = json_text(warnings_json(result.warnings));
  return fields;
}

py::dict features_to_python(const workflows::RecordingFeatures& features) {
  py::dict fields;
  fields["recording"] = to_python(features.id);
  fields["values"] = floats_to_python(features.values.values);
  fields["width"] = features.values.columns;
  fields["names"] = to_python(features.names);
  fields["epoch_seconds"] = features.epoch_seconds;
  return fields;
}

}  // namespace

Hypnogram hypnogram_from(const py::handle& hypnogram) {
  Hypnogram own{.epoch_seconds = field<double>(hypnogram, "epoch_seconds"),
                .stages = stages_from(hypnogram.attr("stages").attr("tolist")()),
                .manual = column_from<bool>(hypnogram, "manual"),
                .flagged = column_from<bool>(hypnogram, "flagged"),
                .reasons = column_from<std::string>(hypnogram, "reasons"),
                .confidence = column_from<float>(hypnogram, "confidence"),
                .classes = stages_from(hypnogram.attr("classes"))};
  if (!own.classes.empty()) {
    own.probabilities = Matrix(own.epochs(), std::ssize(own.classes));
    own.probabilities.values = column_from<float>(hypnogram, "probabilities");
    ensure(own.probabilities.values.size() == own.stages.size() * own.classes.size(),
           "a probability for each epoch and class");
  }
  return own;
}

Call call_from(const py::handle& call) {
  Call own{.workflow = field<std::string>(call, "workflow"),
           .keywords = field<Keywords>(call, "keywords"),
           .start = moment_from(call.attr("start"))};
  for (const py::handle channel : call.attr("channels"))
    own.channels.push_back(channel_from(channel));
  for (const py::handle labels : call.attr("labels")) {
    HeldLabels& held =
        own.labels.emplace_back(HeldLabels{.name = field<std::string>(labels, "name"),
                                           .start = moment_from(labels.attr("start")),
                                           .has_times = field<bool>(labels, "has_times")});
    if (const py::object content = labels.attr("content"); py::isinstance<py::str>(content)) {
      held.text = content.cast<std::string>();
    } else {
      const Hypnogram hypnogram = hypnogram_from(content);
      held.text = format_events(hypnogram);
      for (const Stage& stage : distinct_stages(hypnogram.stages)) {
        if (!find_stage(stage.name())) own.own_stages.push_back(stage);
      }
    }
  }
  if (const py::object saved = call.attr("hypnogram"); !saved.is_none())
    own.hypnogram = hypnogram_from(saved);
  return own;
}

py::dict to_python(const Answer& answer) {
  py::list hypnograms;
  for (const auto& result : answer.hypnograms) hypnograms.append(hypnogram_to_python(result));
  py::list features;
  for (const auto& held : answer.features) features.append(features_to_python(held));
  py::dict fields;
  fields["facts"] = answer.facts;
  fields["hypnograms"] = hypnograms;
  fields["features"] = features;
  fields["warnings"] = json_text(warnings_json(answer.warnings));
  if (answer.refusal) fields["refusal"] = to_python(*answer.refusal);
  return fields;
}

py::list to_python(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
}

py::str to_python(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

}  // namespace dormouse::python
