#include "nn/forward.h"

#include <cmath>
#include <mutex>

#include "core/error.h"
#include "core/parallel.h"
#include "nn/kernels.h"

namespace dormouse::nn {
namespace {

/// Chooses how many windows are computed together. Small blocks stay in the cache. But each block
/// reads all the weights, so a network with many takes more windows at once, as far as memory
/// allows.
Index windows_per_block(const std::vector<Step>& steps, Index hop) {
  // A block gets a tile of windows for each 1 MB of weights, within these limits.
  constexpr Index kWeightsPerTile = 1 << 18;
  constexpr Index kMinTiles = 2;
  constexpr Index kMaxTiles = 16;
  constexpr Index kMaxBlockValues = 1 << 25;  // floats, or 128 MB for each thread
  const Shape input = steps.front().input;
  Index weights = 0;
  Index values = std::max(input.time, hop) * input.width * input.channels;
  for (const Step& step : steps) {
    if (step.kind == Step::Kind::Convolve) weights += step.fan_in() * step.output.channels;
    values += step.output.size();
  }
  const Index wanted =
      std::clamp<Index>(weights / kWeightsPerTile, kMinTiles, kMaxTiles) * kTilePlaces;
  return std::clamp<Index>(kMaxBlockValues / values, 1, wanted);
}

/// Lends each thread a set of buffers. They are used again, since fresh pages are slow to get.
class Workspaces {
 public:
  using Workspace = std::vector<Buffer>;

  explicit Workspaces(std::vector<Index> sizes) : sizes_(std::move(sizes)) {}

  Workspace take() {
    Workspace workspace;
    if (const std::scoped_lock lock(mutex_); !free_.empty()) {
      workspace = std::move(free_.back());
      free_.pop_back();
      return workspace;
    }
    for (const Index size : sizes_) workspace.push_back(make_buffer(size));
    return workspace;
  }

  void give_back(Workspace workspace) {
    const std::scoped_lock lock(mutex_);
    free_.push_back(std::move(workspace));
  }

 private:
  std::vector<Index> sizes_;
  std::mutex mutex_;
  std::vector<Workspace> free_;
};

}  // namespace

Matrix forward(const Network& network, Index windows, Index hop, const StripReader& read) {
  ensure(windows >= 0 && hop >= 1, "windows that move forward");
  const std::vector<Step> steps = fuse_layers(network);
  Matrix logits(windows, steps.back().output.channels);
  if (windows == 0) return logits;

  const Index block = std::min(windows, windows_per_block(steps, hop));
  const Schedule schedule = make_schedule(steps, block, hop);
  const Shape input = network.input;
  Workspaces workspaces(schedule.buffer_sizes);
  parallel_blocks(windows, block, [&](Index first, Index count) {
    Workspaces::Workspace buffers = workspaces.take();
    // A short last block is computed in full; the windows that it lacks are not used.
    const Index rows = (count - 1) * hop + input.time;
    read(first, count, std::span(buffers.front().get(), rows * input.width * input.channels));
    for (std::size_t i = 0; i < steps.size(); ++i) {
      for (const Jobs& jobs : schedule.jobs[i]) {
        run_jobs(steps[i], jobs, buffers[i].get(), buffers[i + 1].get());
      }
    }
    for (Index i = 0; i < count; ++i) {
      std::copy_n(&buffers.back()[schedule.logits[i]], logits.columns, &logits(first + i, 0));
    }
    workspaces.give_back(std::move(buffers));
  });
  return logits;
}

void softmax_rows(Matrix& logits, double temperature) {
  ensure(temperature > 0, "a positive temperature");
  for (Index r = 0; r < logits.rows; ++r) {
    const std::span<float> row = logits.row(r);
    const double largest = std::ranges::max(row);
    double sum = 0;
    for (float& value : row) {
      value = static_cast<float>(std::exp((value - largest) / temperature));
      sum += value;
    }
    for (float& value : row) value = static_cast<float>(value / sum);
  }
}

}  // namespace dormouse::nn
