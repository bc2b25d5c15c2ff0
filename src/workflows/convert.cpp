#include "workflows/convert.h"

#include "core/diagnostics.h"

namespace dormouse::workflows {

std::vector<HypnogramResult> convert(const ConvertRequest& request) {
  const DiagnosticScope scope;
  const std::vector<Path> outputs = request.output.files_for(request.files, {});
  return for_each_input(
      request.files, scope.warnings(), [&](std::size_t i, HypnogramResult& result) {
        LabelOptions options = request.label_options;
        if (request.rebin_seconds) {
          // A file that does not state its epochs must not be taken to have the new ones.
          options.label_seconds = read_hypnogram(request.files[i], options).epoch_seconds;
          options.epoch_seconds = request.rebin_seconds;
        }
        LabelFile file = read_label_file(request.files[i], options);
        result.hypnogram = std::move(file.hypnogram);
        request.output.deliver(result, outputs[i], request.start ? request.start : file.start);
      });
}

}  // namespace dormouse::workflows
