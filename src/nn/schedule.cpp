#include "nn/schedule.h"

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>
#include <unordered_map>

#include "core/error.h"
#include "nn/window_rows.h"

namespace dormouse::nn {
namespace {

/// A row of a buffer that is computed once for all the windows that have it.
struct SharedRow {
  Index window = 0;  ///< the first of them
  Index time = 0;    ///< in that window
  Index made = 0;    ///< These two are numbers of batches.
  Index last_read = 0;
  Index start = 0;  ///< in floats, with its padding
};

struct Level {
  std::vector<SharedRow> rows;  ///< in the order in which they are made
  std::vector<Index> row_at;    ///< windows x time

  SharedRow& at(const Step& reader, Index window, Index time) {
    return rows[row_at[window * reader.input.time + time]];
  }
};

Level strip_level(Shape input, Index windows, Index hop) {
  Level strip;
  for (Index row = 0; row < (windows - 1) * hop + input.time; ++row)
    strip.rows.push_back({.start = row * input.width * input.channels});
  for (Index window = 0; window < windows; ++window) {
    for (Index time = 0; time < input.time; ++time) strip.row_at.push_back(window * hop + time);
  }
  return strip;
}

/// Finds the distinct rows of a step's output, and notes in `input` when they read its rows.
template <typename BatchOf>
Level output_level(const Step& step, const Rows& rows, Index hop, BatchOf batch_of, Level& input) {
  const Index windows = std::ssize(input.row_at) / step.input.time;
  Level output{.row_at = std::vector<Index>(windows * step.output.time)};
  std::unordered_map<Index, Index> known;
  for (Index window = 0; window < windows; ++window) {
    for (Index time = 0; time < step.output.time; ++time) {
      if (!rows[time].needed) continue;
      const Index key = (window * hop + rows[time].anchor) * step.output.time + rows[time].formula;
      const auto [entry, is_new] = known.try_emplace(key, std::ssize(output.rows));
      output.row_at[window * step.output.time + time] = entry->second;
      if (!is_new) continue;
      output.rows.push_back({window, time, batch_of(window), batch_of(window)});
      const Taps taps = taps_of(step, time);
      for (Index tap = 0; tap < taps.count; ++tap)
        input.at(step, window, taps.row(tap)).last_read = batch_of(window);
    }
  }
  return output;
}

/// Gives each row a place of `row_size` floats, and returns the size of their buffer.
Index place_rows(std::vector<SharedRow>& rows, Index row_size) {
  std::multimap<Index, Index> taken;  // Each is a place's last batch, and its start.
  for (SharedRow& row : rows) {
    const bool is_free = !taken.empty() && taken.begin()->first < row.made;
    row.start = is_free ? taken.extract(taken.begin()).mapped() : std::ssize(taken) * row_size;
    taken.emplace(row.last_read, row.start);
  }
  return std::ssize(taken) * row_size;
}

/// Lists where along a row each place of a convolution's tiles lies, before pooling. Where a row
/// does not divide evenly, its last tile or Winograd group overlaps the one before.
std::vector<Index> positions_of(const Step& step, bool slides) {
  const bool is_winograd = step.method == Step::Method::Winograd;
  const Index group = is_winograd ? kSpreadOutputs : slides ? kTilePlaces : 1;
  std::vector<Index> positions;
  for (Index first = 0; first < step.places(); first += group) {
    for (Index i = 0; i < (is_winograd ? 1 : group); ++i)
      positions.push_back(std::min(first, step.places() - group) + i);
  }
  return positions;
}

/// Turns a job for each row into tiles. The last tile is filled by repeating its last place, or
/// its last pair.
void make_tiles(const Step& step, Jobs& jobs) {
  const bool is_winograd = step.method == Step::Method::Winograd;
  jobs.slides = step.kernel.width == 3 && step.stride.width == 1 &&
                step.output.channels <= kPanelFilters && step.places() >= 4 * kTilePlaces;
  const std::vector<Index> positions = positions_of(step, jobs.slides);
  const Index fields = 1 + jobs.taps;
  const Index pooled = step.pairs ? 2 : 1;
  const Index repeated = is_winograd ? 1 : pooled;
  const Index width = std::ssize(positions);
  const Index places = std::ssize(jobs.offsets) / fields * width;
  const Index padded = (places + kTilePlaces - 1) / kTilePlaces * kTilePlaces;
  std::vector<std::uint32_t> tiles(padded * fields);
  for (Index i = 0; i < padded; ++i) {
    const Index place = i < places ? i : places - repeated + i % repeated;
    const Index x = positions[place % width];
    const Index read = is_winograd ? place % width * kSpreadValues : x * step.stride.width;
    const std::uint32_t* row = &jobs.offsets[place / width * fields];
    std::uint32_t* tile = &tiles[(i - i % kTilePlaces) * fields + i % kTilePlaces];
    tile[0] = row[0] + x / pooled * step.output.channels;
    for (Index field = 1; field < fields; ++field)
      tile[field * kTilePlaces] = row[field] + read * step.input.channels;
  }
  jobs.offsets = std::move(tiles);
}

}  // namespace

Schedule make_schedule(const std::vector<Step>& steps, Index windows, Index hop, Index batch) {
  const std::vector<Rows> rows = window_rows(steps);
  const Shape input = steps.front().input;
  std::vector<Level> levels{strip_level(input, windows, hop)};
  Index gathered = 1;  // From the first dense layer on, so many windows wait to fill a tile.
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].output.time * steps[i].output.width == 1) gathered = kTilePlaces;
    const auto batch_of = [&](Index window) {
      return std::min(windows - 1, window / gathered * gathered + gathered - 1) / batch;
    };
    levels.push_back(output_level(steps[i], rows[i + 1], hop, batch_of, levels.back()));
  }
  for (SharedRow& row : levels.back().rows) row.last_read = windows;

  Schedule schedule{.buffer_sizes = {std::ssize(levels[0].rows) * input.width * input.channels}};
  // Each key is a batch, a step, the first tap and the number of taps.
  std::map<std::tuple<Index, std::size_t, Index, Index>, std::vector<std::uint32_t>> work;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    const Index margin =
        i + 1 < steps.size() ? steps[i + 1].padding.width * step.output.channels : 0;
    schedule.buffer_sizes.push_back(place_rows(levels[i + 1].rows, step.row_size() + 2 * margin));
    for (const SharedRow& row : levels[i + 1].rows) {
      const Taps taps = taps_of(step, row.time);
      auto& offsets =
          work[{row.made, i, step.varies_with_time() ? row.time : taps.first, taps.count}];
      offsets.push_back(row.start + margin);
      for (Index tap = 0; tap < taps.count; ++tap)
        offsets.push_back(levels[i].at(step, row.window, taps.row(tap)).start);
    }
  }
  ensure(std::ranges::max(schedule.buffer_sizes) <= std::numeric_limits<std::uint32_t>::max(),
         "a block that 32-bit offsets can span");
  for (auto& [key, offsets] : work) {
    const auto [made, step, first_tap, taps] = key;
    Turn& turn = schedule.turns.emplace_back(Turn{step, {first_tap, taps, std::move(offsets)}});
    if (steps[step].kind == Step::Kind::Convolve) make_tiles(steps[step], turn.jobs);
  }
  for (const Index row : levels.back().row_at)
    schedule.logits.push_back(levels.back().rows[row].start);
  return schedule;
}

}  // namespace dormouse::nn
