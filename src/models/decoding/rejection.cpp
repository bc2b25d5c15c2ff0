#include "models/decoding/rejection.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/order_statistics.h"

namespace dormouse {
namespace {

/// Returns the epochs whose EEG power is above `factor` times the mean of the usable ones.
std::vector<Index> high_power_epochs(const FeatureSource& band_powers, double factor) {
  const Matrix logs = read_all(band_powers);
  std::vector<double> power(logs.rows);
  double total = 0;
  for (Index epoch = 0; epoch < logs.rows; ++epoch) {
    if (band_powers.faults()[epoch] != Fault::None) continue;
    for (Index column = 0; column < logs.columns; ++column) {
      if (band_powers.layout().columns[column].source != FeatureColumn::Source::Eeg) continue;
      power[epoch] += std::exp(static_cast<double>(logs(epoch, column)));
    }
    total += power[epoch];
  }
  const double mean =
      total / static_cast<double>(std::ranges::count(band_powers.faults(), Fault::None));
  std::vector<Index> high;
  for (Index epoch = 0; epoch < logs.rows; ++epoch) {
    if (power[epoch] > factor * mean) high.push_back(epoch);
  }
  return high;
}

/// Returns those of the `automatic` epochs that the rule rejects for their low confidence.
/// Epochs of equal doubt go or stay together, by their mean rank.
std::vector<Index> low_confidence_epochs(const Rejection& rule, const Hypnogram& hypnogram,
                                         const std::vector<Index>& automatic) {
  std::vector<double> certainty;
  certainty.reserve(automatic.size());
  for (const Index epoch : automatic) {
    const double factor = hypnogram.stages[epoch] == kRem ? rule.rem_factor : 1;
    certainty.push_back(1 - factor * (1 - static_cast<double>(hypnogram.confidence[epoch])));
  }
  const std::vector<double> ranks = ranks_of(certainty);
  const double last_rank = rule.fraction * static_cast<double>(automatic.size()) + 1e-9;
  std::vector<Index> doubtful;
  for (std::size_t i = 0; i < automatic.size(); ++i) {
    if (ranks[i] <= last_rank || (rule.confidence > 0 && certainty[i] < rule.confidence)) {
      doubtful.push_back(automatic[i]);
    }
  }
  return doubtful;
}

}  // namespace

Rejection parse_rejection(Settings settings) {
  Rejection rule;
  rule.fraction = settings.number("fraction", rule.fraction, kFraction);
  rule.confidence = settings.number("confidence", rule.confidence, kFraction);
  rule.rem_factor = settings.number("rem_factor", rule.rem_factor, {.low = 1});
  for (const std::string& flag : settings.texts("flags")) {
    if (flag != "artifact" && flag != "transition") {
      settings.fail("flags",
                    fmt::format("cannot hold '{}'. The flags are artifact and transition", flag));
    }
    (flag == "artifact" ? rule.flag_artifacts : rule.flag_transitions) = true;
  }
  rule.artifact_power = settings.number("artifact_power", rule.artifact_power, {.low = 1});
  if (rule.rem_factor > 1 && rule.fraction == 0 && rule.confidence == 0) {
    settings.fail("rem_factor", "does nothing by itself. Give a fraction or a confidence too");
  }
  return rule;
}

void reject(const Rejection& rule, const std::function<FeaturesPtr()>& band_powers,
            Hypnogram& hypnogram) {
  const Hypnogram scored = hypnogram;  // every rule judges the stages as they were scored
  const auto is_automatic = [](const Hypnogram& labels, Index epoch) {
    return labels.stages[epoch] != kUnscored && (labels.manual.empty() || !labels.manual[epoch]);
  };
  hypnogram.reasons.resize(hypnogram.epochs());
  const auto leave = [&](Index epoch, const std::string& reason) {
    if (!is_automatic(hypnogram, epoch)) return;
    hypnogram.stages[epoch] = kUnscored;
    hypnogram.reasons[epoch] = reason;
  };

  if (rule.flag_artifacts) {
    for (const Index epoch : high_power_epochs(*band_powers(), rule.artifact_power))
      leave(epoch, "artifact");
  }
  for (Index epoch = 1; rule.flag_transitions && epoch < scored.epochs(); ++epoch) {
    const Stage from = scored.stages[epoch - 1];
    const Stage to = scored.stages[epoch];
    if ((from == kWake && to == kRem) || (from == kRem && to == kNrem)) {
      for (const Index side : {epoch - 1, epoch}) leave(side, from.name() + " to " + to.name());
    }
  }
  std::vector<Index> automatic;
  for (Index epoch = 0; epoch < scored.epochs(); ++epoch) {
    if (is_automatic(scored, epoch)) automatic.push_back(epoch);
  }
  for (const Index epoch : low_confidence_epochs(rule, scored, automatic))
    leave(epoch, "low confidence");
}

}  // namespace dormouse
