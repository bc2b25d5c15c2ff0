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
  faults_.push_back(judge(signal.stretch(epochs_, epochs_ + 1)));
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

Fault LiveFeatures::judge(const Recording& epoch) {
  Levels& own = levels_.emplace_back();
  const auto measure = [&](const Channel& channel, Fault when_flat, EpochLevel& level) {
    if (own.fault != Fault::None) return;
    const std::vector<float> samples = read_all(channel);
    own.fault = find_fault(samples, when_flat);
    level = level_of(samples, channel.info().rate);
  };
  measure(*epoch.eeg, Fault::FlatEeg, own.eeg);
  if (working_.emg) measure(*epoch.emg, Fault::FlatEmg, own.emg);

  std::vector<EpochLevel> eeg;
  std::vector<EpochLevel> emg;
  std::vector<Fault> faults;
  for (const Levels& levels : levels_) {
    eeg.push_back(levels.eeg);
    if (working_.emg) emg.push_back(levels.emg);
    faults.push_back(levels.fault);
  }
  const double seconds = extractor_->epoch_seconds();
  mark_disconnected(eeg, seconds, Fault::FlatEeg, faults, emg);
  if (working_.emg && epoch.emg->info().rate >= kMinElectrodeRate)
    mark_disconnected(emg, seconds, Fault::FlatEmg, faults, emg);

  // A faulty epoch is forgotten, so that a loose electrode never comes to count as usual.
  if (++unsettled_ > std::ceil(kMinDisconnectedSeconds / seconds)) {
    const Index oldest = std::ssize(levels_) - unsettled_--;
    if (faults[oldest] != Fault::None) levels_.erase(levels_.begin() + oldest);
  }
  if (std::ssize(levels_) - unsettled_ > kUsualLevelEpochs) levels_.pop_front();
  return faults.back();
}

}  // namespace dormouse
