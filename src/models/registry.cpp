#include "models/registry.h"

#include <map>

namespace dormouse {
namespace {

using Factory = ClassifierPtr (*)(ClassifierSetup&);

const std::map<std::string, Factory>& factories() {
  static const std::map<std::string, Factory> known = {
      {"ssann", make_ssann},
      {"spindle", make_spindle},
      {"rawcnn", make_rawcnn},
  };
  return known;
}

}  // namespace

std::vector<std::string> classifier_kinds() {
  std::vector<std::string> kinds;
  for (const auto& [kind, factory] : factories()) kinds.push_back(kind);
  return kinds;
}

ClassifierPtr make_classifier(ClassifierSetup setup) {
  return factories().at(setup.settings.choice("kind", {}, classifier_kinds()))(setup);
}

}  // namespace dormouse
