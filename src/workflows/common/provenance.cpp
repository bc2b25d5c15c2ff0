#include "workflows/common/provenance.h"

#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include <algorithm>
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "core/version.h"
#include "features/consistency/label_checks.h"
#include "features/consistency/recording_origin.h"
#include "models/model.h"
#include "storage/checksum.h"
#include "workflows/info.h"
#include "workflows/score.h"

namespace dormouse::workflows {
namespace {

constexpr const char* kRecordFormat = "dormouse scoring";
constexpr int kRecordVersion = 1;

Path record_beside(const Path& hypnogram_file) { return hypnogram_file.string() + ".json"; }

bool is_plain_file(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

/// Reads a record of any version. Returns null for a file that is missing or is not one of ours.
Json read_record(const Path& path) {
  constexpr std::uintmax_t kMaxBytes = 1 << 24;  // Ours hold a few kilobytes.
  std::error_code ignored;
  if (!is_plain_file(path) || std::filesystem::file_size(path, ignored) > kMaxBytes) return nullptr;
  std::ifstream stream(path);
  Json record = Json::parse(stream, nullptr, false);
  if (!record.is_object() || record["format"] != kRecordFormat) return nullptr;
  return record;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// Names a small input file with its checksum. An empty path gives null.
Json input_file_json(const Path& path) {
  if (path.empty()) return nullptr;
  return {{"file", absolute_names({path}).front()},
          {"checksum", text_or_null(is_plain_file(path) ? file_checksum(path) : "")}};
}

Json model_choice_json(const ModelChoice& choice) {
  if (!choice.is_untrained()) return input_file_json(choice.name);
  return {{"preset", choice.name},
          {"set", choice.assignments},
          {"checksum", checksum(to_text(description_of(choice)))}};
}

Json settings_json(const ScoreRequest& request, const OpenRecording& recording) {
  const ScoringSettings& settings = request.settings;
  const auto name_of_channel = [](const ChannelPtr& channel) {
    return channel ? Json(channel->info().name) : Json();
  };
  Json pooled = Json::array();
  for (const RecordingSource& source : request.recordings) {
    if (request.pool) pooled.push_back(source.name());
  }
  return {
      {"epoch_seconds", recording.source().label_options.epoch_seconds.value()},
      {"eeg", name_of_channel(recording.signal().eeg)},
      {"more_eeg", recording.source().read_options.more_eeg},
      {"second_eeg", name_of_channel(recording.signal().second_eeg)},
      {"emg", name_of_channel(recording.signal().emg)},
      {"unit", text_or_null(recording.source().read_options.unit)},
      {"codes", text_or_null(recording.source().label_options.codes)},
      {"standardize", text_or_null(settings.standardize)},
      {"pool", pooled},
      {"min_bout_seconds", settings.min_bout_seconds ? Json(*settings.min_bout_seconds) : Json()},
      {"reject", settings.reject.is_null() ? Json() : yaml_as_json(settings.reject)},
      {"rescore", request.rescore},
      {"seed", settings.seed}};
}

/// Returns what a record says of its recording, unless it is damaged or no longer about `file`.
std::optional<RecordingOrigin> recorded_origin(const Path& file, const Hypnogram& labels) {
  const Json record = read_record(record_beside(file));
  if (record.is_null()) return {};
  try {
    if (record.at("format_version") != kRecordVersion) return {};
    // A scored file keeps its confidences when it is corrected, and loses them when it is replaced.
    if (labels.confidence.empty() && record.at("checksum") != file_checksum(file)) return {};
    const Json& recording = record.at("recording");
    const Json& start = recording.at("start");
    return RecordingOrigin{recording.at("files").get<std::vector<std::string>>(),
                           start.is_null() ? "" : start.get<std::string>(),
                           recording.at("duration_seconds").get<double>(),
                           recording.at("fingerprint").get<std::string>()};
  } catch (const Json::exception&) {
    return {};
  }
}

/// Another crop of the same channel has another fingerprint, but is the same signal.
std::string signal_of(const Json& record) {
  return record.at("recording").at("files").dump() + record.at("settings").at("eeg").dump();
}

std::vector<std::pair<Bout, Stage>> parse_runs(const std::string& text) {
  constexpr double kMaxEpochs = 1e9;
  std::vector<std::pair<Bout, Stage>> runs;
  for (const std::string& run : split(text, ';')) {
    const std::vector<std::string> parts = split(run, ',');
    if (parts.size() != 3) continue;
    const auto epochs = [&](std::size_t i) {
      return static_cast<Index>(std::clamp(parse_number(parts[i]).value_or(0), 0.0, kMaxEpochs));
    };
    runs.emplace_back(Bout{epochs(0), epochs(1)}, Stage(parts[2]));
  }
  return runs;
}

}  // namespace

Json origin_json(const RecordingOrigin& origin) {
  return {{"files", origin.files},
          {"start", text_or_null(origin.start)},
          {"duration_seconds", origin.duration_seconds},
          {"fingerprint", origin.fingerprint}};
}

ScoringRecord::ScoringRecord(const ScoreRequest& request, const OpenRecording& recording,
                             const Model& model) {
  Json labels = Json::array();
  for (const Path& file : recording.source().label_parts()) labels.push_back(input_file_json(file));
  inputs_ =
      std::make_shared<Json>(Json{{"recording", origin_json(origin_of(recording))},
                                  {"model", model_choice_json(request.settings.model)},
                                  {"calibration", input_file_json(request.settings.calibration)},
                                  {"labels", labels},
                                  {"settings", settings_json(request, recording)}});
  (*inputs_)["settings"]["follows_balance"] = model.follows_balance();
}

void ScoringRecord::add_inputs(const std::string& inputs, const std::vector<Stage>& given,
                               bool has_corrections) {
  (*inputs_)["inputs"] = inputs;
  (*inputs_)["has_corrections"] = has_corrections;
  // One text for all the runs keeps the record short.
  std::string runs;
  for (const Bout& run : bouts_of(given)) {
    if (given[run.first] != kUnscored)
      runs += fmt::format("{},{},{};", run.first, run.length, given[run.first].name());
  }
  (*inputs_)["given_labels"] = runs;
}

bool ScoringRecord::is_of_other_signal(const ScoringNotes& earlier) const {
  return earlier.signal != signal_of(*inputs_) &&
         fingerprints_differ(earlier.fingerprint, inputs_->at("recording").at("fingerprint"));
}

std::string settings_checksum(const ScoreRequest& request) {
  const ScoringSettings& settings = request.settings;
  return checksum(fmt::format("{} {} {} {} {} {} {} {} {}", version(), commit(),
                              model_choice_json(settings.model).at("checksum").dump(),
                              settings.standardize, settings.min_bout_seconds.value_or(-1),
                              to_inline_text(settings.reject), settings.seed, request.rescore,
                              request.pool));
}

std::optional<ScoringNotes> scoring_notes(const Path& hypnogram_file) {
  const Json record = read_record(record_beside(hypnogram_file));
  if (record.is_null() || !is_plain_file(hypnogram_file)) return {};
  try {
    const Json& model = record.at("model");
    const Json& settings = record.at("settings");
    ScoringNotes notes{
        .model = Path(model.at(model.contains("file") ? "file" : "preset").get<std::string>())
                     .filename()
                     .string(),
        .follows_balance =
            settings.value("follows_balance", settings.at("standardize") == "standard"),
        .inputs = record.value("inputs", ""),
        .signal = signal_of(record),
        .fingerprint = record.at("recording").at("fingerprint"),
        .given = parse_runs(record.value("given_labels", "")),
        .has_corrections = record.value("has_corrections", false),
        .was_edited = record.at("checksum") != file_checksum(hypnogram_file)};
    std::string changes;
    for (const Json& assignment : model.value("set", Json::array()))
      changes += " " + assignment.get<std::string>();
    for (const char* key : {"standardize", "min_bout_seconds", "reject"}) {
      const Json& value = settings.at(key);
      if (!value.is_null())
        changes +=
            fmt::format(" {}={}", key, value.is_string() ? value.get<std::string>() : value.dump());
    }
    notes.model += changes;
    // A preset may change from one version to the next, as a file cannot.
    notes.model_checksum = checksum(model.at("checksum").dump() + changes +
                                    (model.contains("file") ? "" : record.at("version").dump()));
    for (const Json& warning : record.at("warnings")) {
      notes.warnings.push_back({warning.at("code"), warning.at("message")});
      if (warning.contains("epoch_count"))
        notes.warnings.back().epochs = {{0, warning.at("epoch_count").get<Index>()}};
    }
    return notes;
  } catch (const Json::exception&) {
    return {};
  }
}

void ScoringRecord::write_beside(const Path& hypnogram_file, const Warnings& warnings) const {
  if (!is_plain_file(hypnogram_file)) return;
  const Path path = record_beside(hypnogram_file);
  Json record = {{"format", kRecordFormat},
                 {"format_version", kRecordVersion},
                 {"version", version()},
                 {"commit", commit()},
                 {"checksum", file_checksum(hypnogram_file)}};
  record.update(*inputs_);
  record["warnings"] = Json::array();
  for (const Warning& warning : warnings) {
    record["warnings"].push_back({{"code", warning.code}, {"message", warning.message}});
    Index epochs = 0;
    for (const Bout& stretch : warning.epochs) epochs += stretch.length;
    if (epochs > 0) record["warnings"].back()["epoch_count"] = epochs;
  }
  try {
    std::error_code ignored;
    if (exists(std::filesystem::symlink_status(path, ignored)) && read_record(path).is_null()) {
      refuse("{}: dormouse did not write this file, and leaves it as it is", path.string());
    }
    write_file(path, json_text(record));
  } catch (const InputError& error) {
    warn("no-provenance", "{}. So there is no record of how {} was made", error.what(),
         hypnogram_file.string());
  }
}

std::vector<std::string> without_scoring_records(const std::vector<std::string>& files) {
  std::set<Path> records;
  for (const std::string& file : files) records.insert(record_beside(file));
  std::vector<std::string> kept = files;
  std::erase_if(kept, [&](const std::string& file) {
    return records.contains(file) && !read_record(file).is_null();
  });
  return kept;
}

void check_provenance(const OpenRecording& recording, const Path& file, const Hypnogram& labels) {
  constexpr double kSameLengthSeconds = 60;  // Formats pad or cut the end of a copy by less.
  const std::optional<RecordingOrigin> scored = recorded_origin(file, labels);
  if (!scored) return;
  const RecordingOrigin given = origin_of(recording);
  // Another channel of the same files has another fingerprint. So has a part of the recording that
  // starts later, whose labels are placed by their time.
  const bool may_be_a_part =
      scored->start != given.start &&
      std::abs(scored->duration_seconds - given.duration_seconds) > kSameLengthSeconds;
  if (may_be_a_part || (scored->files == given.files && scored->start == given.start) ||
      !fingerprints_differ(scored->fingerprint, given.fingerprint)) {
    return;
  }
  const DiagnosticScope scope(recording.signal().name);
  warn("scored-from-another-recording",
       "{}: {} was scored from {}, whose signal is not this one, as {} shows. Give the recording "
       "that the hypnogram belongs to",
       recording.signal().name, file.string(), join(scored->files), record_beside(file).string());
}

void check_hypnogram(const OpenRecording& recording, const Path& file, const Hypnogram& hypnogram) {
  check_provenance(recording, file, hypnogram);
  check_labels(recording.signal(), hypnogram.epoch_seconds, hypnogram.stages);
}

}  // namespace dormouse::workflows
