#include "features/epoch_summary.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/hypnogram.h"
#include "core/parallel.h"

namespace dormouse {
namespace {

/// A raw signal is summarized in at most this many octaves.
constexpr Index kMaxOctaves = 7;

struct Plan {
  std::vector<Bout> groups;  ///< Each is a run of columns that hold logarithms.
  std::vector<Index> raw_columns;
  Index octaves = 0;

  Plan(const FeatureLayout& layout, Index max_groups) {
    std::vector<std::pair<FeatureColumn::Source, bool>> kinds;
    kinds.reserve(layout.columns.size());
    for (const FeatureColumn& column : layout.columns) {
      kinds.emplace_back(column.source, column.scale == FeatureColumn::Scale::Linear);
    }
    for (const Bout& alike : bouts_of(kinds)) {
      if (kinds[alike.first].second) {
        for (Index c = alike.first; c < alike.end(); ++c) raw_columns.push_back(c);
        continue;
      }
      const Index count = std::min(max_groups, alike.length);
      const auto edge = [&](Index g) { return alike.first + g * alike.length / count; };
      for (Index g = 0; g < count; ++g) groups.push_back({edge(g), edge(g + 1) - edge(g)});
    }
    while (octaves < kMaxOctaves && (layout.frames_per_epoch >> (octaves + 1)) > 0) ++octaves;
  }

  Index columns() const { return std::ssize(groups) + octaves * std::ssize(raw_columns); }
};

/// Writes the log power of each octave to `out`, highest first, and returns the end of what it
/// wrote. It uses Haar's wavelets, and overwrites `samples`.
float* put_octave_powers(std::span<float> samples, Index octaves, float* out) {
  for (Index octave = 0; octave < octaves; ++octave) {
    const std::size_t pairs = samples.size() / 2;
    double power = 1e-30;
    for (std::size_t i = 0; i < pairs; ++i) {
      power += std::pow(double{samples[2 * i]} - samples[2 * i + 1], 2);
      samples[i] = (samples[2 * i] + samples[2 * i + 1]) / 2;
    }
    *out++ = static_cast<float>(std::log(power / pairs));
    samples = samples.first(pairs);
  }
  return out;
}

/// Writes the summaries of one epoch, given as frames x columns, to `out`.
void summarize(const Plan& plan, const FeatureLayout& layout, const float* epoch, float* out) {
  const Index columns = std::ssize(layout.columns);
  const Index frames = layout.frames_per_epoch;
  for (const Bout& group : plan.groups) {
    float sum = 0;
    for (const float* frame = epoch; frame < epoch + frames * columns; frame += columns) {
      sum += std::reduce(frame + group.first, frame + group.end());
    }
    *out++ = sum / static_cast<float>(frames * group.length);
  }
  for (const Index column : plan.raw_columns) {
    std::vector<float> samples(frames);
    for (Index i = 0; i < frames; ++i) samples[i] = epoch[i * columns + column];
    out = put_octave_powers(samples, plan.octaves, out);
  }
}

}  // namespace

FeaturesPtr epoch_summaries(const FeatureSource& features, Index max_groups) {
  const FeatureLayout& layout = features.layout();
  const Plan plan(layout, max_groups);
  Matrix summaries(features.epochs(), plan.columns());
  parallel_blocks(features.epochs(), layout.epochs_per_block(), [&](Index first, Index count) {
    Matrix block(count, layout.values_per_epoch());
    features.read(first, block.values);
    for (Index i = 0; i < count; ++i) {
      summarize(plan, layout, block.row(i).data(), summaries.row(first + i).data());
    }
  });
  FeatureLayout summarized{.columns = std::vector<FeatureColumn>(plan.columns())};
  for (std::size_t g = 0; g < plan.groups.size(); ++g) {
    summarized.columns[g].source = layout.columns[plan.groups[g].first].source;
  }
  return memory_features(std::move(summarized), std::move(summaries), features.faults());
}

}  // namespace dormouse
