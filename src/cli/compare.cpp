#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "core/format.h"
#include "workflows/compare.h"
#include "workflows/options/requests.h"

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

std::string boundary_table(const workflows::CompareResult& result) {
  std::vector<std::vector<std::string>> rows = {
      {"Errors", "At boundaries", "Rate", "Away from them", "Rate"}};
  const auto add_row = [&](const std::string& name, const BoundaryErrors& errors) {
    auto& cells = rows.emplace_back(std::vector{name});
    for (const ErrorCount& count : {errors.at, errors.away}) {
      cells.push_back(fmt::format("{} of {}", count.errors, count.epochs));
      cells.push_back(format_figure(count.rate()));
    }
  };
  add_row("All", result.boundaries);
  for (Index s = 0; s < result.confusion.size(); ++s)
    add_row(result.confusion.stages[s].name(), result.stage_boundaries[s]);
  return format_table(rows);
}

class Compare final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_compare(arguments, request_, reading_);
    arguments.group("Output");
    arguments.json(json_);
  }

  void run() override {
    request_.label_options = reading_.label_options;
    const workflows::CompareResult result = workflows::compare(request_);
    if (json_) return print_json(comparison_json(result));
    print(agreement_tables(result.confusion) + "\n" + boundary_table(result));
    const std::optional<SharedErrors>& errors = result.shared_errors;
    if (!errors) return;
    print("\n" +
          format_table({{"Epochs that all three scored", std::to_string(errors->epochs)},
                        {"Errors of both", std::to_string(errors->shared)},
                        {"Only of " + request_.other, std::to_string(errors->only_first)},
                        {"Only of " + request_.second, std::to_string(errors->only_second)}}));
  }

 private:
  workflows::CompareRequest request_;
  RecordingSource reading_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_compare() { return std::make_unique<Compare>(); }

}  // namespace dormouse::cli
