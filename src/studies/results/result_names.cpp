#include "studies/results/result_names.h"

#include <map>

#include "core/error.h"
#include "core/text.h"
#include "storage/checksum.h"

namespace dormouse {

std::string result_name(const std::string& name) {
  const std::string safe = file_name_for(name);
  return safe.size() < name.size() ? safe + "-" + checksum(name).substr(0, 8) : safe;
}

Path prediction_file(const std::string& model, const std::string& fold, const std::string& id) {
  return Path(kPredictionsFolder) / result_name(model) / result_name(fold) /
         (result_name(id) + ".tsv");
}

Path model_file(const std::string& model, const std::string& fold) {
  return Path(kModelsFolder) / result_name(model) / (result_name(fold) + ".h5");
}

void check_result_names(const std::vector<std::string>& names, const std::string& what,
                        const Origin& origin) {
  std::map<std::string, std::string> by_file;
  for (const std::string& name : names) {
    const auto [earlier, is_new] = by_file.emplace(lowercase(result_name(name)), name);
    if (is_new) continue;
    if (earlier->second == name) {
      refuse("{}: two {} are called '{}'. Give each its own `name`", origin.describe(), what, name);
    }
    refuse("{}: the {} '{}' and '{}' would share a file name. Rename one", origin.describe(), what,
           earlier->second, name);
  }
}

}  // namespace dormouse
