#include "workflows/convert.h"
#include "cli/command.h"
#include "cli/output.h"
#include "workflows/options/flags.h"

namespace dormouse::cli {
namespace {

class Convert final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("HYPNOGRAM", "FILE", request_.files, "Label files or results of scoring")
        .required = true;
    workflows::declare_output(arguments, request_.output);
    arguments.number("--rebin", "SECONDS", request_.rebin_seconds, kEpochSeconds,
                     "Write epochs of this length, each with the stage that covers most of it");
    workflows::declare_label_reading(arguments, reading_);
    workflows::declare_start(arguments, request_.start);
  }

  void run() override {
    request_.label_options = reading_.label_options;
    const std::vector<workflows::HypnogramResult> results = workflows::convert(request_);
    print(results.front().text);
    workflows::throw_if_refused(results, "converted");
  }

 private:
  workflows::ConvertRequest request_;
  RecordingSource reading_;
};

}  // namespace

CommandPtr make_convert() { return std::make_unique<Convert>(); }

}  // namespace dormouse::cli
