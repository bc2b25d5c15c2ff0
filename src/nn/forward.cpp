#include "nn/forward.h"

#include <cmath>
#include <mutex>

#include "core/error.h"
#include "core/parallel.h"
#include "nn/kernels.h"
#include "nn/shortcuts.h"

namespace dormouse::nn {
namespace {

/// How many windows a thread takes at once, and how many of them go through the steps together.
struct Blocking {
  Index block = 0;
  Index batch = 0;
};

/// Small batches stay in the cache. But each batch reads all the weights, so a network with many
/// takes more windows at once, as far as memory allows.
Blocking blocking_for(const std::vector<Step>& steps, Index hop) {
  // A batch gets a tile of windows for each 1 MB of weights, within these limits.
  constexpr Index kWeightsPerTile = 1 << 18;
  constexpr Index kMinTiles = 2;
  constexpr Index kMaxTiles = 16;
  constexpr Index kMaxBlockValues = 1 << 25;  // floats, or 128 MB for each thread
  // Weights that stay in the cache allow the smallest batches. The block is then long, so that few
  // rows are computed again at its ends.
  constexpr Index kCachedWeights = 1 << 15;
  constexpr Blocking kStreaming{.block = 16 * kTilePlaces, .batch = 2};
  const Shape input = steps.front().input;
  Index weights = 0;
  Index values = std::max(input.time, hop) * input.width * input.channels;
  for (const Step& step : steps) {
    if (step.kind == Step::Kind::Convolve) weights += step.fan_in() * step.output.channels;
    values += step.output.size();
  }
  const bool streams = hop == 1 && weights <= kCachedWeights;
  const Index wanted =
      streams ? kStreaming.block
              : std::clamp<Index>(weights / kWeightsPerTile, kMinTiles, kMaxTiles) * kTilePlaces;
  const Index block = std::clamp<Index>(kMaxBlockValues / values, 1, wanted);
  return {block, streams ? kStreaming.batch : block};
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

void run_steps(const std::vector<Step>& steps, const Schedule& schedule,
               const Workspaces::Workspace& buffers) {
  for (const auto& [step, jobs] : schedule.turns)
    run_jobs(steps[step], jobs, buffers[step].get(), buffers[step + 1].get());
}

}  // namespace

Matrix forward(const Network& network, Index windows, Index hop, const StripReader& read) {
  ensure(windows >= 0 && hop >= 1, "windows that move forward");
  const std::vector<Step> steps = with_shortcuts(fuse_layers(network), hop);
  Matrix logits(windows, steps.back().output.channels);
  if (windows == 0) return logits;

  const Blocking blocking = blocking_for(steps, hop);
  const Index block = std::min(windows, blocking.block);
  const Schedule schedule = make_schedule(steps, block, hop, blocking.batch);
  const Shape input = network.input;
  Workspaces workspaces(schedule.buffer_sizes);
  parallel_blocks(windows, block, [&](Index first, Index count) {
    Workspaces::Workspace buffers = workspaces.take();
    // A short last block is computed in full; the windows that it lacks are not used.
    const Index rows = (count - 1) * hop + input.time;
    read(first, count, std::span(buffers.front().get(), rows * input.width * input.channels));
    run_steps(steps, schedule, buffers);
    for (Index i = 0; i < count; ++i) {
      std::copy_n(&buffers.back()[schedule.logits[i]], logits.columns, &logits(first + i, 0));
    }
    workspaces.give_back(std::move(buffers));
  });
  return logits;
}

struct OneWindow::Plan {
  std::vector<Step> steps;
  Schedule schedule = make_schedule(steps, 1, 1, 1);
  Workspaces::Workspace buffers = Workspaces(schedule.buffer_sizes).take();
};

OneWindow::OneWindow(const Network& network)
    : plan_(std::make_unique<Plan>(Plan{fuse_layers(network)})) {}

OneWindow::~OneWindow() = default;

Matrix OneWindow::logits(std::span<const float> window) {
  const auto& [steps, schedule, buffers] = *plan_;
  ensure(std::ssize(window) == steps.front().input.size(), "a window that fits the network");
  std::ranges::copy(window, buffers.front().get());
  run_steps(steps, schedule, buffers);
  Matrix row(1, steps.back().output.channels);
  std::copy_n(&buffers.back()[schedule.logits.front()], row.columns, row.values.begin());
  return row;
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
