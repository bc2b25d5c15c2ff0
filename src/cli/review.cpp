#include "workflows/review.h"
#include "cli/command.h"
#include "cli/output.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "review/server.h"
#include "workflows/common/dataset_input.h"
#include "workflows/options/flags.h"

namespace dormouse::cli {
namespace {

class Review final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("RECORDING", "FILE", files_, "The recording to look at, or a manifest")
        .required = true;
    arguments.group("The editor");
    arguments.path("--labels", "FILE", request_.recording.labels,
                   "Labels to correct, or a new .tsv file; needed for a recording");
    arguments.text("--compare", "FILE", request_.second, "A second hypnogram to show alongside");
    arguments.path("--suspects", "FILE", request_.suspects,
                   "A list from `dormouse audit`, to step through with S");
    arguments.text("--keys", "STAGE,...", keys_,
                   "The stages of the keys 1, 2, ... (default: Wake,NREM,REM)");
    arguments.integer(
        "--port", port_, {.low = 0, .high = 65535},
        "The port to listen on (default: a free one, the same each time for one file)");
    arguments.group("Scoring the rest");
    arguments.text("--model", "MODEL", request_.scoring.model.name,
                   "A model file, or a preset to fit to your labels (default: general)");
    workflows::declare_adaptation(arguments, request_.scoring);
    workflows::declare_reading(arguments, request_.recording, join_);
    workflows::declare_fitting(arguments, request_.scoring);
    arguments.threads();
  }

  void run() override {
    if (!keys_.empty()) request_.keys = split(keys_, ',');
    const std::optional<Path> manifest =
        workflows::manifest_among(files_, request_.recording, join_);
    request_.recording = workflows::one_source_for(files_, request_.recording, join_);
    review::Site site = manifest ? review::Site(*manifest, request_) : review::Site(request_);
    review::serve(site, port_, [](const std::string& address) {
      note("Open this address in a browser. Edits are saved as you make them; Ctrl+C stops.");
      print(address + "\n");
    });
  }

 private:
  workflows::ReviewRequest request_;
  std::vector<std::string> files_;
  std::string keys_;
  std::optional<Index> port_;
  bool join_ = false;
};

}  // namespace

CommandPtr make_review() { return std::make_unique<Review>(); }

}  // namespace dormouse::cli
