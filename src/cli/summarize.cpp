#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "cli/summary_output.h"
#include "core/error.h"
#include "workflows/options/flags.h"
#include "workflows/summarize.h"

namespace dormouse::cli {
namespace {

class Summarize final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("HYPNOGRAM", "FILE", files_, "Label files, results of scoring, or a manifest")
        .required = true;
    arguments.group("Output");
    arguments.flag("--hourly", hourly_, "Give a table or CSV rows for each hour too");
    arguments.flag("--csv", csv_, "Print CSV in place of a table");
    arguments.json(json_);
    arguments.group("Spectra");
    arguments.texts("--recording", "FILE", recordings_,
                    "Its recording, for the start time and mean spectra; once for each hypnogram");
    arguments.path("--spectra", "FILE.csv", request_.spectra_file, "Write the mean spectra there");
    arguments.force(request_.force);
    workflows::declare_reading(arguments, reading_, join_);
    arguments.threads();
  }

  void run() override {
    if (csv_ && json_) refuse("give only one of --csv and --json");
    request_.take(files_, recordings_, reading_, join_);
    const std::vector<FileSummary> summaries = workflows::summarize(request_).files;
    if (json_) return print_json(summaries_json(summaries));
    print(csv_ ? summaries_csv(summaries, hourly_) : summaries_table(summaries, hourly_));
  }

 private:
  workflows::SummarizeRequest request_;
  std::vector<std::string> files_;
  std::vector<std::string> recordings_;
  RecordingSource reading_;
  bool hourly_ = false;
  bool csv_ = false;
  bool json_ = false;
  bool join_ = false;
};

}  // namespace

CommandPtr make_summarize() { return std::make_unique<Summarize>(); }

}  // namespace dormouse::cli
