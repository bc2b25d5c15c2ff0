#pragma once

#include <string>
#include <vector>

#include "studies/results/metrics_json.h"
#include "workflows/summarize.h"

namespace dormouse::cli {

using workflows::FileSummary;
using workflows::PeriodSummary;

Json summaries_json(const std::vector<FileSummary>& files);
std::string summaries_csv(const std::vector<FileSummary>& files, bool hourly);
std::string summaries_table(const std::vector<FileSummary>& files, bool hourly);

}  // namespace dormouse::cli
