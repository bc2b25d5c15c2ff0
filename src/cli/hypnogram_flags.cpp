#include "cli/hypnogram_flags.h"

#include <algorithm>

#include "cli/inputs.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "io/labels/hypnogram_output.h"

namespace dormouse::cli {
namespace {

namespace fs = std::filesystem;

std::string or_own(const std::string& format) {
  return format.empty() ? hypnogram_formats().front() : format;
}

std::string balance_of(const Hypnogram& hypnogram) {
  std::vector<std::string> shares;
  for (const Stage& stage : distinct_stages(hypnogram.stages)) {
    const double count = static_cast<double>(std::ranges::count(hypnogram.stages, stage));
    shares.push_back(fmt::format("{} {:.1f}%", stage.name(), 100 * count / hypnogram.epochs()));
  }
  if (const auto left = std::ranges::count(hypnogram.stages, kUnscored); left > 0) {
    shares.push_back(fmt::format("{} unscored", left));
  }
  return join(shares);
}

/// Of a file without its extension, or of a folder.
std::string name_of(const std::string& source) {
  Path path = fs::absolute(source).lexically_normal();
  if (!path.has_filename()) path = path.parent_path();
  std::error_code ignored;
  return (fs::is_directory(path, ignored) ? path.filename() : path.stem()).string();
}

}  // namespace

void HypnogramFlags::declare(Arguments& arguments) {
  arguments.text("--out", "FILE|DIR", out, "Where to write (default: standard output)");
  Argument& argument = arguments.choice("--format", hypnogram_formats(), format, "");
  argument.value_name = "FORMAT";
  argument.help = "One of " + join(hypnogram_formats()) + " (default: the first)";
  arguments.force(force);
}

std::vector<Path> HypnogramFlags::files_for(const std::vector<std::string>& sources,
                                            const std::vector<std::string>& other_inputs) const {
  if (out.empty()) {
    if (sources.size() > 1) refuse("give a folder for the results with --out DIR");
    if (!is_text_format(or_own(format))) refuse("--format {} is not text. Give --out FILE", format);
    return {Path()};
  }
  const bool folder = sources.size() > 1 || out.ends_with('/') || fs::is_directory(out);
  std::vector<Path> files;
  for (const std::string& source : sources) {
    const Path file =
        folder ? Path(out) / (name_of(source) + extension_of_format(or_own(format))) : Path(out);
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
    warn("{} will hold tab-separated BIDS events. --format chooses another format", out);
  }
  return files;
}

void HypnogramFlags::write(const Hypnogram& hypnogram, const Path& file,
                           std::optional<double> start_seconds) const {
  if (file.empty()) return print(format_hypnogram(hypnogram, or_own(format)));
  write_hypnogram(file, hypnogram, or_own(format), start_seconds);
  note("Wrote {}: {} epochs of {} s; {}", file.string(), hypnogram.epochs(),
       hypnogram.epoch_seconds, balance_of(hypnogram));
}

}  // namespace dormouse::cli
