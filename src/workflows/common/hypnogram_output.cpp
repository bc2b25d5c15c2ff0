#include "workflows/common/hypnogram_output.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/hypnogram_output.h"
#include "io/labels/keep_aside.h"
#include "storage/checksum.h"

namespace dormouse::workflows {
namespace {

namespace fs = std::filesystem;

std::string or_own(const std::string& format) {
  return format.empty() ? hypnogram_formats().front() : format;
}

std::string balance_of(const Hypnogram& hypnogram) {
  std::vector<std::string> shares;
  Stages shown = hypnogram.stages;  // A stage that the model never gave is worth seeing too.
  shown.insert(shown.end(), hypnogram.classes.begin(), hypnogram.classes.end());
  for (const Stage& stage : distinct_stages(shown)) {
    const double count = static_cast<double>(std::ranges::count(hypnogram.stages, stage));
    shares.push_back(fmt::format("{} {:.1f}%", stage.name(), 100 * count / hypnogram.epochs()));
  }
  if (const auto left = std::ranges::count(hypnogram.stages, kUnscored); left > 0) {
    shares.push_back(fmt::format("{} unscored", left));
  }
  return join(shares);
}

}  // namespace

std::vector<Path> HypnogramOutput::files_for(const std::vector<std::string>& sources,
                                             const std::vector<std::string>& other_inputs) const {
  if (out.empty()) {
    if (is_held) return std::vector<Path>(sources.size());
    if (sources.size() > 1) refuse("give a folder for the results with --out DIR");
    if (!is_text_format(or_own(format))) refuse("--format {} is not text. Give --out FILE", format);
    return {Path()};
  }
  const bool folder = sources.size() > 1 || out.ends_with('/') || fs::is_directory(out);
  if (folder && Path(out).extension() == extension_of_format(or_own(format)) &&
      !fs::is_directory(out))
    refuse("--out {}: several recordings need a folder. For the parts of one, add --join", out);
  std::vector<Path> files;
  for (const std::string& source : sources) {
    const Path file =
        folder ? Path(out) / (stem_of(source) + extension_of_format(or_own(format))) : Path(out);
    if (const auto twin = std::ranges::find(files, file); twin != files.end()) {
      refuse("{} and {} would both be written to {}. Give them different --out",
             sources[twin - files.begin()], source, file.string());
    }
    if (fs::exists(file)) {
      for (const auto* inputs : {&sources, &other_inputs}) {
        for (const std::string& input : *inputs) check_not_input(file, input);
      }
    }
    check_output(file, force);
    files.push_back(file);
  }
  const std::string extension = lowercase(files[0].extension().string());
  if (format.empty() && (extension == ".csv" || extension == ".mat" || extension == ".edf")) {
    warn("misleading-extension",
         "{} will hold tab-separated BIDS events. --format chooses another format", out);
  }
  return files;
}

void HypnogramOutput::deliver(HypnogramResult& result, const Path& file,
                              const std::optional<Moment>& start) const {
  const Hypnogram& hypnogram = result.hypnogram;
  result.start = start;
  result.is_held = is_held;
  if (file.empty()) {
    if (!is_held) result.text = format_hypnogram(hypnogram, or_own(format));
    return;
  }
  // Only our own formats hold every stage and flag, and tell a person's labels from a model's.
  const bool is_lossless = or_own(format) == "bids" || format == "csv";
  if (would_lose_labels(file, is_lossless ? hypnogram : Hypnogram())) {
    const AtomicOutput trial(file);
    {
      const auto quiet = DiagnosticScope::quiet();
      write_hypnogram(trial.temporary(), hypnogram, or_own(format), start);
    }
    if (file_checksum(trial.temporary()) != file_checksum(file)) {
      result.kept = keep_aside(file);
      note("{} may hold a person's labels that the new result lacks, so it is kept as {}",
           file.string(), result.kept.string());
    }
  }
  write_hypnogram(file, hypnogram, or_own(format), start);
  result.output = file;
  note("Wrote {}: {} epochs of {} s; {}", file.string(), hypnogram.epochs(),
       hypnogram.epoch_seconds, balance_of(hypnogram));
}

}  // namespace dormouse::workflows
