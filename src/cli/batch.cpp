#include "cli/batch.h"

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"

namespace dormouse::cli {

void for_each_input(const std::vector<std::string>& inputs, const char* done,
                    const std::function<void(std::size_t)>& work) {
  std::vector<std::string> failed;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    try {
      work(i);
    } catch (const InputError& error) {
      if (inputs.size() == 1) throw;
      log_line(std::string("error: ") + error.what());
      failed.push_back(inputs[i]);
    }
  }
  if (!failed.empty()) {
    refuse("{} of {} files were not {}: {}", failed.size(), inputs.size(), done, join(failed));
  }
}

}  // namespace dormouse::cli
