#include "models/live/live_model.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/system/onlooker.h"
#include "features/quality/signal_quality.h"
#include "models/model_parts.h"

namespace dormouse {
namespace {

/// The channels are compared once in so many seconds. One lost number of a stream swaps them.
constexpr double kSwapCheckSeconds = 60;

void append_answers(const Hypnogram& more, Hypnogram& all) {
  all.stages.insert(all.stages.end(), more.stages.begin(), more.stages.end());
  all.reasons.insert(all.reasons.end(), more.reasons.begin(), more.reasons.end());
  all.confidence.insert(all.confidence.end(), more.confidence.begin(), more.confidence.end());
  for (Index i = 0; i < more.epochs(); ++i) all.probabilities.append_row(more.probabilities.row(i));
}

}  // namespace

LiveModel::LiveModel(const Model& model, const Recording& layout, LiveOptions options)
    : model_(model),
      options_(std::move(options)),
      signal_(layout, model.epoch_seconds()),
      delay_(delay_of(model)) {
  if (needs_calibration(model) && !options_.calibration) {
    refuse(
        "this model must be calibrated to the animal beforehand. Make a calibration from an "
        "earlier "
        "recording with `dormouse calibrate`, and give it with --calibration FILE");
  }
  for (const Pipeline& pipeline : model.parts_->members) {
    members_.emplace_back(pipeline, model.parts_->stages, signal_, options_.calibration,
                          options_.warm_up_seconds, delay_);
  }
}

Index LiveModel::delay_of(const Model& model) {
  Index delay = 0;
  for (const Pipeline& pipeline : model.parts_->members)
    delay =
        std::max(delay, pipeline.classifier().reach().after + pipeline.extractor().epochs_ahead());
  return delay;
}

bool LiveModel::needs_calibration(const Model& model) {
  return std::ranges::any_of(model.parts_->members, &Pipeline::uses_mixture);
}

bool LiveModel::is_warming_up() const {
  return std::ranges::any_of(members_, &LiveMember::is_warming_up);
}

Hypnogram LiveModel::push(std::span<const float> eeg, std::span<const float> emg) {
  signal_.append(eeg, emg);
  Hypnogram answers = no_answers();
  while (taken_ < signal_.epochs()) {
    take_epoch();
    if (taken_ > answered_ + delay_) answer_next(answers);
  }
  return answers;
}

Hypnogram LiveModel::finish() {
  Hypnogram answers = no_answers();
  while (answered_ < taken_) answer_next(answers);
  return answers;
}

Hypnogram LiveModel::no_answers() const {
  return {.epoch_seconds = model_.epoch_seconds(), .classes = model_.classes()};
}

void LiveModel::take_epoch() {
  const auto checked = static_cast<Index>(std::ceil(kSwapCheckSeconds / model_.epoch_seconds()));
  Index needed = checked;
  for (LiveMember& member : members_) {
    warn_once(member.add_epoch(signal_));
    needed = std::max(needed, member.features().epochs_read());
  }
  if (++taken_ % checked == 0) {
    const Recording minute = signal_.stretch(taken_ - checked, taken_);
    if (is_swapped_) {
      const auto quiet = DiagnosticScope::quiet();
      is_swapped_ = warn_if_swapped(minute);
    } else {
      is_swapped_ = warn_if_swapped(minute);
    }
  }
  signal_.forget_before(taken_ - needed);
}

std::string LiveModel::predict(Index epoch, Prediction& mean) const {
  for (const LiveMember& member : members_) {
    if (const Fault fault = member.features().fault(epoch); fault != Fault::None)
      return fault == Fault::Artifact ? "another gain" : describe(fault);
  }
  if (is_swapped_) return "swapped channels";
  if (is_warming_up()) return "warming up";
  for (std::size_t m = 0; m < members_.size(); ++m) {
    const Prediction own = members_[m].predict(epoch);
    if (!own.artifacts.empty() && own.artifacts.front()) return describe(Fault::Artifact);
    if (members_.size() == 1) mean.labels = own.labels;
    for (Index c = 0; c < own.probabilities.columns; ++c) {
      if (!std::isfinite(own.probabilities(0, c))) return "values out of range";
      mean.probabilities(0, c) += model_.parts_->member_weights[m] * own.probabilities(0, c);
    }
  }
  return {};
}

void LiveModel::answer_next(Hypnogram& answers) {
  const Index epoch = answered_++;
  Prediction mean{Matrix(1, std::ssize(answers.classes))};
  const std::string& reason = answers.reasons.emplace_back(predict(epoch, mean));
  const std::span<float> probabilities = mean.probabilities.row(0);
  const int label = mean.labels.empty() ? argmax(probabilities) : mean.labels.front();
  if (!reason.empty()) std::ranges::fill(probabilities, NAN);
  answers.stages.push_back(reason.empty() ? answers.classes[label] : kUnscored);
  answers.confidence.push_back(probabilities[label]);
  answers.probabilities.append_row(probabilities);
  if (reason.empty() || reason == "warming up" || !warned_.insert(reason).second) return;
  warn("faulty-signal", {Bout{epoch, 1}},
       "{}: the epoch at {:g} s is left unscored ({}). For later ones, see the `reason` column",
       signal_.name(), epoch * answers.epoch_seconds, reason);
}

void LiveModel::warn_once(const Warnings& warnings) {
  for (const Warning& warning : warnings) {
    if (warned_.insert(warning.code).second) give_warning(warning);
  }
}

Hypnogram replay_live(const Model& model, const Recording& recording, const LiveOptions& options) {
  constexpr Index kEpochsPerPush = 64;
  if (!recording.eeg)
    refuse("{}: a table of band powers cannot be scored live. Give the signal", recording.name);
  const double seconds = model.epoch_seconds();
  const Index epochs = recording.epochs(seconds);
  LiveModel live(model, recording, options);
  Hypnogram all = live.push({}, {});
  for (Index first = 0; first < epochs; first += kEpochsPerPush) {
    stop_if_asked();
    const auto samples_of = [&](const ChannelPtr& channel) {
      if (!channel) return std::vector<float>();
      const double rate = channel->info().rate;
      const Index from = epoch_start(first, seconds, rate);
      std::vector<float> samples(
          epoch_start(std::min(first + kEpochsPerPush, epochs), seconds, rate) - from);
      read_padded(*channel, from, samples, Edge::Hold);
      return samples;
    };
    append_answers(live.push(samples_of(recording.eeg), samples_of(recording.emg)), all);
  }
  append_answers(live.finish(), all);
  return all;
}

}  // namespace dormouse
