// Converts between text and the Yaml tree. This is the only file that includes yaml-cpp.
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <sstream>

#include "config/yaml.h"
#include "core/error.h"

namespace dormouse {
namespace {

// A small file can expand without end through aliases. These limits bound its time and memory.
constexpr int kMaxDepth = 32;
constexpr int kMaxValues = 250'000;
constexpr std::size_t kMaxMegabytes = 16;
constexpr std::size_t kMaxKeys = 1000;

[[noreturn]] void refuse_size(const Origin& origin) {
  refuse(
      "{}: the YAML is too large. The limits are {} levels, {} keys in a map, and {} values of {} "
      "MB in all, with aliases expanded",
      origin.describe(), kMaxDepth, kMaxKeys, kMaxValues, kMaxMegabytes);
}

/// Passes over a document without keeping it.
class DocumentSkipper final : public YAML::EventHandler {
  void OnDocumentStart(const YAML::Mark& mark) override { start = mark; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
  void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
  void OnScalar(const YAML::Mark&, const std::string&, YAML::anchor_t,
                const std::string&) override {}
  void OnSequenceStart(const YAML::Mark&, const std::string&, YAML::anchor_t,
                       YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const YAML::Mark&, const std::string&, YAML::anchor_t,
                  YAML::EmitterStyle::value) override {}
  void OnMapEnd() override {}

 public:
  YAML::Mark start;
};

/// yaml-cpp builds the whole tree before we see it, and finds empty documents without end at a
/// stray comma.
void check_loadable(const std::string& text, const Origin& origin) {
  constexpr int kMaxDocuments = 100;
  const auto starts_value = [](char c) { return c == ',' || c == '\n' || c == '[' || c == '{'; };
  if (std::ranges::count_if(text, starts_value) > kMaxValues) refuse_size(origin);
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  DocumentSkipper skipper;
  for (int count = 0; parser.HandleNextDocument(skipper); ++count) {
    if (count == kMaxDocuments) throw YAML::ParserException(skipper.start, "a stray character");
  }
}

class Converter {
 public:
  explicit Converter(Origin origin) : origin_(std::move(origin)) {}

  Yaml convert(const YAML::Node& node, int line, int depth) {
    Yaml result{.origin = origin_};
    result.origin.line = line;
    bytes_ += node.Scalar().size();
    if (depth > kMaxDepth || ++values_ > kMaxValues || bytes_ > kMaxMegabytes << 20 ||
        (node.IsMap() && node.size() > kMaxKeys)) {
      refuse_size(result.origin);
    }
    if (node.IsScalar()) {
      result.type = Yaml::Type::Scalar;
      result.text = node.Scalar();
    } else if (node.IsSequence()) {
      result.type = Yaml::Type::List;
      for (const auto& item : node) result.items.push_back(convert(item, line_of(item), depth + 1));
    } else if (node.IsMap()) {
      result.type = Yaml::Type::Map;
      convert_entries(node, result, depth);
    }
    return result;
  }

  static int line_of(const YAML::Node& node) { return node.Mark().line + 1; }

 private:
  void convert_entries(const YAML::Node& node, Yaml& map, int depth) {
    std::vector<Yaml> inherited;  // These maps come from `<<: *anchor`.
    for (const auto& entry : node) {
      // A value takes its key's line, which is the one that a message should point to.
      Yaml value = convert(entry.second, line_of(entry.first), depth + 1);
      if (!entry.first.IsScalar()) refuse("{}: a key must be a name", value.origin.describe());
      const std::string& key = entry.first.Scalar();
      bytes_ += key.size();
      if (key == "<<" && value.is_map()) {
        inherited.push_back(std::move(value));
      } else if (const Yaml* earlier = map.find(key)) {
        refuse("{}: the key '{}' is already on line {}. Keep one of the two",
               value.origin.describe(), key, earlier->origin.line);
      } else {
        map.set(key, std::move(value));
      }
    }
    for (const Yaml& parent : inherited) {
      for (std::size_t i = 0; i < parent.keys.size(); ++i) {
        if (map.find(parent.keys[i]) == nullptr) map.set(parent.keys[i], parent.items[i]);
      }
    }
  }

  Origin origin_;
  int values_ = 0;
  std::size_t bytes_ = 0;
};

void emit(YAML::Emitter& out, const Yaml& yaml, bool inline_style, bool root) {
  const bool flat = std::ranges::none_of(
      yaml.items, [](const Yaml& item) { return item.is_map() || item.is_list(); });
  if (yaml.is_null()) {
    out << YAML::Null;
  } else if (yaml.is_scalar()) {
    out << yaml.text;
  } else {
    if (inline_style || (flat && !root)) out << YAML::Flow;
    out << (yaml.is_map() ? YAML::BeginMap : YAML::BeginSeq);
    for (std::size_t i = 0; i < yaml.items.size(); ++i) {
      if (yaml.is_map()) out << YAML::Key << yaml.keys[i] << YAML::Value;
      emit(out, yaml.items[i], inline_style, false);
    }
    out << (yaml.is_map() ? YAML::EndMap : YAML::EndSeq);
  }
}

std::string emitted(const Yaml& yaml, bool inline_style) {
  YAML::Emitter out;
  emit(out, yaml, inline_style, true);
  return out.c_str();
}

}  // namespace

Yaml parse_yaml(const std::string& text, const Origin& origin) {
  try {
    check_loadable(text, origin);
    auto documents = YAML::LoadAll(text);
    std::erase_if(documents, [](const YAML::Node& document) { return document.IsNull(); });
    if (documents.empty()) return {.origin = origin};
    if (documents.size() > 1) {
      refuse("{}:{}: a second YAML document starts here. Remove the '---' before it", origin.source,
             Converter::line_of(documents[1]));
    }
    return Converter(origin).convert(documents[0], Converter::line_of(documents[0]), 0);
  } catch (const YAML::Exception& error) {
    refuse(
        "{}:{}: this is not valid YAML ({}). Check the brackets and quotes, and indent with spaces",
        origin.source, error.mark.line + 1, error.msg);
  }
}

std::string to_text(const Yaml& yaml) { return emitted(yaml, false) + "\n"; }

std::string to_inline_text(const Yaml& yaml) { return emitted(yaml, true); }

}  // namespace dormouse
