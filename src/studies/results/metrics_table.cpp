#include "studies/results/metrics_table.h"

#include <nlohmann/json.hpp>

#include "core/format.h"
#include "io/text/table.h"

namespace dormouse {
namespace {

/// Adds a CSV row for each figure of `scope` and of its classes. `place` is model,fold,subject.
void add_rows(const std::string& place, const Json& scope, std::string& table) {
  const auto add = [&](const std::string& stage, const Json& figures) {
    for (const auto& [metric, value] : figures.items()) {
      if (!value.is_number() && !value.is_null()) continue;
      table += fmt::format("{},{},{},{}\n", place, csv_field(stage), metric,
                           value.is_null() ? "" : value.dump());
    }
  };
  add("", scope);
  for (const auto& [stage, figures] : metric_at(scope, "classes").items()) add(stage, figures);
}

}  // namespace

std::string metrics_table(const Json& metrics) {
  std::string table = "model,fold,subject,stage,metric,value\n";
  for (const auto& [name, model] : metrics.at("models").items()) {
    const std::string start = csv_field(name) + ",";
    add_rows(start + ",", model, table);
    for (const std::string part : {"folds", "seeds", "conditions", "balances", "curve", "means"}) {
      for (const auto& [key, scope] : metric_at(model, part).items()) {
        add_rows(start + csv_field(part == "folds" ? key : part + ":" + key) + ",", scope, table);
      }
    }
    for (const auto& [kind, curve] : metric_at(model, "degraded").items()) {
      for (const auto& [amount, scope] : curve.items()) {
        add_rows(fmt::format("{}{}:{},", start, kind, amount), scope, table);
      }
    }
    for (const auto& [subject, scope] : metric_at(model, "subjects").items()) {
      add_rows(start + "," + csv_field(subject), scope, table);
    }
  }
  for (const std::string part : {"people", "pairs", "models"}) {
    for (const auto& [name, rater] : metric_at(metrics, "raters." + part).items()) {
      const std::string start = csv_field(fmt::format("raters.{}:{}", part, name)) + ",";
      add_rows(start + ",", rater, table);
      for (const auto& [figure, mean] : rater.at("means").items())
        add_rows(start + csv_field("means:" + figure) + ",", mean, table);
    }
  }
  return table;
}

}  // namespace dormouse
