#include <nlohmann/json.hpp>

#include <algorithm>
#include <iterator>

#include "cli/command.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/system/platform.h"
#include "studies/results/warnings_json.h"
#include "workflows/cohort/score_dataset.h"
#include "workflows/options/requests.h"
#include "workflows/score.h"

namespace dormouse::cli {
namespace {

Json results_json(const std::vector<workflows::HypnogramResult>& results) {
  Json array = Json::array();
  for (const workflows::HypnogramResult& result : results) {
    Json entry = {{"recording", result.input},
                  {"output", result.output.empty() ? Json() : Json(result.output.string())},
                  {"warnings", warnings_json(result.warnings)}};
    if (!result.kept.empty()) entry["kept"] = result.kept.string();
    if (!result.text.empty()) entry["events"] = result.text;
    if (result.is_up_to_date) entry["up_to_date"] = true;
    if (!result.error.empty()) entry["error"] = result.error;
    array.push_back(std::move(entry));
  }
  return array;
}

class Score final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_score(arguments, request_, given_);
    arguments.group("Output");
    arguments.flag("--json", json_, "Print each recording's output file and warnings as JSON");
    arguments.group("A manifest on a cluster");
    arguments.flag("--slurm", cluster_.slurm,
                   "Submit a job for each animal that is not up to date");
    arguments.flag("--wait", cluster_.wait, "With --slurm: return only once they have ended");
    arguments.text("--task", "HASH", cluster_.task, "Score only this animal, as a Slurm job does");
    arguments.threads();
  }

  void run() override {
    const std::vector<workflows::HypnogramResult> results = score_given();
    if (json_) print_json(results_json(results));
    if (!json_ && !results.empty()) print(results.front().text);
    workflows::throw_if_refused(results, "scored");
  }

 private:
  std::vector<workflows::HypnogramResult> score_given() {
    if (const auto manifest = given_.manifest()) {
      if (cluster_.slurm) cluster_.command = {platform::own_program().string()};
      std::ranges::copy_if(
          words, std::back_inserter(cluster_.command),
          [](const std::string& word) { return word != "--slurm" && word != "--wait"; });
      return workflows::score_dataset(*manifest, request_, cluster_);
    }
    if (cluster_.slurm || cluster_.wait || !cluster_.task.empty())
      refuse("--slurm, --wait and --task go with a manifest. `dormouse info FOLDER` drafts one");
    request_.recordings = given_.sources();
    return workflows::score(request_);
  }

  workflows::ScoreRequest request_;
  workflows::ClusterUse cluster_;
  workflows::GivenRecordings given_;
  bool json_ = false;
};

}  // namespace

CommandPtr make_score() { return std::make_unique<Score>(); }

}  // namespace dormouse::cli
