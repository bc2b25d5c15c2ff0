#include "workflows/cohort/analyze.h"

#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "studies/results/warnings_json.h"
#include "workflows/options/requests.h"

namespace dormouse::cli {
namespace {

class Analyze final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_analyze(arguments, request_);
    arguments.group("Output");
    arguments.json(json_);
    arguments.threads();
  }

  void run() override {
    constexpr std::size_t kMaxShown = 10;
    const workflows::AnalyzeResult result = workflows::analyze(request_);
    if (json_) {
      return print_json({{"report", result.report.string()},
                         {"simulated", result.simulated},
                         {"findings", result.findings},
                         {"warnings", warnings_json(result.warnings)}});
    }
    std::string text = result.findings.front() + "\n";
    for (std::size_t i = 1; i < result.findings.size() && i <= kMaxShown; ++i)
      text += "- " + result.findings[i] + "\n";
    if (result.findings.size() > kMaxShown + 1) text += "The report has the others.\n";
    if (result.simulated) text += "The data are simulated.\n";
    print(text + "\nReport: " + result.report.string() + "\n");
  }

 private:
  workflows::AnalyzeRequest request_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_analyze() { return std::make_unique<Analyze>(); }

}  // namespace dormouse::cli
