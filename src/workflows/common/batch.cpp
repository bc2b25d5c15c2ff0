#include "workflows/common/batch.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/terminal.h"
#include "core/text.h"

namespace dormouse::workflows {

std::vector<HypnogramResult> for_each_input(
    const std::vector<std::string>& inputs, const Warnings& earlier,
    const std::function<void(std::size_t, HypnogramResult&)>& work) {
  std::vector<HypnogramResult> results(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    Warnings relevant = earlier;
    std::erase_if(relevant, [&](const Warning& warning) {
      return warning.recording != inputs[i] && std::ranges::count(inputs, warning.recording) > 0;
    });
    const DiagnosticScope scope(inputs[i]);
    recall_warnings(relevant);
    results[i].input = inputs[i];
    try {
      work(i, results[i]);
    } catch (const InputError& error) {
      results[i].error = error.what();
      if (inputs.size() > 1) log_line("error: " + results[i].error);
    }
    results[i].warnings = scope.warnings();
    if (!results[i].is_held && !results[i].output.empty()) results[i].hypnogram = {};
  }
  return results;
}

void throw_if_refused(const std::vector<HypnogramResult>& results, const char* done) {
  std::vector<std::string> refused;
  for (const HypnogramResult& result : results) {
    if (!result.error.empty()) refused.push_back(result.input);
  }
  if (refused.empty()) return;
  if (results.size() == 1) throw InputError(results.front().error);
  refuse("{} of {} files were not {}: {}", refused.size(), results.size(), done, join(refused));
}

}  // namespace dormouse::workflows
