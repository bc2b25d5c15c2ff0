// Which rows do overlapping windows share? Each time row of each step's output gets a formula: a
// number that stands for how the row is computed from the input rows around its anchor. Rows with
// the same formula, anchored at the same row of the strip, are equal. With no padding, a step has
// one formula, so the strip is convolved once. Padding adds a few for the edges of the window.

#include "nn/schedule.h"

#include <limits>
#include <map>
#include <unordered_map>

#include "core/error.h"

namespace dormouse::nn {
namespace {

/// A time row of one window.
struct Row {
  Index formula = 0;
  Index anchor = 0;  ///< a row of the window's input
  bool needed = false;
};
using Rows = std::vector<Row>;

/// The taps of an output row that do not fall on padding.
struct Taps {
  Index first = 0;
  Index count = 0;
  Index first_row = 0;  ///< the input row that the first one reads
};

Taps taps_of(const Step& step, Index time) {
  const Index start = time * step.stride.time - step.padding.time;
  const Index begin = std::max<Index>(start, 0);
  const Index end = std::min(start + step.kernel.time, step.input.time);
  return begin < end ? Taps{begin - start, end - begin, begin} : Taps{};
}

Rows output_rows(const Step& step, const Rows& inputs) {
  std::map<std::vector<Index>, Index> formulas;
  std::vector<Index> formula;
  Rows rows(step.output.time);
  for (Index time = 0; time < step.output.time; ++time) {
    const Taps taps = taps_of(step, time);
    const Index anchor = inputs[taps.first_row].anchor;
    formula.assign(1, step.varies_with_time() ? time : taps.first);
    for (const Row& input : std::span(inputs).subspan(taps.first_row, taps.count)) {
      formula.insert(formula.end(), {input.formula, input.anchor - anchor});
    }
    rows[time] = {formulas.try_emplace(formula, std::ssize(formulas)).first->second, anchor};
  }
  return rows;
}

/// Lists the rows of one window's input, then those of each step's output, and marks the rows that
/// the logits depend on.
std::vector<Rows> window_rows(const std::vector<Step>& steps) {
  std::vector<Rows> rows(1);
  for (Index time = 0; time < steps.front().input.time; ++time) rows[0].push_back({.anchor = time});
  for (const Step& step : steps) rows.push_back(output_rows(step, rows.back()));

  rows.back().front().needed = true;
  for (Index i = std::ssize(steps) - 1; i >= 0; --i) {
    for (Index time = 0; time < steps[i].output.time; ++time) {
      if (!rows[i + 1][time].needed) continue;
      const Taps taps = taps_of(steps[i], time);
      for (Index tap = 0; tap < taps.count; ++tap) rows[i][taps.first_row + tap].needed = true;
    }
  }
  return rows;
}

/// Turns a job for each row into tiles. The last tile is filled by repeating its last place, or
/// its last pair.
std::vector<std::uint32_t> tiles_of(const Step& step, const Jobs& rows) {
  const Index fields = 1 + rows.taps;
  const Index pooled = step.pairs ? 2 : 1;
  const Index width = step.output.width * pooled;
  const Index places = std::ssize(rows.offsets) / fields * width;
  const Index padded = (places + kTilePlaces - 1) / kTilePlaces * kTilePlaces;
  std::vector<std::uint32_t> tiles(padded * fields);
  for (Index i = 0; i < padded; ++i) {
    const Index place = i < places ? i : places - pooled + i % pooled;
    const Index x = place % width;
    const std::uint32_t* row = &rows.offsets[place / width * fields];
    std::uint32_t* tile = &tiles[(i - i % kTilePlaces) * fields + i % kTilePlaces];
    tile[0] = row[0] + x / pooled * step.output.channels;
    for (Index field = 1; field < fields; ++field) {
      tile[field * kTilePlaces] = row[field] + x * step.stride.width * step.input.channels;
    }
  }
  return tiles;
}

/// Where each row of each window starts in a buffer, padding included.
struct Placement {
  std::vector<Index> starts;  ///< windows x time
  Index size = 0;
};

Placement place_strip(Shape input, Index windows, Index hop) {
  const Index row_size = input.width * input.channels;
  Placement strip{.size = ((windows - 1) * hop + input.time) * row_size};
  for (Index window = 0; window < windows; ++window) {
    for (Index time = 0; time < input.time; ++time) {
      strip.starts.push_back((window * hop + time) * row_size);
    }
  }
  return strip;
}

/// Gives each distinct row of a step's output a place, with `margin` floats on each side, and a
/// job. `placement` is that of the step's input, and becomes that of its output.
std::vector<Jobs> schedule_step(const Step& step, const Rows& rows, Index hop, Index margin,
                                Placement& placement) {
  const Index windows = std::ssize(placement.starts) / step.input.time;
  Placement output{.starts = std::vector<Index>(windows * step.output.time)};
  std::unordered_map<Index, Index> known;
  std::map<std::pair<Index, Index>, std::vector<std::uint32_t>> by_taps;
  for (Index window = 0; window < windows; ++window) {
    for (Index time = 0; time < step.output.time; ++time) {
      if (!rows[time].needed) continue;
      const Index key = (window * hop + rows[time].anchor) * step.output.time + rows[time].formula;
      const auto [entry, is_new] = known.try_emplace(key, output.size);
      output.starts[window * step.output.time + time] = entry->second;
      if (!is_new) continue;
      const Taps taps = taps_of(step, time);
      auto& offsets = by_taps[{step.varies_with_time() ? time : taps.first, taps.count}];
      offsets.push_back(output.size + margin);
      const auto inputs = placement.starts.begin() + window * step.input.time + taps.first_row;
      offsets.insert(offsets.end(), inputs, inputs + taps.count);
      output.size += step.row_size() + 2 * margin;
    }
  }
  placement = std::move(output);

  std::vector<Jobs> result;
  for (auto& [taps, offsets] : by_taps) {
    Jobs& jobs = result.emplace_back(Jobs{taps.first, taps.second, std::move(offsets)});
    if (step.kind == Step::Kind::Convolve) jobs.offsets = tiles_of(step, jobs);
  }
  return result;
}

}  // namespace

Schedule make_schedule(const std::vector<Step>& steps, Index windows, Index hop) {
  const std::vector<Rows> rows = window_rows(steps);
  Placement placement = place_strip(steps.front().input, windows, hop);
  Schedule schedule{.buffer_sizes = {placement.size}};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Index padding = i + 1 < steps.size() ? steps[i + 1].padding.width : 0;
    schedule.jobs.push_back(
        schedule_step(steps[i], rows[i + 1], hop, padding * steps[i].output.channels, placement));
    schedule.buffer_sizes.push_back(placement.size);
  }
  ensure(std::ranges::max(schedule.buffer_sizes) <= std::numeric_limits<std::uint32_t>::max(),
         "a block that 32-bit offsets can span");
  schedule.logits = std::move(placement.starts);
  return schedule;
}

}  // namespace dormouse::nn
