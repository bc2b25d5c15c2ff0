// The `bias` study: does a model see a change in the balance of stages for what it is?
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/parallel.h"
#include "data/splits/bout_removal.h"
#include "features/excerpt.h"
#include "studies/fold_work.h"
#include "studies/results/predictions.h"
#include "studies/results/statistics_json.h"

namespace dormouse {
namespace {

std::vector<double> twentieths(int first, int last) {
  std::vector<double> shares;
  for (int i = first; i <= last; ++i) shares.push_back(i / 20.0);
  return shares;
}

std::vector<Balance> parse_balances(const Settings& settings) {
  // NREM keeps to the same range of shares as the default list for Wake.
  constexpr double kMinNremShare = 0.05;
  constexpr double kMaxNremShare = 0.95;
  const auto wake = parse_amounts(settings, "Wake", twentieths(1, 19), kFraction);
  std::vector<Balance> balances;
  for (const double rem : parse_amounts(settings, "REM", twentieths(0, 5), kFraction)) {
    for (const double awake : wake) {
      const double nrem = std::round((1 - awake - rem) * 1e9) / 1e9;
      if (nrem >= kMinNremShare && nrem <= kMaxNremShare) balances.push_back({awake, nrem, rem});
    }
  }
  if (balances.empty()) settings.fail("", "no pair of Wake and REM shares leaves 5 to 95% of NREM");
  return balances;
}

std::string name_of(const Balance& balance) {
  return fmt::format("Wake={:g},REM={:g}", balance[0], balance[2]);
}

Json balance_json(const Balance& shares) {
  return {{"Wake", shares[0]}, {"NREM", shares[1]}, {"REM", shares[2]}};
}

/// Averages the "true_fraction" or "predicted_fraction" of each stage over recordings.
Json mean_balance(const std::vector<Json>& recordings, const char* side) {
  Balance mean{};
  for (std::size_t s = 0; s < mean.size(); ++s) {
    for (const Json& one : recordings) {
      const double share = one.at("classes").at(kBalanceStages[s].name()).at(side);
      mean[s] += share / static_cast<double>(recordings.size());
    }
  }
  return balance_json(mean);
}

/// Counts PreREM as NREM, which this study does whatever a model makes of it.
std::vector<Stage> with_prerem_as_nrem(std::vector<Stage> stages) {
  std::ranges::replace(stages, kPreRem, kNrem);
  return stages;
}

class BiasStudy : public SplitStudy {
 public:
  BiasStudy(Settings& settings, const Dataset& dataset)
      : SplitStudy(settings, dataset), balances_(parse_balances(settings.section("balances"))) {}

  void check(const Scorer& scorer, const NamedModel& named) const override {
    for (const Stage& stage : kBalanceStages) {
      if (class_of(stage, scorer.classes()) != kNoClass) continue;
      refuse(
          "the bias study varies Wake, NREM and REM, but the model '{}' has no {} in its `stages`",
          named.name, stage.name());
    }
  }

  Json measure(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
               const Path& folder) const override {
    Json measured = Study::measure(scorer, data, trial, folder);
    for (std::size_t r = 0; r < data.recordings.size(); ++r) {
      if (!has_role(trial.fold.roles[r], Role::Test)) continue;
      measured["recordings"].push_back(
          {{"recording", r}, {"balances", score(scorer, data, trial, r)}});
    }
    return measured;
  }

  Json summarize(const Scorer& scorer, const LoadedDataset& data,
                 const std::vector<TaskResult>& tasks) const override {
    std::vector<std::vector<Json>> by_balance(balances_.size());
    Grouped<std::vector<Json>> by_subject;
    Json skipped = Json::array();
    for (const TaskResult& task : tasks) {
      for (const Json& tested : task.measured->at("recordings")) {
        const SplitRecording& recording = data.recordings.at(tested.at("recording"));
        for (std::size_t b = 0; b < balances_.size(); ++b) {
          const Json& outcome = tested.at("balances").at(b);
          if (outcome.is_string()) {
            skipped.push_back({{"fold", task.trial->name},
                               {"recording", recording.id},
                               {"balance", name_of(balances_[b])},
                               {"reason", outcome}});
            continue;
          }
          by_balance[b].push_back(metrics_json(confusion_from(outcome, scorer.classes())));
          by_subject[recording.subject].push_back(by_balance[b].back());
        }
      }
    }
    std::vector<Json> means;
    Json balances = Json::object();
    for (std::size_t b = 0; b < balances_.size(); ++b) {
      if (by_balance[b].empty()) continue;
      Json& entry = balances[name_of(balances_[b])] =
          means.emplace_back(mean_figures(by_balance[b]));
      entry.update(Json{{"recordings", by_balance[b].size()},
                        {"target", balance_json(balances_[b])},
                        {"true", mean_balance(by_balance[b], "true_fraction")},
                        {"predicted", mean_balance(by_balance[b], "predicted_fraction")}});
    }
    if (means.empty()) {
      warn("balances-skipped", "every balance was skipped, the first for this reason: {}",
           skipped.at(0).at("reason").get<std::string>());
    }
    Json json = mean_figures(means);
    json["training_balance"] = training_balance(data, tasks);
    json["unshortened"] = Study::summarize(scorer, data, tasks);
    for (const auto& [subject, units] : by_subject) json["subjects"][subject] = mean_figures(units);
    json["balances"] = balances;
    json["skipped"] = skipped;
    return json;
  }

  void compare(const Scorer& /*scorer*/, const LoadedDataset& /*data*/,
               const std::vector<Trial>& /*trials*/, Json& metrics) const override {
    metrics["comparisons"] = comparisons_json(metrics.at("models"), "balances", "l1_bias");
  }

 private:
  /// Scores recording `r` at each balance, which gives a confusion matrix or the reason for none.
  std::vector<Json> score(const Scorer& scorer, const LoadedDataset& data, const Trial& trial,
                          std::size_t r) const {
    const SplitRecording& recording = data.recordings[r];
    const auto labels =
        with_prerem_as_nrem(stages_in_role(data.references[r], trial.fold.roles[r], Role::Test));
    const AnimalScorer adapted = adapt_to_animal(scorer, data, trial.fold, recording.subject);
    const Random random = Random(trial.seed).stream("bouts").stream(recording.id);
    std::vector<Json> outcomes(balances_.size());
    parallel_for(std::ssize(balances_), [&](Index b) {
      const auto quiet = DiagnosticScope::quiet();
      const auto [stretches, obstacle] = remove_bouts(labels, recording.epoch_seconds, balances_[b],
                                                      random.stream(name_of(balances_[b])));
      outcomes[b] = obstacle;
      if (stretches.empty()) return;
      std::vector<Stage> reference = excerpt_of(labels, stretches);
      std::ranges::replace_if(
          reference, [](Stage stage) { return std::ranges::count(kBalanceStages, stage) == 0; },
          kUnscored);
      Confusion confusion(scorer.classes());
      confusion.add(reference, with_prerem_as_nrem(
                                   adapted(*excerpt_of(data.observations[r], stretches)).stages));
      outcomes[b] = metrics_of(confusion).epochs > 0 ? counts_json(confusion)
                                                     : Json("the model scored none of it");
    });
    return outcomes;
  }

  static Json training_balance(const LoadedDataset& data, const std::vector<TaskResult>& tasks) {
    Balance counts{};
    for (const TaskResult& task : tasks) {
      for (std::size_t r = 0; r < data.recordings.size(); ++r) {
        const auto labels = with_prerem_as_nrem(
            stages_in_role(data.recordings[r].stages, task.trial->fold.roles[r], Role::Training));
        for (std::size_t s = 0; s < counts.size(); ++s) {
          counts[s] += static_cast<double>(std::ranges::count(labels, kBalanceStages[s]));
        }
      }
    }
    const double total = std::reduce(counts.begin(), counts.end());
    for (double& count : counts) count /= total;
    return total > 0 ? balance_json(counts) : Json();
  }

  std::vector<Balance> balances_;
};

}  // namespace

StudyPtr make_bias_study(Settings& settings, const Dataset& dataset) {
  return std::make_shared<BiasStudy>(settings, dataset);
}

}  // namespace dormouse
