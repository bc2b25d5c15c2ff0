#include <nlohmann/json.hpp>

#include <algorithm>
#include "cli/command.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/format.h"
#include "core/text.h"
#include "workflows/common/dataset_input.h"
#include "workflows/info.h"
#include "workflows/options/flags.h"

namespace dormouse::cli {
namespace {

/// Spreads each channel's quality over columns of its own, for a table.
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

/// Keeps a manifest's table narrow. Each error was printed when it arose.
void drop_empty_columns(Json& rows) {
  for (const std::string column :
       {"group", "condition", "start", "eeg", "emg", "rate", "faulty_percent", "error"}) {
    const auto is_empty = [&](const Json& row) {
      return row.at(column).is_null() || row.at(column) == Json("");
    };
    if (column != "error" && !std::all_of(rows.begin(), rows.end(), is_empty)) continue;
    for (Json& row : rows) row.erase(column);
  }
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

/// Shows the fields as a table, and each list of objects as a table of its own below.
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
    arguments
        .texts("FILE", "FILE", files_,
               "A recording, hypnogram, model, calibration, preset, manifest or folder")
        .required = true;
    arguments.group("Output");
    arguments.json(json_);
    arguments.path("--out", "SHEET.csv", out_,
                   "For a folder: where to write the draft of its manifest");
    arguments.force(force_);
    workflows::declare_reading(arguments, source_, join_);
    arguments.threads();
  }

  void run() override {
    const std::optional<Path> manifest = workflows::manifest_among(files_, source_, join_);
    const RecordingSource source = workflows::one_source_for(files_, source_, join_);
    if (const auto draft = workflows::draft_manifest(source, out_, force_))
      return json_ ? print_json(*draft->facts) : print(draft->draft);
    if (!out_.empty()) refuse("--out goes with a folder of recordings, whose manifest it drafts");
    const workflows::InfoResult result =
        manifest ? workflows::dataset_info(*manifest) : workflows::info(source);
    Json facts = *result.facts;
    const Yaml& description = result.description;
    if (json_) {
      if (!description.is_null()) facts["description"] = workflows::yaml_as_json(description);
      if (!result.network.is_null()) facts["network"] = workflows::yaml_as_json(result.network);
      return print_json(facts);
    }
    if (facts.contains("channels")) facts = with_quality_columns(facts);
    facts.erase("verdict");
    if (manifest) drop_empty_columns(facts["recordings"]);
    print(as_tables(facts));
    if (!result.verdict.empty()) print("\n" + result.verdict);
    if (!description.is_null()) print("\n" + to_text(description));
    if (result.network.is_null()) return;
    Yaml spelled_out = Yaml::map();
    spelled_out.set("classifier", result.network);
    print("\n# Its classifier is short for this network, which you can copy and change.\n" +
          to_text(spelled_out));
  }

 private:
  std::vector<std::string> files_;
  RecordingSource source_;
  Path out_;
  bool force_ = false;
  bool json_ = false;
  bool join_ = false;
};

}  // namespace

CommandPtr make_info() { return std::make_unique<Info>(); }

}  // namespace dormouse::cli
