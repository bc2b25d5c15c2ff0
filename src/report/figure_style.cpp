#include "report/figure_style.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "report/tables.h"

namespace dormouse {

std::string FigureStyle::title() const {
  if (field_ == "accuracy") return "Accuracy";
  if (field_ == "kappa") return "Kappa";
  if (field_ == "macro_f1") return "Macro F1";
  if (field_ == "l1_bias") return "L1 bias";
  return "F1 of " + field_.substr(field_.find('_') + 1);
}

std::string FigureStyle::text(double value) const {
  return field_ == "accuracy" ? percent_text(value) : decimal_text(value);
}

std::string FigureStyle::difference_text(double value) const {
  if (!std::isfinite(value)) return "n/a";
  return field_ == "accuracy" ? fmt::format("{:+.2f}", 100 * value) : fmt::format("{:+.3f}", value);
}

LineChart::Limits FigureStyle::limits(const Results& mean) const {
  const auto within = [&](const char* end) {
    return std::clamp(mean[end].number(), field_ == "kappa" ? -1.0 : 0.0,
                      field_ == "l1_bias" ? 2.0 : 1.0);
  };
  return {within("low"), within("high")};
}

std::string FigureStyle::interval_text(const Results& mean) const {
  const auto [low, high] = limits(mean);
  return mean["low"] ? text(low) + " to " + text(high) : "n/a";
}

std::string FigureStyle::mean_text(const Results& mean, const std::string& prefix) const {
  const std::string value = text(mean[mean["value"] ? "value" : "mean"].number());
  return mean["low"] ? fmt::format("{} ({}{})", value, prefix, interval_text(mean)) : value;
}

std::vector<double> subject_values(const Results& mean, double scale) {
  std::vector<double> values;
  for (const Results& subject : mean["subjects"].items())
    values.push_back(scale * subject.number());
  return values;
}

BarChart::Bar disagreement_bar(const std::string& name, const Results& accuracy) {
  const double error = 1 - accuracy[accuracy["value"] ? "value" : "mean"].number();
  const auto [low, high] = FigureStyle("accuracy").limits(accuracy);
  BarChart::Bar bar{name, 100 * error, percent_text(error), subject_values(accuracy, -100),
                    LineChart::Limits{100 * (1 - high), 100 * (1 - low)}};
  for (double& dot : bar.dots) dot += 100;
  return bar;
}

}  // namespace dormouse
