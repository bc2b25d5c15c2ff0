#include "features/live/live_features.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"

namespace dormouse {
namespace {

/// Half a day is kept, unless that has more epochs or values than this.
constexpr double kKeptSeconds = 12 * 3600;
constexpr Index kMaxKeptEpochs = 16384;
constexpr Index kMaxKeptValues = 1 << 20;
/// The filters of `prepare` feel the end of a signal about this far back.
constexpr double kEdgeSeconds = 1.5;
constexpr Index kUsualLevelEpochs = 1024;

}  // namespace

LiveFeatures::LiveFeatures(const FeatureExtractor& extractor, const RecentSignal& signal,
                           Index min_epochs)
    : extractor_(&extractor),
      working_(extractor.prepare(signal.stretch(0, 0))),
      layout_(extractor.layout(working_)),
      margin_(static_cast<Index>(
          std::ceil((extractor.margin_seconds() + kEdgeSeconds) / extractor.epoch_seconds()))),
      capacity_(
          std::max({min_epochs, margin_ + 1,
                    std::min({static_cast<Index>(kKeptSeconds / extractor.epoch_seconds()),
                              kMaxKeptEpochs, kMaxKeptValues / layout_.values_per_epoch()})})) {}

void LiveFeatures::add_epoch(const RecentSignal& signal) {
  const Recording own = signal.stretch(epochs_, epochs_ + 1);
  Fault& fault = faults_.emplace_back(Fault::None);
  const auto measure = [&](const Channel& channel, Fault when_flat) {
    const std::vector<float> samples = read_all(channel);
    if (fault == Fault::None) fault = find_fault(samples, when_flat);
    return fault == Fault::None ? level_of(samples, channel.info().rate) : EpochLevel();
  };
  newest_.eeg = measure(*own.eeg, Fault::FlatEeg);
  if (working_.emg) {
    newest_.emg = measure(*own.emg, Fault::FlatEmg);
    emg_rate_ = own.emg->info().rate;
  }
  ++epochs_;
  const Index size = layout_.values_per_epoch();
  const Index first_read = std::max<Index>(0, epochs_ - epochs_read());
  const Index count = std::min(epochs_, margin_ + 1);
  std::vector<float> fresh(count * size);
  const auto quiet = DiagnosticScope::quiet();  // It would warn of so short a recording.
  working_ = extractor_->prepare(signal.stretch(first_read, epochs_));
  extractor_->compute(working_, epochs_ - count - first_read, fresh);
  values_.resize(values_.size() - (count - 1) * size);
  values_.insert(values_.end(), fresh.begin(), fresh.end());
  if (std::ssize(faults_) <= capacity_) return;
  faults_.pop_front();
  values_.erase(values_.begin(), values_.begin() + size);
}

FeaturesPtr LiveFeatures::last(Index count) const {
  count = std::min(count, std::ssize(faults_));
  Matrix values(count * layout_.frames_per_epoch, std::ssize(layout_.columns));
  std::copy(values_.end() - std::ssize(values.values), values_.end(), values.values.begin());
  return memory_features(layout_, std::move(values), {faults_.end() - count, faults_.end()});
}

void LiveFeatures::judge_newest(bool is_off) {
  Fault& fault = faults_.back();
  if (fault != Fault::None) return;
  usual_.push_back(newest_);
  std::vector<EpochLevel> eeg;
  std::vector<EpochLevel> emg;
  for (const Levels& levels : usual_) {
    eeg.push_back(levels.eeg);
    if (working_.emg) emg.push_back(levels.emg);
  }
  // There is no waiting to see whether it lasts, so one epoch counts as long enough.
  std::vector<Fault> faults(usual_.size());
  mark_disconnected(eeg, kMinDisconnectedSeconds, Fault::FlatEeg, faults, emg);
  if (working_.emg && emg_rate_ >= kMinElectrodeRate)
    mark_disconnected(emg, kMinDisconnectedSeconds, Fault::FlatEmg, faults, emg);
  fault = faults.back() == Fault::None && is_off ? Fault::Artifact : faults.back();
  // A faulty epoch is forgotten, so that a loose electrode never comes to count as usual.
  if (fault != Fault::None) usual_.pop_back();
  if (std::ssize(usual_) > kUsualLevelEpochs) usual_.pop_front();
}

void LiveFeatures::forget() {
  std::ranges::replace(faults_, Fault::None, Fault::Artifact);
  usual_.clear();
}

}  // namespace dormouse
