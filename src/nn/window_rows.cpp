#include "nn/window_rows.h"

#include <algorithm>
#include <map>
#include <set>

namespace dormouse::nn {
namespace {

Rows output_rows(const Step& step, const Rows& inputs) {
  std::map<std::vector<Index>, Index> formulas;
  std::vector<Index> formula;
  Rows rows(step.output.time);
  for (Index time = 0; time < step.output.time; ++time) {
    const Taps taps = taps_of(step, time);
    const Index anchor = inputs[taps.first_row].anchor;
    formula.assign(1, step.varies_with_time() ? time : taps.first);
    for (Index tap = 0; tap < taps.count; ++tap) {
      const Row& input = inputs[taps.row(tap)];
      formula.insert(formula.end(), {input.formula, input.anchor - anchor});
    }
    rows[time] = {formulas.try_emplace(formula, std::ssize(formulas)).first->second, anchor};
  }
  return rows;
}

}  // namespace

Taps taps_of(const Step& step, Index time) {
  const Index size = step.kernel.time;
  if (step.method == Step::Method::EachTap) return {time % size, 1, time / size};
  const bool sums = step.kind == Step::Kind::SumTaps;
  const Index start = time * step.stride.time - step.padding.time;
  const Index begin = std::max<Index>(start, 0);
  const Index end = std::min(start + size, sums ? step.input.time / size : step.input.time);
  if (begin >= end) return {};
  if (sums) return {begin - start, end - begin, begin * size + begin - start, size + 1};
  return {begin - start, end - begin, begin};
}

std::vector<Rows> window_rows(const std::vector<Step>& steps) {
  std::vector<Rows> rows(1);
  for (Index time = 0; time < steps.front().input.time; ++time) rows[0].push_back({.anchor = time});
  for (const Step& step : steps) rows.push_back(output_rows(step, rows.back()));

  rows.back().front().needed = true;
  for (Index i = std::ssize(steps) - 1; i >= 0; --i) {
    for (Index time = 0; time < steps[i].output.time; ++time) {
      if (!rows[i + 1][time].needed) continue;
      const Taps taps = taps_of(steps[i], time);
      for (Index tap = 0; tap < taps.count; ++tap) rows[i][taps.row(tap)].needed = true;
    }
  }
  return rows;
}

std::vector<double> tap_sharing(const std::vector<Step>& steps) {
  const std::vector<Rows> rows = window_rows(steps);
  std::vector<double> sharing;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    std::set<Index> formulas;
    std::set<std::pair<Index, Index>> distinct;  // Each is an input's formula and a tap.
    double products = 0;
    for (Index time = 0; time < steps[i].output.time; ++time) {
      const Row& row = rows[i + 1][time];
      if (!row.needed || !formulas.insert(row.formula).second) continue;
      const Taps taps = taps_of(steps[i], time);
      for (Index tap = 0; tap < taps.count; ++tap, ++products)
        distinct.emplace(rows[i][taps.row(tap)].formula, taps.first + tap);
    }
    sharing.push_back(distinct.empty() ? 1 : products / distinct.size());
  }
  return sharing;
}

}  // namespace dormouse::nn
