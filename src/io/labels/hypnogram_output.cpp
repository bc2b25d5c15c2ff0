#include "io/labels/hypnogram_output.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/edf/writer.h"
#include "io/labels/label_formats.h"
#include "io/matlab/mat_file.h"

namespace dormouse {
namespace {

using StageName = std::pair<Stage, const char*>;
using Names = std::initializer_list<StageName>;

/// Gives another program's name for a stage, or our own name where it has none.
std::string name_in(Names names, Stage stage) {
  const auto* found = std::ranges::find(names, stage, [](const auto& pair) { return pair.first; });
  return found == names.end() ? stage.name() : found->second;
}

bool is_flagged(const Hypnogram& hypnogram, Index epoch) {
  return !hypnogram.flagged.empty() && hypnogram.flagged[epoch];
}

void warn_of_flags(const Hypnogram& hypnogram, const char* program) {
  if (const auto count = std::ranges::count(hypnogram.flagged, true); count > 0) {
    warn("lost-in-export", "{} has no flags, so {} flagged epochs keep only their stage", program,
         count);
  }
}

std::vector<double> accusleep_digits(const Hypnogram& hypnogram, const char* program,
                                     double undefined) {
  const Stages numbered = {kRem, kWake, kNrem};
  Stages lost = distinct_stages(hypnogram.stages);
  std::erase_if(lost, [&](Stage stage) { return class_of(stage, numbered) != kNoClass; });
  if (!lost.empty()) {
    warn("lost-in-export", "{} has no digit for {}, so those epochs are undefined", program,
         join(names_of(lost)));
  }
  warn_of_flags(hypnogram, program);
  std::vector<double> digits;
  digits.reserve(hypnogram.stages.size());
  for (const Stage& stage : hypnogram.stages) {
    const int position = class_of(stage, numbered);
    digits.push_back(position == kNoClass ? undefined : position + 1);
  }
  return digits;
}

std::string accusleepy_text(const Hypnogram& hypnogram) {
  const std::vector<double> digits = accusleep_digits(hypnogram, "AccuSleePy", -1);
  const std::vector<float>& confidence = hypnogram.confidence;
  std::string text = confidence.empty() ? "brain_state\n" : "brain_state,confidence_score\n";
  for (std::size_t i = 0; i < digits.size(); ++i) {
    text += fmt::format("{:.0f}", digits[i]);
    if (!confidence.empty()) {
      text += fmt::format(",{:.6f}", std::isnan(confidence[i]) ? 0 : confidence[i]);
    }
    text += '\n';
  }
  return text;
}

/// A program that lists bouts, and loads no file with a stage that it does not know.
struct BoutProgram {
  const char* name;
  Names stages;
  const char* stand_in;  ///< It is written for any stage that is not among `stages`.
  const char* flag;      ///< It follows the name of a flagged stage.
  bool skips_remarks;    ///< It passes over any number of lines that start with `*`.
};

/// Writes a row for each bout, with its stage and its end. The first epoch has a row of its own,
/// which shows the epoch length. Where remarks are allowed, they keep the stages that were
/// replaced.
std::string stage_durations(const Hypnogram& hypnogram, const BoutProgram& program) {
  const auto own_name = [&](Stage stage) -> const char* {
    const auto* found = std::ranges::find(program.stages, stage, &StageName::first);
    return found == program.stages.end() ? nullptr : found->second;
  };
  const auto is_marked = [&](Index epoch) {
    const bool takes_flag =
        class_of(hypnogram.stages[epoch], {kWake, kNrem, kRem, kPreRem}) != kNoClass;
    return takes_flag && *program.flag != '\0' && is_flagged(hypnogram, epoch);
  };
  const Index epochs = hypnogram.epochs();
  std::string header = fmt::format("*Duration_sec\t{:.13g}\n*Datafile\tUnspecified\n",
                                   epochs * hypnogram.epoch_seconds);
  std::string rows;
  std::set<std::string> replaced;
  for (Index i = 0; i < epochs; ++i) {
    const Stage stage = hypnogram.stages[i];
    if (i > 0 && i + 1 < epochs && stage == hypnogram.stages[i + 1] &&
        is_marked(i) == is_marked(i + 1)) {
      continue;
    }
    // PreREM is the end of a bout of NREM, and labs that do not score it call it so.
    const char* known = own_name(stage == kPreRem ? kNrem : stage);
    const std::string name = known != nullptr ? known : program.stand_in;
    const double end = (i + 1) * hypnogram.epoch_seconds;
    rows += fmt::format("{}{}\t{:.13g}\n", name, is_marked(i) ? program.flag : "", end);
    if (own_name(stage) != nullptr) continue;
    replaced.insert(fmt::format("{} as {}", stage.name(), name));
    // Visbrain splits its lines at spaces.
    const std::string one_word = join(split(stage.name(), ' '), "_");
    if (program.skips_remarks)
      header += fmt::format("{}\t{}\n", true_stage_key(name, end), one_word);
  }
  if (!replaced.empty()) {
    warn("lost-in-export", "{} loads only its own stages, so it will show {}", program.name,
         join(std::vector(replaced.begin(), replaced.end())));
  }
  return header + rows;
}

std::string visbrain_text(const Hypnogram& hypnogram) {
  warn_of_flags(hypnogram, "Visbrain");
  // Visbrain knows NREM only as N1 to N3.
  const Names names = {{kWake, "Wake"}, {kNrem, "N2"}, {kRem, "REM"}, {kArtifact, "Art"}};
  return stage_durations(hypnogram, {"Visbrain", names, "Art", "", true});
}

std::string somnotate_text(const Hypnogram& hypnogram) {
  const Names names = {
      {kWake, "awake"}, {kNrem, "non-REM"}, {kRem, "REM"}, {kUnscored, "undefined"}};
  return stage_durations(hypnogram, {"Somnotate", names, "undefined", " (artefact)", false});
}

void write_accusleep(const Path& path, const Hypnogram& hypnogram, const Moment& /*start*/) {
  write_mat_column(path, "labels", accusleep_digits(hypnogram, "AccuSleep", 4));
}

void write_annotations(const Path& path, const Hypnogram& hypnogram, const Moment& start) {
  const double seconds = hypnogram.epoch_seconds;
  std::vector<EdfAnnotation> annotations;
  for (Index i = 0; i < hypnogram.epochs(); ++i) {
    const std::string name =
        name_in({{kWake, "W"}, {kNrem, "N"}, {kRem, "R"}, {kUnscored, "?"}}, hypnogram.stages[i]);
    annotations.push_back({i * seconds, seconds, "Sleep stage " + name});
    if (is_flagged(hypnogram, i)) annotations.push_back({i * seconds, seconds, kArtifact.name()});
  }
  write_edf_annotations(path, annotations, start);
}

/// A format that can be written. It has either a `text` or a `binary` writer.
struct Format {
  const char* name;
  const char* extension;
  std::string (*text)(const Hypnogram&);
  void (*binary)(const Path&, const Hypnogram&, const Moment& start);
};

constexpr auto kFormats = std::to_array<Format>({
    {"bids", ".tsv", [](const Hypnogram& hypnogram) { return format_events(hypnogram); }},
    {"csv", ".csv", [](const Hypnogram& hypnogram) { return format_events(hypnogram, ','); }},
    {"accusleep", ".mat", nullptr, write_accusleep},
    {"accusleepy", ".csv", accusleepy_text},
    {"visbrain", ".txt", visbrain_text},
    {"somnotate", ".hyp", somnotate_text},
    {"edf", ".edf", nullptr, write_annotations},
});

const Format& format_named(const std::string& name) {
  const auto* found = std::ranges::find(kFormats, name, &Format::name);
  if (found == kFormats.end()) {
    refuse("there is no format '{}'. The formats are: {}", name, join(hypnogram_formats()));
  }
  return *found;
}

}  // namespace

std::vector<std::string> hypnogram_formats() {
  std::vector<std::string> names;
  names.reserve(kFormats.size());
  for (const Format& format : kFormats) names.emplace_back(format.name);
  return names;
}

std::string extension_of_format(const std::string& format) {
  return format_named(format).extension;
}

bool is_text_format(const std::string& format) { return format_named(format).text != nullptr; }

std::string format_hypnogram(const Hypnogram& hypnogram, const std::string& format) {
  ensure(is_text_format(format), "a format that is text");
  return format_named(format).text(hypnogram);
}

void write_hypnogram(const Path& path, const Hypnogram& hypnogram, const std::string& format,
                     const std::optional<Moment>& start) {
  if (is_text_format(format)) return write_file(path, format_hypnogram(hypnogram, format));
  format_named(format).binary(path, hypnogram, start.value_or(Moment()));
}

}  // namespace dormouse
