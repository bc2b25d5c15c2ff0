#pragma once

#include <string>
#include <vector>

#include "report/page.h"
#include "report/results.h"
#include "studies/experiment.h"

// The parts of a report.
namespace dormouse {

struct ReportInput {
  const Experiment& experiment;
  Path folder;
  Results metrics;
  std::vector<Results> models;  ///< in the experiment's order; at least one
};

/// What a report opens with: one sentence and one figure.
struct Opening {
  std::string finding;
  Svg figure{0, 0};
  std::string caption;
};

// For each study, the opening and what follows it.
Opening benchmark_opening(const ReportInput& input);
void add_benchmark_details(Page& page, const ReportInput& input);
Opening bias_opening(const ReportInput& input);
void add_bias_details(Page& page, const ReportInput& input);
Opening two_subject_opening(const ReportInput& input);
void add_two_subject_details(Page& page, const ReportInput& input);
Opening cross_subject_opening(const ReportInput& input);
void add_cross_subject_details(Page& page, const ReportInput& input);
Opening calibration_opening(const ReportInput& input);
Opening learning_curve_opening(const ReportInput& input);
Opening rejection_opening(const ReportInput& input);
void add_curve_details(Page& page, const ReportInput& input);

/// Picks the `count` models with the highest `figure`, or with the lowest, best first.
std::vector<Results> best_models(std::vector<Results> models, std::size_t count,
                                 const std::string& figure = "accuracy", bool highest = true);
/// Picks the most accurate models, as many as a figure has colours for, in the experiment's order.
std::vector<Results> drawn_models(const std::vector<Results>& models);

/// Adds the errors at boundaries, those shared with a second scorer, and a split's conditions.
void add_errors_section(Page& page, const ReportInput& input);
/// Adds the errors in time in stage, bout count and bout length.
void add_architecture_section(Page& page, const ReportInput& input);
/// Adds one model's tables, ROC curves, confusion and transition matrices, and training curves.
void add_model_section(Page& page, const Results& model);
/// Plots the labels and the predictions of `models` for the first labelled test recording.
void add_example_section(Page& page, const ReportInput& input, const std::vector<Results>& models);

}  // namespace dormouse
