// The `cross-subject` study: train on each animal, and test on each.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "data/splits/kinds.h"
#include "studies/results/predictions.h"
#include "studies/results/result_names.h"
#include "studies/results/statistics_json.h"

namespace dormouse {
namespace {

class CrossSubjectStudy : public Study {
 public:
  CrossSubjectStudy(Settings& settings, const Dataset& dataset)
      : calibration_(parse_calibration(settings.section("calibration"))),
        subjects_(distinct_values(outline_of(dataset), &SplitRecording::subject)) {
    Settings split = settings.section("split");
    parts_ = split.integer("folds", 5, {.low = 2, .high = 100});
    validation_fraction_ = parse_validation_fraction(split);
    if (subjects_.size() < 2) {
      settings.fail("dataset", "has one subject, and the cross-subject study needs at least two");
    }
    check_result_names(names(), "folds", settings.origin("dataset"));
  }

  std::vector<std::string> fold_names() const override { return names(); }

  std::vector<Fold> folds(const LoadedDataset& data, std::uint64_t seed) const override {
    std::vector<Fold> folds;
    for (const std::string& subject : subjects_) {
      if (std::ranges::none_of(data.recordings, [&](const SplitRecording& recording) {
            return recording.subject == subject && !distinct_stages(recording.stages).empty();
          })) {
        refuse(
            "{} has no labels, and the cross-subject study tests every animal. Label it, or leave "
            "it out of the dataset",
            subject);
      }
      for (Index part = 0; part <= parts_; ++part) {
        Fold& fold = folds.emplace_back(unused_fold(name_of(subject, part), data.recordings));
        assign(fold, data.recordings, subject, part);
        complete_fold(fold, data.recordings, calibration_, validation_fraction_,
                      Random(seed).stream("split"));
      }
    }
    return folds;
  }

  /// The pooled figures are those between animals.
  Json summarize(const Scorer& scorer, const LoadedDataset& data,
                 const std::vector<TaskResult>& tasks) const override {
    std::vector<TaskResult> between;
    std::vector<TaskResult> within;
    for (std::size_t t = 0; t < tasks.size(); ++t) {
      (t % (parts_ + 1) == 0 ? between : within).push_back(tasks[t]);
    }
    Grouped<Grouped<Confusion>> cells{Grouped<Confusion>(Confusion(scorer.classes()))};
    for (const std::string& trained : subjects_) {
      for (const std::string& tested : subjects_)
        cells[trained][tested];  // Keep the dataset's order.
    }
    for_each_tested(scorer, data, tasks, [&](const Tested& tested) {
      const std::size_t trained = (tested.task - tasks.data()) / (parts_ + 1) % subjects_.size();
      cells[subjects_[trained]][data.recordings[tested.recording].subject].add(
          tested.reference, tested.prediction.stages);
    });
    Json json = Study::summarize(scorer, data, between);
    json["within"] = Study::summarize(scorer, data, within);
    for (const auto& [trained, row] : cells) {
      for (const auto& [tested, confusion] : row) {
        json["matrix"][trained][tested] = metrics_json(confusion).at("accuracy");
      }
    }
    return json;
  }

 private:
  /// Part 0 tests the other animals; parts from 1 on test a share of the animal itself.
  static std::string name_of(const std::string& subject, Index part) {
    return part == 0 ? subject + "-to-others" : fmt::format("{}-within-{}", subject, part);
  }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const std::string& subject : subjects_) {
      for (Index part = 0; part <= parts_; ++part) all.push_back(name_of(subject, part));
    }
    return all;
  }

  /// Gives each epoch its role in one fold. The parts are equal shares of the animal's recordings
  /// laid end to end, so five equal recordings make five folds of one recording each.
  void assign(Fold& fold, const std::vector<SplitRecording>& recordings, const std::string& subject,
              Index part) const {
    Index total = 0;
    for (const SplitRecording& recording : recordings) {
      if (recording.subject == subject) total += std::ssize(recording.stages);
    }
    Index position = 0;
    for (std::size_t r = 0; r < recordings.size(); ++r) {
      for (Role& role : fold.roles[r]) {
        if (recordings[r].subject == subject) {
          role = position++ * parts_ / total + 1 == part ? Role::Test : Role::Training;
        } else if (part == 0) {
          role = Role::Test;
        }
      }
    }
  }

  CalibrationSettings calibration_;
  std::vector<std::string> subjects_;
  Index parts_ = 0;
  double validation_fraction_ = 0;
};

}  // namespace

StudyPtr make_cross_subject_study(Settings& settings, const Dataset& dataset) {
  return std::make_shared<CrossSubjectStudy>(settings, dataset);
}

}  // namespace dormouse
