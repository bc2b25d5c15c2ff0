#include "models/networks/published.h"

#include <map>

#include "core/format.h"
#include "core/text.h"

namespace dormouse {
namespace {

void set_origins(Yaml& yaml, const Origin& origin) {
  yaml.origin = origin;
  for (Yaml& item : yaml.items) set_origins(item, origin);
}

}  // namespace

Yaml spelled_out(const std::string& kind, Settings& settings) {
  static const std::map<std::string, NetworkText (*)(Settings&)> writers = {
      {"ssann", ssann_text}, {"spindle", spindle_text}, {"rawcnn", rawcnn_text}};
  if (!writers.contains(kind)) return {};
  const NetworkText text = writers.at(kind)(settings);
  Yaml network = parse_yaml(
      fmt::format("{{kind: network, {}, layers: [{}]}}", text.keys, join(text.layers)), {});
  set_origins(network, settings.origin());
  return network;
}

}  // namespace dormouse
