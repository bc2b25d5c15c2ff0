#include "studies/trials/candidates.h"

#include <algorithm>
#include <array>

#include "core/diagnostics.h"
#include "core/error.h"
#include "models/model.h"
#include "studies/trials/judging.h"

namespace dormouse {
namespace {

struct Recipe {
  const char* name;
  const char* thorough;
  const char* brief;  ///< for labels that `general` all but matches as it is
};

/// Each trains for a fixed number of steps, so that a trial takes minutes on any dataset.
constexpr std::array kRecipes{
    Recipe{"general, fine-tuned",
           "{preset: general, classifier: {fine_tune: true}, training: {steps: 150}}",
           "{preset: general, classifier: {fine_tune: true}, training: {steps: 40}}"},
    Recipe{"ssann", "{preset: ssann, training: {batch_size: 64, steps_per_pass: 50}}",
           "{preset: ssann, training: {batch_size: 32, steps_per_pass: 60, max_passes: 3, "
           "schedule: {kind: step, factor: 0.4, every_passes: 1}}}"},
    Recipe{"mcs", "{preset: mcs, standardize: mixture}", "{preset: mcs, standardize: mixture}"}};

struct Candidate {
  Yaml description;
  Answers answers;
};

Yaml with_training(const char* text, const Yaml& training) {
  Yaml description = parse_yaml(text, {.source = "the candidates of dormouse train"});
  if (!training.is_null()) set_dotted(description, "training", training);
  return description;
}

/// The members' probabilities are at hand, so their average needs no training of its own.
Candidate average_of(const std::vector<Candidate>& members, const Stages& classes) {
  Candidate average{Yaml::map(), members.front().answers};
  Answers& mean = average.answers;
  mean.name = "average";
  Yaml& list = average.description.set("members", Yaml::list());
  for (const Candidate& member : members) {
    list.items.push_back(member.description);
    mean.needs_calibration = mean.needs_calibration || member.answers.needs_calibration;
  }
  for (std::size_t r = 0; r < mean.stages.size(); ++r) {
    for (const Candidate& member : members)
      mean.stages[r].resize(std::min(mean.stages[r].size(), member.answers.stages[r].size()));
    for (Index epoch = 0; epoch < std::ssize(mean.stages[r]); ++epoch) {
      const auto has_answer = [&](const Candidate& member) {
        return member.answers.stages[r][epoch] != kUnscored;
      };
      mean.stages[r][epoch] = kUnscored;
      if (!std::ranges::all_of(members, has_answer)) continue;
      std::vector<float> sums(classes.size());
      for (const Candidate& member : members) {
        for (Index c = 0; c < std::ssize(sums); ++c)
          sums[c] += member.answers.probabilities[r](epoch, c);
      }
      mean.stages[r][epoch] = classes[argmax(sums)];
    }
  }
  return average;
}

/// A model that needs labels of each new animal must be clearly better to be worth them.
double merit_of(const Agreement& agreement, bool is_brief) {
  // In kappa. The first is about a quarter of a point of accuracy. A brief trial is less sure.
  const double cost_of_calibrating = is_brief ? 0.01 : 0.004;
  return metrics_of(agreement.confusion).kappa.value_or(0) -
         (agreement.needs_calibration ? cost_of_calibrating : 0);
}

/// Tells whether `general`, untrained, follows the labels of every animal and of every stage more
/// closely than a second person would. No long training could then gain much.
bool leaves_little_to_gain(const Answers& general, const LoadedDataset& data, const Model& judge) {
  constexpr double kClose = 0.95;
  const Scoreboard board(data, judge, {&general});
  const std::vector<Agreement> animals = board.by_animal(general);
  return animals.size() == labelled_subjects(data).size() &&
         std::ranges::all_of(animals,
                             [](const Agreement& animal) {
                               return metrics_of(animal.confusion).accuracy >= kClose;
                             }) &&
         std::ranges::all_of(
             metrics_of(board.agreement(general).confusion).classes,
             [](const ClassMetrics& stage) { return stage.f1.value_or(0) >= kClose; });
}

/// Keeps only the first fold if that tests enough epochs by itself, and thins the training sets.
void shorten(Tryout& trial, const LoadedDataset& data, Random random) {
  constexpr Index kEnoughTested = 3000;
  constexpr Index kEnoughTrained = 3000;
  if (count_labelled(data.recordings, trial.folds.front(), Role::Test) >= kEnoughTested) {
    trial.folds.resize(1);
    trial.in_turn = false;
  }
  for (Fold& fold : trial.folds) {
    if (count_labelled(data.recordings, fold, Role::Training) > kEnoughTrained)
      thin_training(fold, data.recordings, kEnoughTrained, random);
  }
}

}  // namespace

ChosenModel choose_model(const Dataset& dataset, const LoadedDataset& data, const Yaml& training,
                         Random random) {
  const std::size_t animals = labelled_subjects(data).size();
  if (animals == 0)
    refuse("{}: the dataset has no labels to learn from. Give the recordings their `labels`",
           dataset.name);
  // Below half an animal's share, validation takes stretches from all of them.
  const double validation_fraction = std::min(0.1, 0.49 / animals);
  Tryout trial = plan_trial(data, true, validation_fraction, true, random);
  const Model judge(Yaml::scalar("general"), dataset.epoch_seconds);
  const std::optional<Answers> general = answers_of_general(dataset, data, true, trial);
  const bool is_brief = general && leaves_little_to_gain(*general, data, judge);
  if (is_brief) {
    note("general matches these labels closely as it is, so the candidates are trained briefly");
    shorten(trial, data, random.stream("thinning"));
  }
  std::vector<Candidate> candidates;
  std::vector<std::string> failures;
  for (const auto& [name, thorough, brief] : kRecipes) {
    const Yaml description = with_training(is_brief ? brief : thorough, training);
    note("Trying {} on {} fold{}", name, trial.folds.size(), trial.folds.size() == 1 ? "" : "s");
    try {
      candidates.push_back(
          {description, try_out(name, description, data, trial, random.stream(name))});
    } catch (const InputError& error) {
      note("{} is passed over: {}", name, error.what());
      failures.emplace_back(error.what());
    }
  }
  if (candidates.empty()) refuse("no model can be trained on this dataset: {}", failures.back());

  if (candidates.size() > 1) candidates.push_back(average_of(candidates, judge.classes()));
  std::vector<const Answers*> entrants;
  entrants.reserve(candidates.size() + 1);
  for (const Candidate& candidate : candidates) entrants.push_back(&candidate.answers);
  if (general) entrants.push_back(&*general);
  const Scoreboard board(data, judge, entrants);
  std::vector<Agreement> agreements;
  agreements.reserve(candidates.size());
  for (const Candidate& candidate : candidates)
    agreements.push_back(board.agreement(candidate.answers));
  const auto merit = [&](const Agreement& agreement) { return merit_of(agreement, is_brief); };
  const Candidate& best =
      candidates[std::ranges::max_element(agreements, {}, merit) - agreements.begin()];
  ChosenModel chosen{best.description, validation_fraction,
                     verdict_on(best.answers, general, board, trial)};
  chosen.verdict.candidates = std::move(agreements);
  return chosen;
}

}  // namespace dormouse
