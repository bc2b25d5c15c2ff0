#include "features/observations.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/once.h"
#include "core/system/platform.h"
#include "features/extraction.h"
#include "features/feature_memo.h"

namespace dormouse {
namespace {

BlockSink copy_into(float* whole) {
  return [whole](Index first, std::span<const float> values) {
    std::ranges::copy(values, whole + first);
  };
}

class MemoryObservations final : public Observations {
 public:
  explicit MemoryObservations(Recording recording) : recording_(std::move(recording)) {}

  const std::string& name() const override { return recording_.name; }

  FeaturesPtr features(const FeatureExtractor& extractor) const override {
    return features_.get(name(), extractor, [&] {
      const Extraction extraction(extractor, recording_);
      const FeatureLayout& layout = extraction.layout();
      // The memory is left unfilled, so that each thread takes the page faults of its own blocks.
      const Index size = extraction.epochs() * layout.values_per_epoch();
      auto values = std::make_unique_for_overwrite<float[]>(size);
      platform::prefer_large_pages(values.get(), size * sizeof(float));
      std::vector<Fault> faults = extraction.run(copy_into(values.get()));
      return shared_features(layout, std::move(values), std::move(faults));
    });
  }

  Recording working_signal(const FeatureExtractor& extractor) const override {
    return signals_.get(extractor.key(), [&] {
      return map_channels(extractor.prepare(recording_), [](const ChannelPtr& channel) {
        std::vector<float> samples(channel->info().samples);
        stream_channel(*channel, copy_into(samples.data()));
        return memory_channel(channel->info(), std::move(samples));
      });
    });
  }

  Recording recorded(double /*epoch_seconds*/) const override { return recording_; }

  std::string eeg_name() const override {
    return recording_.eeg ? recording_.eeg->info().name : "";
  }

 private:
  Recording recording_;
  FeatureMemo features_;
  OncePerKey<Recording> signals_;
};

class SeveralLeads final : public Observations {
 public:
  SeveralLeads(std::string name, std::vector<Lead> leads)
      : name_(std::move(name)), leads_(std::move(leads)) {}

  const std::string& name() const override { return name_; }
  std::string origin() const override { return first().origin(); }
  std::vector<Lead> leads() const override { return leads_; }

  std::string identity() const override {
    std::string all;
    for (const Lead& lead : leads_) all += lead.observations->identity();
    return all;
  }

  FeaturesPtr features(const FeatureExtractor& extractor) const override {
    return first().features(extractor);
  }
  Recording working_signal(const FeatureExtractor& extractor) const override {
    return first().working_signal(extractor);
  }
  Recording recorded(double epoch_seconds) const override {
    return first().recorded(epoch_seconds);
  }

 private:
  const Observations& first() const { return *leads_.front().observations; }

  std::string name_;
  std::vector<Lead> leads_;
};

}  // namespace

ObservationsPtr with_leads(std::string name, std::vector<Lead> leads) {
  ensure(!leads.empty(), "a lead");
  return std::make_shared<SeveralLeads>(std::move(name), std::move(leads));
}

std::vector<Lead> leads_of(const ObservationsPtr& recording) {
  std::vector<Lead> leads = recording->leads();
  if (leads.empty()) leads.push_back({recording->eeg_name(), recording});
  return leads;
}

Recording Observations::recorded(double /*epoch_seconds*/) const {
  refuse("{}: this has features, but no signal", name());
}

ObservationsPtr observe(Recording recording) {
  return std::make_shared<MemoryObservations>(std::move(recording));
}

}  // namespace dormouse
