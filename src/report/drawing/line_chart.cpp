#include <algorithm>
#include <cmath>
#include <utility>

#include "report/drawing/axes.h"
#include "report/drawing/charts.h"

namespace dormouse {
namespace {

using Series = LineChart::Series;
constexpr double kLineTitleRoom = 36;
constexpr double kLineHeight = 17;
constexpr const char* kGuideInk = "#888888";

bool is_finite(const Point& point) { return std::isfinite(point.x) && std::isfinite(point.y); }

double error_at(const Series& series, std::size_t i) {
  return i < series.errors.size() && std::isfinite(series.errors[i]) ? series.errors[i] : 0;
}

Axis axis_over(const LineChart& chart, bool upright) {
  Axis axis{.label = upright ? chart.y_label : chart.x_label, .whole = chart.whole_x && !upright};
  if (const auto limits = upright ? chart.y_limits : chart.x_limits) {
    axis.low = limits->low;
    axis.high = limits->high;
    return axis;
  }
  std::vector<double> values;
  for (const Series& series : chart.series) {
    for (std::size_t i = 0; i < series.points.size(); ++i) {
      const Point& point = series.points[i];
      if (!is_finite(point)) continue;
      if (!upright || chart.diagonal) values.push_back(point.x);
      if (!upright && !chart.diagonal) continue;
      values.insert(values.end(), {point.y - error_at(series, i), point.y + error_at(series, i)});
    }
  }
  if (((upright || chart.diagonal) && chart.from_zero) || values.empty()) values.push_back(0);
  axis.low = std::ranges::min(values);
  axis.high = std::ranges::max(values);
  return axis.rounded();
}

struct LegendEntry {
  const Series* series;
  std::string text;
  Point at;  ///< from the legend's first line
};

std::vector<LegendEntry> legend_of(const LineChart& chart) {
  constexpr double kSampleRoom = 28;
  std::vector<LegendEntry> legend;
  Point next{8, 0};
  for (const Series& series : chart.series) {
    if (series.name.empty()) continue;
    const std::string text = shortened(series.name, chart.width - 2 * kSampleRoom);
    const double width = kSampleRoom + text_width(text);
    if (next.x + width > chart.width) next = {8, next.y + kLineHeight};
    legend.push_back({&series, text, next});
    next.x += width;
  }
  return legend;
}

/// Returns the part of a line segment that lies within the box, which may be empty.
std::vector<Point> clipped(Point from, Point to, const Box& box) {
  double enter = 0;
  double leave = 1;
  const auto cut = [&](double start, double end, double low, double high) {
    if (start == end) {
      if (start < low - 0.5 || start > high + 0.5) leave = -1;
      return;
    }
    const double a = (low - start) / (end - start);
    const double b = (high - start) / (end - start);
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
  };
  cut(from.x, to.x, box.x, box.right());
  cut(from.y, to.y, box.y, box.bottom());
  if (enter > leave) return {};
  const auto at = [&](double t) {
    return Point{std::lerp(from.x, to.x, t), std::lerp(from.y, to.y, t)};
  };
  return {at(enter), at(leave)};
}

void draw_series(Svg& svg, const Box& box, const Axis& x, const Axis& y, const Series& series) {
  // The dots of a longer series would hide its line.
  constexpr std::size_t kMaxDots = 25;
  const bool dotted = series.dot_radius > 0 || (series.points.size() <= kMaxDots && !series.dashed);
  std::vector<Point> stroke;
  Point last{NAN, NAN};  // It is not finite at the start, and after a gap.
  const auto end_stroke = [&] {
    if (stroke.size() > 1 && series.dot_radius == 0)
      svg.line(stroke, series.colour, 1.8, series.dashed);
    stroke.clear();
  };
  for (std::size_t i = 0; i < series.points.size(); ++i) {
    const Point& value = series.points[i];
    if (!is_finite(value)) {
      end_stroke();
      last = value;
      continue;
    }
    const Point place{x_in(box, x, value.x), y_in(box, y, value.y)};
    const auto step = clipped(is_finite(last) ? last : place, place, box);
    last = place;
    if (step.empty()) end_stroke();
    if (!step.empty())
      stroke.insert(stroke.end(), step.begin() + (stroke.empty() ? 0 : 1), step.end());
    if (clipped(place, place, box).empty()) continue;
    if (dotted) svg.dot(place, series.dot_radius > 0 ? series.dot_radius : 2.3, series.colour);
    if (const double error = error_at(series, i); error > 0) {
      svg.line(clipped({place.x, y_in(box, y, value.y - error)},
                       {place.x, y_in(box, y, value.y + error)}, box),
               series.colour);
    }
  }
  end_stroke();
}

TextTable data_of(const LineChart& chart) {
  TextTable table = {{"Series", chart.x_label, chart.y_label, "Error bar"}};
  for (const Series& series : chart.series) {
    for (std::size_t i = 0; i < series.points.size(); ++i) {
      table.push_back({series.name, data_text(series.points[i].x), data_text(series.points[i].y),
                       i < series.errors.size() ? data_text(series.errors[i]) : ""});
    }
  }
  return table;
}

}  // namespace

Svg draw(const LineChart& chart) {
  const Axis x = axis_over(chart, false);
  const Axis y = axis_over(chart, true);
  const Box box{room_left(y), kLineTitleRoom, chart.width - room_left(y) - 18, chart.plot_height};
  const auto legend = legend_of(chart);
  const double legend_y = box.bottom() + kRoomBelow + 10;
  Svg svg(chart.width, legend.empty() ? legend_y - 8 : legend_y + 10 + legend.back().at.y);
  svg.data = data_of(chart);
  draw_title(svg, {8, 14}, chart.title, chart.width - 16);
  draw_y_axis(svg, box, y, true);
  draw_x_axis(svg, box, x, false);
  if (chart.marked_x && std::isfinite(*chart.marked_x)) {
    const double at = x_in(box, x, *chart.marked_x);
    svg.line({{at, box.y}, {at, box.bottom()}}, kGuideInk, 1, true);
  }
  if (chart.diagonal) svg.line({{box.x, box.bottom()}, {box.right(), box.y}}, kGuideInk, 1, true);
  for (const Series& series : chart.series) draw_series(svg, box, x, y, series);
  for (const auto& [series, text, at] : legend) {
    const double level = legend_y + at.y;
    if (series->dot_radius > 0) {
      svg.dot({at.x + 12, level}, std::max(3.5, series->dot_radius), series->colour);
    } else {
      svg.line({{at.x, level}, {at.x + 18, level}}, series->colour, 2.5, series->dashed);
    }
    svg.text({at.x + 22, level}, text);
  }
  return svg;
}

}  // namespace dormouse
