#include "studies/results/provenance.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "io/text/text_file.h"
#include "studies/results/metrics_json.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

constexpr const char* kFormat = "dormouse results";

bool leaves_folder(const std::string& name) {
  const Path path(name);
  return path.empty() || path.is_absolute() || std::ranges::count(path, Path("..")) > 0;
}

}  // namespace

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
                                                  {"files", provenance.files},
                                                  {"tasks", provenance.tasks}}));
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
    Provenance provenance{json.at("version"),     json.at("commit"),
                          json.at("seed"),        json.at("threads"),
                          json.at("fingerprint"), json.at("inputs"),
                          json.at("files"),       json.value("tasks", std::vector<std::string>())};
    std::erase_if(provenance.files, leaves_folder);
    return provenance;
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace dormouse
