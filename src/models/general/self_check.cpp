#include "models/general/self_check.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "core/text.h"
#include "models/decoding/rem_checks.h"
#include "models/general/animals/animals.h"
#include "models/survey/stage_survey.h"

namespace dormouse::general {
namespace {

constexpr const char* kAdvice =
    "Check the channels, and label ten minutes to test the result. Given with --labels, they also "
    "improve it";

/// Fewer epochs than this may be stray errors.
constexpr Index kMinEpochsOfAStage = 10;

/// The median of each telling quantity in one stage, in natural logs of power.
struct StageLevels {
  double delta, theta_over_delta, emg;
};

/// Gives the levels of each stage that has enough epochs to judge by.
std::array<std::optional<StageLevels>, StateCount> stage_levels(const UsableEpochs& epochs,
                                                                const ClassLabels& states) {
  const Matrix levels = levels_of(epochs.log_powers, epochs.bands);
  std::array<std::optional<StageLevels>, StateCount> found;
  for (int state = 0; state < StateCount; ++state) {
    std::array<std::vector<float>, 3> values;
    for (Index r = 0; r < levels.rows; ++r) {
      if (states[r] != state) continue;
      values[0].push_back(levels(r, Delta));
      values[1].push_back(levels(r, Theta) - levels(r, Delta));
      values[2].push_back(levels(r, Emg));
    }
    if (std::ssize(values[0]) < kMinEpochsOfAStage) continue;
    found.at(state) = {quantile(values[0], 0.5), quantile(values[1], 0.5),
                       quantile(values[2], 0.5)};
  }
  return found;
}

struct Findings {
  std::vector<std::string> all;
  std::vector<std::string> odd;

  void add(const std::string& finding, bool is_usual) {
    all.push_back(finding);
    if (!is_usual) odd.push_back(finding);
  }
};

void compare_stages(const UsableEpochs& epochs, const ClassLabels& states, Findings& findings) {
  // These are the least ratios of power that are usual. A share of the total power changes less.
  const double min_delta = epochs.bands.is_relative ? 1 : 1.3;
  constexpr double kMinEmg = 1.2;
  constexpr double kMinThetaOverDelta = 1.2;
  const auto add = [&](const char* what, double log_ratio, double least) {
    const double ratio = std::exp(log_ratio);
    findings.add(fmt::format(fmt::runtime(what), fmt::format("{:.{}f}", ratio, ratio < 10 ? 1 : 0)),
                 ratio >= least);
  };
  const auto [wake, nrem, rem] = stage_levels(epochs, states);
  if (wake && nrem)
    add("NREM has {} times the delta power of Wake", nrem->delta - wake->delta, min_delta);
  // Of the two stages of sleep, the one with the louder EMG must still be quieter than Wake.
  const auto& sleep = rem && (!nrem || rem->emg > nrem->emg) ? rem : nrem;
  if (wake && sleep && epochs.bands.has_emg) {
    add("Wake has {} times the EMG power of sleep", wake->emg - sleep->emg, kMinEmg);
  }
  if (nrem && rem) {
    add("REM has {} times the theta over delta of NREM",
        rem->theta_over_delta - nrem->theta_over_delta, kMinThetaOverDelta);
  }
}

double share_of_equal(const ClassLabels& a, const ClassLabels& b) {
  double equal = 0;
  for (std::size_t r = 0; r < a.size(); ++r) equal += a[r] == b[r] ? 1 : 0;
  return equal / a.size();
}

}  // namespace

void warn_if_unlike_training(Index epochs, double seconds, const std::string& name) {
  constexpr double kMinSeconds = 590;  // Ten minutes, less an epoch or two.
  if (seconds < 2 || seconds > 30) {
    warn("untried-epoch-length",
         "{}: general learnt from epochs of 2 to 30 s, and these last {:g} s. Check the result, or "
         "give another --epoch",
         name, seconds);
  }
  if (const double usable = epochs * seconds; usable + seconds < kMinSeconds) {
    warn("short-recording",
         "{}: there are only {:.1f} minutes of usable signal, and general needs ten to adapt to an "
         "animal. Check the result, or give a --calibration from a longer recording",
         name, usable / 60);
  }
}

bool has_wake_and_sleep(const ClassLabels& states) {
  const Index nrem = std::ranges::count(states, Nrem);
  return nrem >= kMinEpochsOfAStage &&
         std::max(std::ranges::count(states, Wake), std::ranges::count(states, Rem)) >=
             kMinEpochsOfAStage;
}

void warn_if_labels_are_not_followed(const ClassLabels& labels, const Matrix& probabilities,
                                     const std::string& name) {
  // Corrections are scattered hard epochs, which it may well go on missing. Only bouts are counted.
  constexpr Index kMinBoutEpochs = 10;
  constexpr Index kMinEpochs = 30;
  for (int state = 0; state < StateCount; ++state) {
    Index labelled = 0;
    Index followed = 0;
    for (const Bout& bout : bouts_with(labels, state)) {
      if (bout.length < kMinBoutEpochs) continue;
      labelled += bout.length;
      for (Index r = bout.first; r < bout.end(); ++r)
        followed += argmax(probabilities.row(r)) == state ? 1 : 0;
    }
    if (labelled < kMinEpochs || 2 * followed >= labelled) continue;
    warn("labels-not-followed",
         "{}: even after learning from the labels, general finds only {} of the {} epochs that are "
         "labelled {}. Check "
         "those labels and the channels, or fit a model to the labels alone with --model mcs",
         name, followed, labelled, survey::kStages.at(state).name());
  }
}

void warn_of_absent_stages(const ClassLabels& states, double seconds, bool has_context,
                           const std::string& name) {
  constexpr double kNremSecondsBeforeRem = 3600;  // A healthy animal has had REM by then.
  const auto has = [&](State state) {
    return std::ranges::count(states, state) >= kMinEpochsOfAStage;
  };
  if (!has_context && !has_wake_and_sleep(states)) {
    warn("stage-not-found",
         "{}: little or no {} was found, so the stages could not be compared with each other. "
         "Check the channels, unless "
         "that is what you expect. A --calibration from a whole day of this animal makes such a "
         "result surer",
         name, has(Nrem) ? "Wake" : "NREM");
  } else if (!has(Rem) && std::ranges::count(states, Nrem) * seconds >= kNremSecondsBeforeRem) {
    warn("stage-not-found",
         "{}: little or no REM was found in over an hour of sleep. Unless that is what you expect, "
         "label a few bouts of it and give them with --labels",
         name);
  }
}

std::string check_reading(const UsableEpochs& epochs, const Reading& reading,
                          const Matrix& probabilities, const std::string& name) {
  constexpr double kMinAgreement = 0.9;
  constexpr double kMinConfidence = 0.9;
  const ClassLabels states = likeliest(probabilities);
  Findings contrasts;
  compare_stages(epochs, states, contrasts);
  if (!contrasts.odd.empty()) {
    warn("indistinct-stages",
         "{}: the stages differ less than stages do, so they may be wrong: {}. {}", name,
         join(contrasts.odd, "; "), kAdvice);
  }

  double confidence = 0;
  for (Index r = 0; r < probabilities.rows; ++r)
    confidence += probabilities(r, states[r]) / static_cast<double>(probabilities.rows);
  const double agreement = share_of_equal(likeliest(reading.network), likeliest(reading.refit));
  Findings doubts{.all = contrasts.all};
  doubts.add(fmt::format("the network and a refit agree on {:.0f}% of epochs", 100 * agreement),
             agreement >= kMinAgreement);
  doubts.add(fmt::format("the mean confidence is {:.0f}%", 100 * confidence),
             confidence >= kMinConfidence);
  if (!doubts.odd.empty()) {
    warn("doubtful-stages", "{}: general is unsure of this recording: {}. {}", name,
         join(doubts.odd, ", and "), kAdvice);
  }

  std::vector<Stage> stages;
  stages.reserve(states.size());
  for (const int state : states) stages.push_back(survey::kStages.at(state));
  warn_of_unlikely_rem(stages, name, "Check the REM. Labels, given with --labels, can mend it");
  return join(doubts.all, "; ");
}

}  // namespace dormouse::general
