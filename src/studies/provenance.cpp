#include "studies/provenance.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/parallel.h"
#include "core/version.h"
#include "io/checksum.h"
#include "io/text_file.h"
#include "studies/metrics_json.h"
#include "studies/result_names.h"

namespace dormouse {
namespace {

constexpr const char* kFormat = "dormouse results";

/// The files that a model's description names, such as a network to start from.
void add_named_files(const Yaml& yaml, std::vector<Path>& files) {
  std::error_code ignored;
  if (yaml.text.starts_with('/') && std::filesystem::is_regular_file(yaml.text, ignored)) {
    files.emplace_back(yaml.text);
  }
  for (const Yaml& item : yaml.items) add_named_files(item, files);
}

bool leaves_folder(const std::string& name) {
  const Path path(name);
  return path.empty() || path.is_absolute() || std::ranges::count(path, Path("..")) > 0;
}

}  // namespace

Provenance provenance_of(const Experiment& experiment, const LoadedDataset& data) {
  std::vector<Path> files;
  for (const DatasetRecording& recording : experiment.dataset.recordings) {
    for (const Path& file : recording_files(recording.signal)) files.push_back(file);
    if (!recording.labels.empty()) files.push_back(recording.labels);
  }
  for (const NamedModel& model : experiment.models) add_named_files(model.description, files);

  Provenance provenance{version(), commit(), experiment.seed, thread_count()};
  std::string all = provenance.version + provenance.commit + to_text(experiment.resolved);
  for (const Path& file : files) {
    std::string& sum = provenance.inputs[file.string()];
    if (sum.empty()) sum = file_checksum(file);
    all += sum;
  }
  // The labels as they were read, since a sidecar can change what a file's digits mean.
  for (const std::vector<Stage>& stages : data.references) {
    all += checksum({reinterpret_cast<const char*>(stages.data()), stages.size() * sizeof(Stage)});
  }
  provenance.fingerprint = checksum(all);
  return provenance;
}

void write_provenance(const Provenance& provenance, const Path& folder) {
  write_file(folder / kProvenanceFile, json_text({{"format", kFormat},
                                                  {"format_version", kResultsVersion},
                                                  {"version", provenance.version},
                                                  {"commit", provenance.commit},
                                                  {"seed", provenance.seed},
                                                  {"threads", provenance.threads},
                                                  {"fingerprint", provenance.fingerprint},
                                                  {"checksum", "xxh128"},
                                                  {"inputs", provenance.inputs},
                                                  {"files", provenance.files}}));
}

std::optional<Provenance> read_provenance(const Path& folder) {
  const Path file = folder / kProvenanceFile;
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return {};
  try {
    const Json json = Json::parse(read_text_file(file, "provenance"));
    if (json.at("format") != kFormat) return {};
    if (json.at("format_version") > kResultsVersion) {
      refuse(
          "{}: a newer dormouse wrote these results. Update, or choose another folder with --out",
          file.string());
    }
    Provenance provenance{json.at("version"), json.at("commit"),      json.at("seed"),
                          json.at("threads"), json.at("fingerprint"), json.at("inputs"),
                          json.at("files")};
    std::erase_if(provenance.files, leaves_folder);
    return provenance;
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace dormouse
