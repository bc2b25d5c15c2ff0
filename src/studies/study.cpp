#include "studies/study.h"

namespace dormouse {

const std::vector<std::pair<std::string, MakeStudy>>& study_kinds() {
  static const std::vector<std::pair<std::string, MakeStudy>> kinds = {
      {"benchmark", make_benchmark},
  };
  return kinds;
}

}  // namespace dormouse
