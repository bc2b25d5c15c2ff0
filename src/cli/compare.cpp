#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/errors.h"
#include "cli/command.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "core/confusion.h"
#include "core/error.h"
#include "core/log.h"
#include "io/labels/clock_offset.h"
#include "studies/results/errors_json.h"
#include "studies/results/metrics_json.h"

namespace dormouse::cli {
namespace {

std::string agreement_tables(const Confusion& confusion) {
  const Metrics metrics = metrics_of(confusion);
  std::vector<std::vector<std::string>> stages = {{"Reference \\ other"}};
  for (const Stage& stage : confusion.stages) stages[0].push_back(stage.name());
  stages[0].insert(stages[0].end(), {"Recall", "Precision", "F1"});
  for (Index row = 0; row < confusion.size(); ++row) {
    const ClassMetrics& stage = metrics.classes[row];
    auto& cells = stages.emplace_back(std::vector{stage.stage.name()});
    for (Index column = 0; column < confusion.size(); ++column) {
      cells.push_back(std::to_string(confusion.at(row, column)));
    }
    for (const auto& value : {stage.recall, stage.precision, stage.f1}) {
      cells.push_back(format_figure(value));
    }
  }
  return format_table({{"Epochs", std::to_string(metrics.epochs)},
                       {"Accuracy", format_figure(metrics.accuracy)},
                       {"Kappa", format_figure(metrics.kappa)},
                       {"Macro-F1", format_figure(metrics.macro_f1)},
                       {"L1 bias", format_figure(metrics.l1_bias)}}) +
         "\n" + format_table(stages);
}

std::string boundary_table(const std::vector<Stage>& reference, const std::vector<Stage>& other,
                           const Stages& stages) {
  std::vector<std::vector<std::string>> rows = {
      {"Errors", "At boundaries", "Rate", "Away from them", "Rate"}};
  const auto add_row = [&](const std::string& name, const BoundaryErrors& errors) {
    auto& cells = rows.emplace_back(std::vector{name});
    for (const ErrorCount& count : {errors.at, errors.away}) {
      cells.push_back(fmt::format("{} of {}", count.errors, count.epochs));
      cells.push_back(format_figure(count.rate()));
    }
  };
  add_row("All", boundary_errors(reference, other));
  for (const Stage& stage : stages) add_row(stage.name(), boundary_errors(reference, other, stage));
  return format_table(rows);
}

class Compare final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.text("REFERENCE", "FILE", reference_, "The hypnogram taken as true").required = true;
    arguments.text("OTHER", "FILE", other_, "The hypnogram to judge").required = true;
    arguments.text("SECOND", "FILE", second_,
                   "A second one to judge, to tell shared errors from unique ones");
    label_flags_.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    const LabelFile reference_file = read_label_file(reference_, label_flags_.options);
    const Hypnogram& reference = reference_file.hypnogram;
    const Hypnogram other = aligned_with(reference_file, other_);
    std::vector<Stage> shared;  // the stages in epochs that both have scored
    for (Index i = 0; i < reference.epochs(); ++i) {
      if (reference.stages[i] == kUnscored || other.stages[i] == kUnscored) continue;
      for (const Stage& stage : {reference.stages[i], other.stages[i]}) {
        if (class_of(stage, shared) == kNoClass) shared.push_back(stage);
      }
    }
    if (shared.empty()) {
      refuse("{} and {} have no scored epoch in common. Check that they are of the same recording",
             reference_, other_);
    }
    Confusion confusion(distinct_stages(shared));
    confusion.add(reference.stages, other.stages);
    std::optional<SharedErrors> errors;
    if (!second_.empty()) {
      errors = shared_errors(reference.stages, other.stages,
                             aligned_with(reference_file, second_).stages);
    }

    if (json_) {
      auto json = metrics_json(confusion);
      json["boundaries"] = boundaries_json(boundary_errors(reference.stages, other.stages));
      for (const Stage& stage : confusion.stages) {
        json["classes"][stage.name()]["boundaries"] =
            boundaries_json(boundary_errors(reference.stages, other.stages, stage));
      }
      if (errors) json["errors"] = shared_errors_json(*errors);
      return print_json(json);
    }
    print(agreement_tables(confusion) + "\n" +
          boundary_table(reference.stages, other.stages, confusion.stages));
    if (!errors) return;
    print("\n" + format_table({{"Epochs that all three scored", std::to_string(errors->epochs)},
                               {"Errors of both", std::to_string(errors->shared)},
                               {"Only of " + other_, std::to_string(errors->only_first)},
                               {"Only of " + second_, std::to_string(errors->only_second)}}));
  }

 private:
  /// The hypnogram in `path`, on the reference's epochs.
  Hypnogram aligned_with(const LabelFile& reference_file, const std::string& path) const {
    const LabelFile file = read_label_file(path, label_flags_.options);
    const Hypnogram& reference = reference_file.hypnogram;
    const Hypnogram& other = file.hypnogram;
    if (!same_epoch_length(reference.epoch_seconds, other.epoch_seconds)) {
      refuse("{} has epochs of {} s and {} of {} s. Choose the length to compare at with --epoch",
             reference_, reference.epoch_seconds, path, other.epoch_seconds);
    }
    if (std::abs(reference.epochs() - other.epochs()) > 1) {
      warn("{} spans {} epochs and {} spans {}. Only those that both have scored are compared",
           reference_, reference.epochs(), path, other.epochs());
    }
    if (const auto kept = std::ranges::count(other.manual, true); kept > 0) {
      warn(
          "{}: {} epochs are manual labels that scoring kept. To judge the model alone, score with "
          "--rescore",
          path, kept);
    }
    const Index offset =
        clock_offset({reference_, reference_file.start_seconds, reference.epochs()},
                     {path, file.start_seconds, other.epochs()}, reference.epoch_seconds, false);
    return slice(other, -offset, reference.epochs());
  }

  std::string reference_;
  std::string other_;
  std::string second_;
  LabelFlags label_flags_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_compare() { return std::make_unique<Compare>(); }

}  // namespace dormouse::cli
