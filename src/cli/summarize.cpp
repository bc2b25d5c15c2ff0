#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "cli/summary_output.h"
#include "core/error.h"
#include "workflows/common/dataset_input.h"
#include "workflows/common/provenance.h"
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
    files_ = workflows::without_scoring_records(files_);
    if (csv_ && json_) refuse("give only one of --csv and --json");
    if (const auto manifest = workflows::manifest_among(files_, reading_, join_)) {
      if (!recordings_.empty())
        refuse("--recording does not go with a manifest, which names the recordings itself");
      request_.dataset = *manifest;
    } else {
      pair_with_recordings();
    }
    const std::vector<FileSummary> summaries = workflows::summarize(request_).files;
    if (json_) return print_json(summaries_json(summaries));
    print(csv_ ? summaries_csv(summaries, hourly_) : summaries_table(summaries, hourly_));
  }

 private:
  void pair_with_recordings() {
    if (join_ && (files_.size() > 1 || recordings_.empty())) {
      refuse("--join takes one hypnogram, and the parts of its recording with --recording");
    }
    if (!join_ && !recordings_.empty() && recordings_.size() != files_.size()) {
      refuse(
          "there are {} hypnograms and {} recordings. Give --recording once for each, in the same "
          "order",
          files_.size(), recordings_.size());
    }
    if (recordings_.empty()) recordings_.resize(files_.size());
    request_.recordings = workflows::sources_for(recordings_, reading_, join_);
    for (std::size_t i = 0; i < files_.size(); ++i) request_.recordings[i].labels = files_[i];
  }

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
