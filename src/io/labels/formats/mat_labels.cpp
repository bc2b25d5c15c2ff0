#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat_file.h"

namespace dormouse {

std::optional<LabelFile> read_accusleep_labels(const Path& path, const LabelOptions& options,
                                               bool alone) {
  if (!is_mat_file(path)) return {};
  const MatFile file(path, "label");
  const auto holds = [&](const char* name) {
    return std::ranges::any_of(file.variables(), [&](const MatFile::Variable& variable) {
      return lowercase(variable.name) == name;
    });
  };
  if (alone && (!holds("labels") || holds("eeg"))) return {};
  const MatFile::Variable& variable = file.variable("labels");
  if (!variable.is_vector() || variable.rows * variable.columns > kMaxLabelEpochs) {
    refuse("{}: labels is {} x {}. Save it as a vector with a number for each of up to {} epochs",
           path.string(), variable.rows, variable.columns, kMaxLabelEpochs);
  }
  EpochLabels labels{
      .place = [&](Index i) { return fmt::format("{}, label {}", path.string(), i + 1); }};
  for (const float value : read_all(*file.channel(variable, 1))) {
    labels.texts.push_back(fmt::format("{}", value));
  }
  return lay_epochs(labels, {"AccuSleep", "accusleep"}, path, options);
}

}  // namespace dormouse
