#include "io/labels/stage_codes.h"

#include <algorithm>
#include <array>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/text/cells.h"

namespace dormouse {
namespace {

constexpr std::size_t kMaxListed = 12;  // A message lists this many unknown labels.

constexpr auto kConventions = std::to_array<std::pair<std::string_view, const char*>>({
    {"accusleep", "1=REM,2=Wake,3=NREM,4=Unscored,-1=Unscored"},
    {"sirenia", "1=Wake,2=NREM,3=REM,0=Artifact,129=Wake*,130=NREM*,131=REM*,255=Unscored"},
    {"mssv", "1=Wake,2=NREM,3=REM,4=Artifact"},
    {"visbrain", "0=Wake,1=NREM,2=NREM,3=NREM,4=REM,-1=Artifact"},
    {"yasa", "0=Wake,1=NREM,2=NREM,3=NREM,4=REM,-1=Artifact,-2=Unscored"},
});

/// What other programs, such as YASA and FASTER, call an epoch without a stage.
constexpr auto kUnscoredNames = std::to_array<std::string_view>({"uns", "unknown", "not scored"});

/// Takes the mark of a flag off the end of `text`.
bool take_flag(std::string_view& text) {
  text = trim(text);
  const std::string lower = lowercase(text);
  for (const std::string_view mark : {"*", " x", "(artefact)", "(artifact)"}) {
    if (lower.size() <= mark.size() || !lower.ends_with(mark)) continue;
    text = trim(text.substr(0, text.size() - mark.size()));
    return true;
  }
  return false;
}

/// Reads the standard texts of EDF+, which also turn up in tables made from it.
std::optional<Stage> standard_stage(const std::string& lower, const Stages& own_stages) {
  constexpr std::string_view kPrefix = "sleep stage ";
  if (lower == "movement time") return kArtifact;
  if (!lower.starts_with(kPrefix)) return {};
  const std::string name = lower.substr(kPrefix.size());
  if (name == "?") return kUnscored;
  if (name == "1" || name == "2" || name == "3" || name == "4") return kNrem;
  return find_stage(name, own_stages);
}

/// A code may stand for a new stage, unless its name looks like a slip of the hand.
Label coded_label(std::string_view name, const Stages& own_stages) {
  const bool flagged = take_flag(name);
  if (const auto known = find_stage(name, own_stages)) return {*known, flagged};
  std::vector<std::string> names = names_of({kWake, kNrem, kRem, kPreRem, kArtifact, kUnscored});
  for (const Stage& own : own_stages) names.push_back(own.name());
  const auto defined = define_stage(name);
  if (!defined || edit_distance(name, nearest(name, names)) <= 1) {
    refuse("--codes: '{}' is not a stage. Use one of {}", name, join(names));
  }
  return {*defined, flagged};
}

[[noreturn]] void refuse_unknown(const std::string& place, std::vector<std::string> unknown) {
  constexpr std::size_t kMaxShownBytes = 40;
  for (std::string& text : unknown) {
    std::ranges::replace_if(text, [](unsigned char c) { return c < ' '; }, '?');
  }
  const bool digits = parse_decimal(unknown.front()).has_value();
  const std::string example = unknown.front().substr(0, kMaxShownBytes);
  const bool more = unknown.size() > kMaxListed;
  if (more) unknown.resize(kMaxListed);
  for (std::string& text : unknown) text = "'" + text.substr(0, kMaxShownBytes) + "'";
  if (more) unknown.emplace_back("and more");
  if (digits) {
    refuse(
        "{}: nothing says which stage is meant by {}, and labs number stages differently. Give "
        "--codes accusleep, sirenia, mssv or a list such as 1=Wake,2=NREM,3=REM (`codes` in a "
        "manifest). A list may add a stage of your own, as in {}=Cataplexy",
        place, join(unknown), example);
  }
  refuse(
      "{}: unknown stage {}. Map each to Wake, NREM, REM, PreREM, Artifact or Unscored, as in "
      "--codes '{}=Wake' (`codes` in a manifest)",
      place, join(unknown), example);
}

}  // namespace

std::string code_key(std::string_view text) {
  const auto number = parse_decimal(text);
  return number ? fmt::format("{}", *number + 0.0) : lowercase(trim(text));
}

LabelCodes parse_codes(const std::string& codes, const Stages& own_stages) {
  LabelCodes parsed;
  std::vector<std::string> spelled_out;
  for (const std::string& item : split(codes, ',')) {
    if (trim(item).empty()) continue;
    const std::string name = lowercase(trim(item));
    const auto* convention =
        std::ranges::find(kConventions, name, [](const auto& pair) { return pair.first; });
    if (convention != kConventions.end()) {
      for (const auto& [key, label] : parse_codes(convention->second, {})) parsed[key] = label;
      continue;
    }
    const std::vector<std::string> sides = split(item, '=');
    if (sides.size() != 2 || trim(sides[0]).empty()) {
      refuse(
          "--codes: cannot read '{}'. Give accusleep, sirenia, mssv or a list such as "
          "1=Wake,2=NREM,3=REM",
          item);
    }
    const std::string key = code_key(sides[0]);
    if (std::ranges::count(spelled_out, key) > 0) {
      refuse("--codes: '{}' is given twice. Keep one", trim(sides[0]));
    }
    spelled_out.push_back(key);
    parsed[key] = coded_label(sides[1], own_stages);
  }
  return parsed;
}

LabelDecoder::LabelDecoder(const std::string& user_codes, Stages own_stages, LabelCodes file_codes)
    : user_codes_(parse_codes(user_codes, own_stages)),
      own_stages_(std::move(own_stages)),
      file_codes_(std::move(file_codes)) {}

std::optional<Label> LabelDecoder::find_plain(std::string_view text) const {
  const std::string key = code_key(text);
  if (user_codes_.contains(key)) return user_codes_.at(key);
  if (const auto stage = find_stage(text, own_stages_)) return Label{*stage};
  if (file_codes_.contains(key)) return file_codes_.at(key);
  if (const auto stage = standard_stage(key, own_stages_)) return Label{*stage};
  if (is_missing(key) || std::ranges::count(kUnscoredNames, key) > 0) return Label{kUnscored};
  return {};
}

std::optional<Label> LabelDecoder::find(std::string_view text) const {
  if (const auto plain = find_plain(text)) return plain;
  const auto unflagged = take_flag(text) ? find_plain(text) : std::nullopt;
  if (!unflagged) return {};
  return Label{unflagged->stage, true};
}

std::vector<Label> LabelDecoder::decode(const std::vector<std::string>& texts,
                                        const std::function<std::string(Index)>& place) const {
  std::map<std::string_view, std::optional<Label>> seen;
  std::vector<std::string> unknown;
  std::string first_unknown;
  bool warned = false;
  std::vector<Label> labels;
  labels.reserve(texts.size());
  for (const std::string& text : texts) {
    const auto [entry, is_new] = seen.try_emplace(text);
    if (is_new) {
      const auto label = entry->second = find(text);
      if (!label && unknown.empty()) first_unknown = place(std::ssize(labels));
      if (!label) unknown.push_back(text);
      if (unknown.size() > kMaxListed) break;
      const std::string key = code_key(text);
      if (!warned && user_codes_.contains(key) && file_codes_.contains(key) &&
          file_codes_.at(key) != label) {
        warn(
            "conflicting-codes",
            "{}: reading '{}' as {} as the codes given say, although in this file it stands for {}",
            place(std::ssize(labels)), text, label->stage.name(), file_codes_.at(key).stage.name());
        warned = true;
      }
    }
    labels.push_back(entry->second.value_or(Label{}));
  }
  if (!unknown.empty()) refuse_unknown(first_unknown, std::move(unknown));
  return labels;
}

}  // namespace dormouse
