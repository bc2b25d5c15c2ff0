#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "models/model.h"

namespace dormouse::review {

/// What calibration needs of one class.
struct ClassNeed {
  Stage stage;
  Stages counted;  ///< the labels that count toward it
  Index epochs = 0;
};

/// Of `model`; with none, of the usual model that will score the recording later.
std::vector<ClassNeed> calibration_needs(const Model* model, const Stages& palette);

struct Scoring {
  Hypnogram hypnogram;
  std::vector<std::string> notes;  ///< what the model said meanwhile
};

/// Scores one recording again and again. Its features are computed once.
class Scorer {
 public:
  Scorer(Model model, Recording recording, bool auto_calibration);

  const Model& model() const { return model_; }
  /// The model's own stage for every epoch, after calibrating on `labels`.
  Scoring score(const std::vector<Stage>& labels);

 private:
  /// How the recording is standardized. Refuses too few labels; the page leaves that choice here.
  ScoreOptions options_for(const std::vector<Stage>& labels) const;

  Model model_;
  ObservationsPtr observations_;
  bool auto_calibration_;
  std::mutex mutex_;
};

}  // namespace dormouse::review
