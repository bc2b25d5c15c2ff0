#include <algorithm>

#include "core/error.h"
#include "io/accusleep.h"
#include "io/label_formats.h"
#include "io/mat_file.h"
#include "io/stage_codes.h"

namespace dormouse {

std::optional<LabelFile> read_accusleep_labels(const Path& path, const LabelOptions& options) {
  constexpr Index kMostLabels = 5'000'000;
  if (!is_mat_file(path)) return {};
  const MatFile file(path, "label");
  const MatFile::Variable& variable = file.variable("labels");
  if (!variable.is_vector() || variable.rows * variable.columns > kMostLabels) {
    refuse("{}: labels is {} x {}. Save it as a vector with one number for each epoch",
           path.string(), variable.rows, variable.columns);
  }
  if (!options.epoch_seconds) {
    refuse("{}: AccuSleep's labels do not store the epoch length. Give it with --epoch SECONDS",
           path.string());
  }
  std::vector<std::string> digits;
  for (const float value : read_all(*file.channel(variable, 1)))
    digits.push_back(fmt::format("{}", value));
  const LabelDecoder decoder(options.codes, options.own_stages,
                             parse_codes("accusleep,-nan=Unscored", {}));
  const auto place = [&](Index i) { return fmt::format("{}, label {}", path.string(), i + 1); };

  Hypnogram hypnogram = {.epoch_seconds = *options.epoch_seconds};
  for (const Label& label : decoder.decode(digits, place)) {
    hypnogram.stages.push_back(label.stage);
    hypnogram.flagged.push_back(label.flagged);
  }
  if (std::ranges::count(hypnogram.flagged, true) == 0) hypnogram.flagged.clear();
  return LabelFile{std::move(hypnogram), false};
}

}  // namespace dormouse
