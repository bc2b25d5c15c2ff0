#include "review/scorer.h"

#include <cstdio>
#include <utility>

#include "core/log.h"

namespace dormouse::review {
namespace {

/// While it lives, notes and warnings are kept as well as printed.
class KeptLog {
 public:
  explicit KeptLog(std::vector<std::string>& lines)
      : previous_(set_log_sink([&lines](const std::string& line) {
          lines.push_back(line);
          std::fprintf(stderr, "%s\n", line.c_str());
        })) {}
  ~KeptLog() { set_log_sink(std::move(previous_)); }
  KeptLog(const KeptLog&) = delete;
  KeptLog& operator=(const KeptLog&) = delete;

 private:
  LogSink previous_;
};

}  // namespace

std::vector<ClassNeed> calibration_needs(const Model* model, const Stages& palette) {
  if (model == nullptr) {
    return {{kWake, {kWake}, kMinCalibrationEpochs},
            {kNrem, {kNrem, kPreRem}, kMinCalibrationEpochs},
            {kRem, {kRem}, kMinCalibrationEpochs}};
  }
  std::vector<ClassNeed> needs;
  if (!model->needs_calibration()) return needs;
  const std::vector<double> weights = model->mixture_weights();
  const Stages mapped = model->in_own_stages(palette);
  for (std::size_t c = 0; c < weights.size(); ++c) {
    if (weights[c] == 0) continue;
    ClassNeed need{model->classes()[c], {}, kMinCalibrationEpochs};
    for (std::size_t i = 0; i < palette.size(); ++i) {
      if (mapped[i] == need.stage) need.counted.push_back(palette[i]);
    }
    needs.push_back(std::move(need));
  }
  return needs;
}

Scorer::Scorer(Model model, Recording recording, bool auto_calibration)
    : model_(std::move(model)),
      observations_(observe(std::move(recording))),
      auto_calibration_(auto_calibration) {}

ScoreOptions Scorer::options_for(const std::vector<Stage>& labels) const {
  ScoreOptions options;
  if (model_.takes_calibration()) {
    const std::vector<LabelledRecording> animal{{observations_, observations_->name(), labels}};
    options.calibration =
        auto_calibration_ ? model_.calibrate_auto(animal) : model_.calibrate(animal);
  }
  return options;
}

Scoring Scorer::score(const std::vector<Stage>& labels) {
  const std::scoped_lock lock(mutex_);
  Scoring scoring;
  {
    const KeptLog kept(scoring.notes);
    scoring.hypnogram = model_.score(*observations_, options_for(labels));
  }
  return scoring;
}

}  // namespace dormouse::review
