#include "workflows/import.h"

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "models/import/accusleep.h"

namespace dormouse::workflows {
namespace {

Stages parse_outputs(const std::string& list) {
  Stages stages;
  if (list.empty()) return stages;
  for (const std::string& name : split(list, ',')) {
    const std::optional<Stage> stage = define_stage(name);
    if (!stage) refuse("--outputs: '{}' is not a stage. Give a list such as REM,Wake,NREM", name);
    stages.push_back(*stage);
  }
  return stages;
}

}  // namespace

ImportResult import_network(const ImportRequest& request) {
  const DiagnosticScope scope;
  check_output(request.out, request.force);
  check_not_input(request.out, request.network);
  const Model model =
      import_model(request.network, {request.epoch_seconds, parse_outputs(request.outputs)});
  model.save(request.out);
  return {model.parameter_count(), model.epoch_seconds(), scope.warnings()};
}

}  // namespace dormouse::workflows
