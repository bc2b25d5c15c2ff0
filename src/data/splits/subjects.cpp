// Splits between subjects: no test animal is seen in training.
#include <algorithm>
#include <map>

#include "core/error.h"
#include "data/splits/kinds.h"

namespace dormouse {
namespace {

template <typename Predicate>
std::vector<Role> testing(const std::vector<SplitRecording>& recordings, Predicate is_tested) {
  std::vector<Role> roles;
  roles.reserve(recordings.size());
  for (const SplitRecording& recording : recordings) {
    roles.push_back(is_tested(recording) ? Role::Test : Role::Training);
  }
  return roles;
}

class SubjectFolds : public WholeRecordingSplit {
 public:
  explicit SubjectFolds(Settings& settings)
      : WholeRecordingSplit(parse_validation_fraction(settings)),
        count_(settings.integer("folds", 5, {.low = 2})),
        origin_(settings.origin("folds")) {}

 private:
  std::vector<Assignment> assign(const std::vector<SplitRecording>& recordings,
                                 Random random) const override {
    auto subjects = distinct_values(recordings, &SplitRecording::subject);
    if (std::ssize(subjects) < count_) {
      refuse("{}: {} folds need as many subjects, but the dataset has {}. Lower 'folds'",
             origin_.describe(), count_, subjects.size());
    }
    // Subjects are dealt out group by group, so that each group is spread over the folds.
    std::map<std::string, std::string> group_of;
    for (const SplitRecording& entry : recordings) group_of.emplace(entry.subject, entry.group);
    random.shuffle(subjects);
    std::ranges::stable_sort(subjects, {}, [&](const std::string& name) { return group_of[name]; });
    std::map<std::string, Index> fold_of;
    for (Index i = 0; i < std::ssize(subjects); ++i) fold_of[subjects[i]] = i % count_;

    std::vector<Assignment> folds;
    for (Index fold = 0; fold < count_; ++fold) {
      const auto in_fold = [&](const SplitRecording& one) { return fold_of[one.subject] == fold; };
      folds.push_back({fmt::format("fold-{}", fold + 1), testing(recordings, in_fold)});
    }
    return folds;
  }

  Index count_;
  Origin origin_;
};

/// Makes a fold for each subject or group, named after it.
class LeaveOneOut : public WholeRecordingSplit {
 public:
  LeaveOneOut(Settings& settings, std::string unit, std::string SplitRecording::* field)
      : WholeRecordingSplit(parse_validation_fraction(settings)),
        unit_(std::move(unit)),
        field_(field),
        origin_(settings.origin("kind")) {}

 private:
  std::vector<Assignment> assign(const std::vector<SplitRecording>& recordings,
                                 Random /*random*/) const override {
    std::map<std::string, std::string> unit_of;
    for (const SplitRecording& recording : recordings) {
      const std::string& name = recording.*field_;
      if (name.empty()) {
        refuse("{0}: the recording {1} has no {2}. Give each one a '{2}' in the dataset",
               origin_.describe(), recording.id, unit_);
      }
      const std::string& earlier = unit_of.emplace(recording.subject, name).first->second;
      if (earlier != name) {
        refuse(
            "{}: the subject {} is in both {} and {}, so it would be tested and trained on. Keep "
            "each subject in one {}, or use a fixed split",
            origin_.describe(), recording.subject, earlier, name, unit_);
      }
    }
    std::vector<Assignment> folds;
    for (const std::string& name : distinct_values(recordings, field_)) {
      const auto left_out = [&](const SplitRecording& one) { return one.*field_ == name; };
      folds.push_back({name, testing(recordings, left_out)});
    }
    if (folds.size() < 2) {
      refuse(
          "{0}: leaving one {1} out needs at least two {1}s, but the dataset has {2}. Add "
          "another, or choose another split",
          origin_.describe(), unit_, folds.size());
    }
    return folds;
  }

  std::string unit_;
  std::string SplitRecording::* field_;
  Origin origin_;
};

}  // namespace

SplitPtr make_subjects_split(Settings& settings) {
  return std::make_unique<SubjectFolds>(settings);
}

SplitPtr make_leave_one_subject_out(Settings& settings) {
  return std::make_unique<LeaveOneOut>(settings, "subject", &SplitRecording::subject);
}

SplitPtr make_leave_one_group_out(Settings& settings) {
  return std::make_unique<LeaveOneOut>(settings, "group", &SplitRecording::group);
}

}  // namespace dormouse
