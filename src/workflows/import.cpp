#include "workflows/import.h"

#include "core/diagnostics.h"
#include "models/import/accusleep.h"

namespace dormouse::workflows {

ImportResult import_network(const ImportRequest& request) {
  const DiagnosticScope scope;
  check_output(request.out, request.force);
  check_not_input(request.out, request.network);
  const Model model = import_accusleep(read_accusleep_network(request.network),
                                       request.epoch_seconds, request.network.string());
  model.save(request.out);
  return {model.parameter_count(), model.epoch_seconds(), scope.warnings()};
}

}  // namespace dormouse::workflows
