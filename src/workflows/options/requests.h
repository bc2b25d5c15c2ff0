#pragma once

// The arguments of the workflows that both the command line and Python offer.

#include <optional>
#include <string>
#include <vector>

#include "workflows/calibrate.h"
#include "workflows/cohort/analyze.h"
#include "workflows/compare.h"
#include "workflows/features.h"
#include "workflows/options/arguments.h"
#include "workflows/run.h"
#include "workflows/score.h"
#include "workflows/train.h"

namespace dormouse::workflows {

/// The recordings as a user names them, before they are known to be a manifest or parts of one.
struct GivenRecordings {
  std::vector<std::string> files;
  RecordingSource reading;  ///< What holds for them all.
  bool join = false;

  std::optional<Path> manifest() const;
  std::vector<RecordingSource> sources() const;
  /// Gives the labels to the first recording alone.
  std::vector<RecordingSource> sources_labelled_first() const;
};

void declare_score(Arguments& arguments, ScoreRequest& request, GivenRecordings& given);
void declare_calibrate(Arguments& arguments, CalibrateRequest& request, GivenRecordings& given);
void declare_compare(Arguments& arguments, CompareRequest& request, RecordingSource& reading);
void declare_train(Arguments& arguments, TrainRequest& request);
void declare_run(Arguments& arguments, RunRequest& request);
void declare_analyze(Arguments& arguments, AnalyzeRequest& request);
void declare_features(Arguments& arguments, FeaturesRequest& request);

}  // namespace dormouse::workflows
