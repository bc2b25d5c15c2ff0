#include "review/session.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "report/drawing/colours.h"

namespace dormouse::review {
namespace {

using nlohmann::json;

constexpr int kPowerColours = 256;

/// Names in old files are not always UTF-8.
std::string text_of(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

json json_of(Revisions revisions) {
  return {{"marks", revisions.marks}, {"automatic", revisions.automatic}};
}

std::vector<int> positions_of(const std::vector<Stage>& stages, const Stages& palette) {
  std::vector<int> positions;
  positions.reserve(stages.size());
  for (const Stage& stage : stages) positions.push_back(class_of(stage, palette));
  return positions;
}

Stages palette_for(const Material& material) {
  std::vector<Stage> stages = material.stages;
  const auto offer = [&](const Stages& more) {
    stages.insert(stages.end(), more.begin(), more.end());
  };
  offer({kWake, kNrem, kRem, kArtifact, kPreRem});
  if (material.model) offer(material.model->known_stages());
  offer(distinct_stages(material.labels.stages));
  offer(material.labels.classes);
  if (material.second) offer(distinct_stages(material.second->stages));
  return palette_of(stages);
}

json describe_signals(const SignalViews& views) {
  const Scales scales = views.scales();
  json channels = json::array();
  for (const ChannelPtr& channel : views.channels()) {
    channels.push_back({{"name", channel->info().name},
                        {"unit", channel->info().unit},
                        {"isEmg", views.has_emg() && &channel == &views.channels().back()},
                        {"amplitude", scales.amplitudes[channels.size()]}});
  }
  std::vector<Rgb> colours(kPowerColours);
  for (int i = 0; i < kPowerColours; ++i) colours[i] = power_colour(i / (kPowerColours - 1.0));
  return {{"epochs", views.epochs()},
          {"epochSeconds", views.epoch_seconds()},
          {"channels", channels},
          {"blockEpochs", SignalViews::kBlockEpochs},
          {"tileColumns", SignalViews::kTileColumns},
          {"bins", views.bins()},
          {"binHz", SignalViews::kBinHz},
          {"eegDecibels", {scales.eeg_decibels.low, scales.eeg_decibels.high}},
          {"emgDecibels", {scales.emg_decibels.low, scales.emg_decibels.high}},
          {"powerColours", colours}};
}

json describe_labels(const Material& material, const Stages& palette, const Model* model) {
  json labels = {{"stages", json::array()}, {"needs", json::array()}};
  for (const Stage& stage : palette) {
    labels["stages"].push_back({{"name", stage.name()}, {"colour", stage_colour(stage)}});
  }
  for (const ClassNeed& need : calibration_needs(model, palette)) {
    if (material.auto_calibration) break;
    labels["needs"].push_back({{"stage", class_of(need.stage, palette)},
                               {"counted", positions_of(need.counted, palette)},
                               {"epochs", need.epochs}});
  }
  labels["file"] = material.label_file.string();
  if (model != nullptr) labels["model"] = material.model_name;
  if (material.second) {
    labels["second"] = {{"name", material.second_name},
                        {"stages", positions_of(material.second->stages, palette)}};
  }
  return labels;
}

/// `read(json)`, with a refusal for text that is not JSON or has the wrong shape.
template <typename Read>
auto parse_request(const std::string& request, Read read) {
  try {
    return read(json::parse(request));
  } catch (const json::exception& error) {
    refuse("the request is malformed: {}", error.what());
  }
}

Index whole_number(const json& value) {
  if (!value.is_number_integer()) refuse("the request is malformed: a whole number is expected");
  return value.get<Index>();
}

Edit edit_from(const json& request) {
  Edit edit{request.at("id").get<std::string>(), whole_number(request.at("revision"))};
  for (const json& run : request.at("runs")) {
    edit.runs.push_back(
        {whole_number(run.at(0)), whole_number(run.at(1)), whole_number(run.at(2))});
  }
  return edit;
}

}  // namespace

Session::Session(Material material)
    : views_(material.recording, material.labels.epoch_seconds),
      store_(material.label_file, separate(material.labels, palette_for(material))) {
  if (material.model) {
    scorer_ = std::make_unique<Scorer>(std::move(*material.model), material.recording,
                                       material.auto_calibration);
  }
  json all = describe_signals(views_);
  all.update(describe_labels(material, store_.palette(), scorer_ ? &scorer_->model() : nullptr));
  all["recording"] = material.recording.name;
  if (material.recording.start_seconds) all["startSeconds"] = *material.recording.start_seconds;
  if (material.lights) all["lights"] = {material.lights->on_seconds, material.lights->off_seconds};
  description_ = text_of(all);
}

std::string Session::revisions() const { return text_of(json_of(store_.revisions())); }

std::string Session::marks() const {
  json answer;
  store_.read([&](const Layers& layers, Revisions revisions) {
    answer = {{"revision", revisions.marks}, {"marks", layers.marks}};
  });
  return text_of(answer);
}

std::string Session::automatic() const {
  json answer = {{"confidence", json::array()}, {"reasons", json::array()}};
  store_.read([&](const Layers& layers, Revisions revisions) {
    const Hypnogram& automatic = layers.automatic;
    answer["revision"] = revisions.automatic;
    answer["stages"] = positions_of(automatic.stages, layers.palette);
    json& confidence = answer["confidence"];
    for (const float value : automatic.confidence) {
      confidence.push_back(std::round(value * 1e6) / 1e6);  // NaN is written as null
    }
    for (const Bout& bout : bouts_of(automatic.reasons)) {
      const std::string& reason = automatic.reasons[bout.first];
      if (!reason.empty()) answer["reasons"].push_back({bout.first, bout.length, reason});
    }
  });
  return text_of(answer);
}

std::string Session::edit(const std::string& request) {
  return text_of(json_of(store_.apply(parse_request(request, edit_from))));
}

std::string Session::score() {
  if (!scorer_) refuse("there is no model. Start `dormouse review` with --model MODEL.h5");
  std::vector<Stage> labels;
  store_.read([&](const Layers& layers, Revisions /*revisions*/) {
    labels = calibration_labels(layers.palette, layers.marks);
  });
  Scoring scoring = scorer_->score(labels);
  json answer = json_of(store_.replace_automatic(std::move(scoring.hypnogram)));
  answer["notes"] = scoring.notes;
  return text_of(answer);
}

std::string Session::swap_scoring(const std::string& request) {
  const Index revision = parse_request(
      request, [](const json& fields) { return whole_number(fields.at("revision")); });
  return text_of(json_of(store_.swap_automatic(revision)));
}

}  // namespace dormouse::review
