// The `time` split: one part of each recording trains a model of its own, and the rest tests it.
#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "data/splits/kinds.h"

namespace dormouse {
namespace {

/// The light period, the dark period, or a span of hours.
struct Part {
  std::string name;
  std::optional<bool> light;
  double start_hours = 0;
  double hours = 0;

  bool holds(const SplitRecording& recording, Index epoch) const {
    const double seconds = (static_cast<double>(epoch) + 0.5) * recording.epoch_seconds;
    if (light) return recording.lights->is_light(*recording.start_seconds + seconds) == *light;
    return seconds >= 3600 * start_hours && seconds < 3600 * (start_hours + hours);
  }
};

Part parse_part(Settings& settings) {
  if (settings.has("kind")) {
    const std::string period = settings.choice("kind", std::nullopt, {"light", "dark"});
    return {period, period == "light"};
  }
  Part part{.start_hours = settings.number("start_hours", 0, kNotNegative),
            .hours = settings.number("hours", std::nullopt, kPositive)};
  part.name = fmt::format("{:g}-{:g}h", part.start_hours, part.start_hours + part.hours);
  return part;
}

class TimeSplit : public Split {
 public:
  explicit TimeSplit(Settings& settings)
      : validation_fraction_(parse_validation_fraction(settings, 0)),
        origin_(settings.origin("train")) {
    for (Settings& part : settings.parts("train")) parts_.push_back(parse_part(part));
    if (!parts_.empty()) return;
    settings.finish();  // A misspelt key is the likelier cause.
    settings.fail("train", "must give the part that trains: light, dark or {hours: 2}");
  }

  std::vector<std::string> check(const std::vector<SplitRecording>& recordings) const override {
    std::vector<std::string> names;
    for (const Part& part : parts_) {
      for (const SplitRecording& recording : recordings) {
        if (part.light && !recording.lights) {
          refuse("{}: the light period of {} is unknown. Add `lights: 07:00-19:00` to the dataset",
                 origin_.describe(), recording.id);
        }
        names.push_back(fold_name(recording, part));
      }
    }
    return names;
  }

  std::vector<Fold> folds(const std::vector<SplitRecording>& recordings,
                          const CalibrationSettings& calibration, Random random) const override {
    check(recordings);
    std::vector<Fold> folds;
    for (const Part& part : parts_) {
      for (std::size_t r = 0; r < recordings.size(); ++r) {
        Fold& fold = folds.emplace_back(unused_fold(fold_name(recordings[r], part), recordings));
        if (parts_.size() > 1) fold.condition = part.name;
        fold.roles[r] = roles_of(recordings[r], part);
        complete_fold(fold, recordings, calibration, validation_fraction_, random);
      }
    }
    return folds;
  }

 private:
  std::string fold_name(const SplitRecording& recording, const Part& part) const {
    return parts_.size() > 1 ? recording.id + "-" + part.name : recording.id;
  }

  std::vector<Role> roles_of(const SplitRecording& recording, const Part& part) const {
    if (part.light && !recording.start_seconds) {
      refuse("{}: the clock time at which {} starts is unknown. Add `start: 07:00` to the dataset",
             origin_.describe(), recording.id);
    }
    std::vector<Role> roles(recording.stages.size());
    for (Index epoch = 0; epoch < std::ssize(roles); ++epoch) {
      roles[epoch] = part.holds(recording, epoch) ? Role::Training : Role::Test;
    }
    if (!has_role(roles, Role::Training) || !has_role(roles, Role::Test)) {
      refuse(
          "{}: the part '{}' is {} of {}, which lasts {:.3g} h. Each recording needs some time to "
          "train and some to test",
          origin_.describe(), part.name, has_role(roles, Role::Test) ? "none" : "all", recording.id,
          static_cast<double>(roles.size()) * recording.epoch_seconds / 3600);
    }
    return roles;
  }

  std::vector<Part> parts_;
  double validation_fraction_;
  Origin origin_;
};

}  // namespace

SplitPtr make_time_split(Settings& settings) { return std::make_unique<TimeSplit>(settings); }

}  // namespace dormouse
