#include "studies/results/statistics_json.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "analysis/statistics.h"

namespace dormouse {
namespace {

Json test_json(const std::optional<TestResult>& test) {
  return test ? Json{{"statistic", test->statistic}, {"p", test->p}} : Json();
}

Json mean_or_null(const std::vector<double>& values) {
  return values.empty() ? Json() : Json(mean_of(values));
}

/// One measure of sleep in each animal, by the labels and by the model.
struct Estimates {
  std::vector<double> truths;
  std::vector<double> predictions;
  Json subjects = Json::object();

  void add(const std::string& subject, double truth, double prediction) {
    if (!std::isfinite(truth) || !std::isfinite(prediction)) return;
    truths.push_back(truth);
    predictions.push_back(prediction);
    subjects[subject] = {{"true", truth}, {"predicted", prediction}};
  }

  Json json() const {
    std::vector<double> errors(truths.size());
    std::ranges::transform(predictions, truths, errors.begin(), std::minus());
    std::vector<double> sizes = errors;
    for (double& size : sizes) size = std::abs(size);
    return {{"true", mean_or_null(truths)},
            {"predicted", mean_or_null(predictions)},
            {"mean_error", mean_or_null(errors)},
            {"mean_absolute_error", mean_or_null(sizes)},
            {"wilcoxon", test_json(wilcoxon_signed_rank(predictions, truths))},
            {"spearman", test_json(spearman(predictions, truths))},
            {"subjects", subjects}};
  }
};

Json paired_json(const Json& first, const Json& second, const std::string& figure) {
  std::vector<double> a;
  std::vector<double> b;
  for (const auto& [unit, figures] : first.items()) {
    const auto other = second.find(unit);
    if (other == second.end() || figures.at(figure).is_null() || other->at(figure).is_null())
      continue;
    a.push_back(figures.at(figure));
    b.push_back(other->at(figure));
  }
  return {{"figure", figure},
          {"pairs", a.size()},
          {"difference", a.empty() ? Json() : Json(mean_of(a) - mean_of(b))},
          {"t_test", test_json(paired_t_test(a, b))},
          {"wilcoxon", test_json(wilcoxon_signed_rank(a, b))}};
}

bool are_comparable(const Json& first, const Json& second) {
  if (!first.contains("stages")) return true;
  // Models whose counts of compared epochs differ by a larger share were not tested alike.
  constexpr double kMaxEpochMismatch = 0.01;
  const double epochs = first.at("epochs");
  return std::ranges::is_permutation(first.at("stages").get<std::vector<std::string>>(),
                                     second.at("stages").get<std::vector<std::string>>()) &&
         std::abs(second.at("epochs").get<double>() - epochs) <= kMaxEpochMismatch * epochs;
}

void add_test(Json& comparisons, const std::string& first, const std::string& second,
              const Json& test) {
  Json pair = {{"first", first}, {"second", second}};
  pair.update(test);
  append_field(comparisons, first + " vs " + second, std::move(pair));
}

}  // namespace

Json mean_figures(const std::vector<Json>& units) {
  Json json;
  for (const std::string name : {"accuracy", "error_rate", "kappa", "macro_f1", "l1_bias"}) {
    std::vector<double> values;
    for (const Json& unit : units) {
      if (!unit.at(name).is_null()) values.push_back(unit.at(name));
    }
    json[name] = mean_or_null(values);
    json[name + "_se"] = or_null(standard_error(values));
  }
  return json;
}

Json mean_figures(const Grouped<Confusion>& subjects) {
  std::vector<Json> units;
  for (const auto& [subject, confusion] : subjects) units.push_back(metrics_json(confusion));
  return mean_figures(units);
}

Json level_of(const Json& curve, const std::string& amount) {
  // A curve has levelled off within half a percentage point of its last accuracy.
  constexpr double kLevelTolerance = 0.005;
  const Json& last = curve.back().at("accuracy");
  for (const Json& point : curve) {
    if (last.is_null() || point.at("accuracy").is_null()) continue;
    if (point.at("accuracy").get<double>() >= last.get<double>() - kLevelTolerance)
      return point.at(amount);
  }
  return {};
}

Json intervals_json(const Grouped<Tally>& subjects, Random random) {
  std::vector<const Confusion*> animals;
  for (const auto& [subject, tally] : subjects) {
    if (metrics_of(tally.confusion).epochs > 0) animals.push_back(&tally.confusion);
  }
  if (animals.size() < 2) return {};
  const auto interval = [&](double (*figure)(const Metrics&)) {
    const auto of_drawn = [&](const std::vector<Index>& drawn) {
      Confusion pooled(animals.front()->stages);
      for (const Index animal : drawn) pooled += *animals[animal];
      return figure(metrics_of(pooled));
    };
    const Interval found = bootstrap_interval(std::ssize(animals), of_drawn, random);
    return Json{{"low", found.low}, {"high", found.high}};
  };
  // Kappa is undefined only where both sides have one and the same stage, and so agree.
  return {{"accuracy", interval([](const Metrics& m) { return m.accuracy; })},
          {"kappa", interval([](const Metrics& m) { return m.kappa.value_or(1); })},
          {"macro_f1", interval([](const Metrics& m) { return m.macro_f1; })},
          {"l1_bias", interval([](const Metrics& m) { return m.l1_bias; })}};
}

Json architecture_json(const Grouped<Tally>& subjects, double epoch_seconds) {
  Json json = Json::object();
  if (subjects.size() == 0) return json;
  const Stages& stages = subjects.begin()->second.confusion.stages;
  for (Index c = 0; c < std::ssize(stages); ++c) {
    Estimates fraction;
    Estimates bouts;
    Estimates length;
    for (const auto& [subject, tally] : subjects) {
      const Confusion& counts = tally.confusion;
      const auto all = static_cast<double>(std::reduce(counts.counts.begin(), counts.counts.end()));
      double labelled = 0;
      double predicted = 0;
      for (Index other = 0; other < counts.size(); ++other) {
        labelled += static_cast<double>(counts.at(c, other));
        predicted += static_cast<double>(counts.at(other, c));
      }
      // Every epoch of a stage begins a bout, but for those that follow one of the same stage.
      const double true_bouts = labelled - static_cast<double>(tally.true_transitions.at(c, c));
      const double found = predicted - static_cast<double>(tally.predicted_transitions.at(c, c));
      const double hours = all * epoch_seconds / 3600;
      fraction.add(subject, labelled / all, predicted / all);
      bouts.add(subject, true_bouts / hours, found / hours);
      length.add(subject, labelled * epoch_seconds / true_bouts, predicted * epoch_seconds / found);
    }
    json[stages[c].name()] = {{"fraction", fraction.json()},
                              {"bouts_per_hour", bouts.json()},
                              {"mean_bout_seconds", length.json()}};
  }
  return json;
}

Json comparisons_json(const Json& models, const std::string& units, const std::string& figure) {
  // The number of pairs grows with the square of the models.
  constexpr std::size_t kMaxModelsInAllPairs = 12;
  Json json = Json::object();
  for (auto a = models.begin(); a != models.end(); ++a) {
    for (auto b = std::next(a); b != models.end(); ++b) {
      if (!a->contains(units) || !b->contains(units) || !are_comparable(*a, *b)) continue;
      add_test(json, a.key(), b.key(), paired_json(a->at(units), b->at(units), figure));
    }
    if (models.size() > kMaxModelsInAllPairs) break;
  }
  return json;
}

void add_second_scorer_tests(const Json& models, Json& comparisons) {
  for (const auto& [name, model] : models.items()) {
    Json own = Json::object();
    Json person = Json::object();
    for (const auto& [subject, figures] : model.at("subjects").items()) {
      if (!figures.contains("shared_errors")) continue;
      const auto count = [&errors = figures.at("shared_errors")](const char* field) {
        return errors.at(field).get<double>();
      };
      own[subject]["accuracy"] = 1 - (count("shared") + count("only_first")) / count("epochs");
      person[subject]["accuracy"] = 1 - (count("shared") + count("only_second")) / count("epochs");
    }
    add_test(comparisons, name, "second scorer", paired_json(own, person, "accuracy"));
  }
}

}  // namespace dormouse
