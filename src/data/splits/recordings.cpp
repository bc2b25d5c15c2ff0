// The `recordings` split, within subjects: each one's last recordings test and the others train.
#include <map>

#include "core/error.h"
#include "data/splits/kinds.h"

namespace dormouse {
namespace {

class RecordingsSplit : public WholeRecordingSplit {
 public:
  explicit RecordingsSplit(Settings& settings)
      : WholeRecordingSplit(parse_validation_fraction(settings)),
        tested_(settings.integer("test", 1, {.low = 1})),
        origin_(settings.origin("test")) {}

 private:
  std::vector<Assignment> assign(const std::vector<SplitRecording>& recordings,
                                 Random /*random*/) const override {
    std::map<std::string, Index> seen;
    std::vector<Role> roles(recordings.size());
    for (Index r = std::ssize(recordings) - 1; r >= 0; --r) {
      roles[r] = ++seen[recordings[r].subject] <= tested_ ? Role::Test : Role::Training;
    }
    for (const auto& [subject, count] : seen) {
      if (count > tested_) continue;
      refuse(
          "{}: each subject needs {} recordings, to test {} and train on the rest, but {} has {}. "
          "Lower 'test', or choose a split between subjects",
          origin_.describe(), tested_ + 1, tested_, subject, count);
    }
    return {{"test", roles}};
  }

  Index tested_;
  Origin origin_;
};

}  // namespace

SplitPtr make_recordings_split(Settings& settings) {
  return std::make_unique<RecordingsSplit>(settings);
}

}  // namespace dormouse
