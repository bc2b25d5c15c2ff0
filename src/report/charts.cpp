#include "report/charts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/matrix.h"
#include "report/axes.h"
#include "report/colours.h"

namespace dormouse {
namespace {

using Anchor = TextStyle::Anchor;
constexpr double kPanelWidth = 340;  ///< three fit across the page
constexpr double kTitleRoom = 32;
constexpr double kLineHeight = 17;

bool is_finite(const Point& point) { return std::isfinite(point.x) && std::isfinite(point.y); }

Axis axis_over(const LineChart& chart, double Point::* coordinate, Axis axis, bool from_zero) {
  std::vector<double> values;
  for (const LineChart::Series& series : chart.series) {
    for (const Point& point : series.points) {
      if (is_finite(point)) values.push_back(point.*coordinate);
    }
  }
  if (from_zero || values.empty()) values.push_back(0);
  axis.low = std::ranges::min(values);
  axis.high = std::ranges::max(values);
  return axis.rounded();
}

struct LegendEntry {
  const LineChart::Series* series;
  std::string text;
  Point at;  ///< from the legend's first line
};

std::vector<LegendEntry> legend_of(const LineChart& chart) {
  constexpr double kSampleRoom = 28;
  std::vector<LegendEntry> legend;
  Point next{8, 0};
  for (const LineChart::Series& series : chart.series) {
    if (series.name.empty()) continue;
    const std::string text = shortened(series.name, kPanelWidth - 2 * kSampleRoom);
    const double width = kSampleRoom + text_width(text);
    if (next.x + width > kPanelWidth) next = {8, next.y + kLineHeight};
    legend.push_back({&series, text, next});
    next.x += width;
  }
  return legend;
}

}  // namespace

Svg draw(const LineChart& chart) {
  constexpr std::size_t kMostDots = 25;
  const Axis x =
      axis_over(chart, &Point::x, {.label = chart.x_label, .whole = chart.whole_x}, false);
  const Axis y = axis_over(chart, &Point::y, {.label = chart.y_label}, chart.from_zero);
  const Box box{room_left(y), kTitleRoom + 4, kPanelWidth - room_left(y) - 16, 160};
  const auto legend = legend_of(chart);
  const double legend_y = box.bottom() + kRoomBelow + 10;
  Svg svg(kPanelWidth, legend_y + 10 + (legend.empty() ? 0 : legend.back().at.y));
  draw_title(svg, {8, 14}, chart.title, kPanelWidth - 16);
  draw_y_axis(svg, box, y, true);
  draw_x_axis(svg, box, x, false);
  if (chart.marked_x) {
    const double at = x_in(box, x, *chart.marked_x);
    svg.line({{at, box.y}, {at, box.bottom()}}, "#888888", 1, true);
  }
  for (const LineChart::Series& series : chart.series) {
    std::vector<Point> stroke;
    for (const Point& point : series.points) {
      if (!is_finite(point)) {
        svg.line(std::exchange(stroke, {}), series.colour, 1.8, series.dashed);
        continue;
      }
      stroke.push_back({x_in(box, x, point.x), y_in(box, y, point.y)});
      if (series.points.size() <= kMostDots) svg.dot(stroke.back(), 2.3, series.colour);
    }
    svg.line(stroke, series.colour, 1.8, series.dashed);
  }
  for (const auto& [series, text, at] : legend) {
    const double level = legend_y + at.y;
    svg.line({{at.x, level}, {at.x + 18, level}}, series->colour, 2.5, series->dashed);
    svg.text({at.x + 22, level}, text);
  }
  return svg;
}

Svg draw(const BarChart& chart) {
  constexpr double kRow = 26;
  constexpr double kLongestName = 420;
  Axis axis{.label = chart.value_label, .high = 0};
  double name_room = 0;
  double text_room = 0;
  for (const BarChart::Bar& bar : chart.bars) {
    name_room = std::clamp(text_width(bar.name), name_room, kLongestName);
    text_room = std::max(text_room, text_width(bar.text));
    // std::max keeps its first argument against a NaN.
    axis.high = std::max(axis.high, bar.value);
    for (const double dot : bar.dots) axis.high = std::max(axis.high, dot);
  }
  if (axis.high == 0) axis.high = 1;
  axis = axis.rounded();
  const Box box{name_room + 18, kTitleRoom, 340, kRow * static_cast<double>(chart.bars.size())};
  const double width = box.right() + text_room + 24;
  Svg svg(width, box.bottom() + kRoomBelow);
  draw_title(svg, {8, 14}, chart.title, width - 16);
  draw_x_axis(svg, box, axis, true);
  double y = box.y + kRow / 2;
  for (const BarChart::Bar& bar : chart.bars) {
    svg.text({box.x - 8, y}, shortened(bar.name, name_room), {Anchor::End});
    if (std::isfinite(bar.value)) {
      svg.rectangle({box.x, y - 9, box.width * axis.fraction(bar.value), 18}, "#a9bbd6");
    }
    for (const double dot : bar.dots) {
      if (std::isfinite(dot)) svg.dot({x_in(box, axis, dot), y}, 2.5, kInk);
    }
    svg.text({box.right() + 12, y}, bar.text);
    y += kRow;
  }
  return svg;
}

Svg draw(const HeatMap& map) {
  constexpr double kCellHeight = 34;
  const Index count = std::ssize(map.names);
  const double name_room = widest_text(map.names);
  const double left = name_room + 36;
  double cell_width = (kPanelWidth - left - 16) / count;
  for (const auto& cell : map.cells) cell_width = std::max(cell_width, text_width(cell.text) + 6);
  const bool upright = name_room > cell_width;
  const Box box{left, kTitleRoom, cell_width * count, kCellHeight * count};
  const double label_y = box.bottom() + (upright ? name_room + 18 : 32);

  Svg svg(box.right() + 16, label_y + 10);
  draw_title(svg, {8, 14}, map.title, box.right());
  svg.text({12, box.centre().y}, map.row_label, {.anchor = Anchor::Middle, .upright = true});
  svg.text({box.centre().x, label_y}, map.column_label, {Anchor::Middle});
  for (Index i = 0; i < count; ++i) {
    svg.text({box.x - 7, box.y + (i + 0.5) * kCellHeight}, map.names[i], {Anchor::End});
    svg.text({box.x + (i + 0.5) * cell_width, box.bottom() + (upright ? 6 : 12)}, map.names[i],
             {.anchor = upright ? Anchor::End : Anchor::Middle, .upright = upright});
    for (Index column = 0; column < count; ++column) {
      const HeatMap::Cell& cell = map.cells.at(i * count + column);
      const double level = std::isfinite(cell.level) ? cell.level : 0;
      const Box place{box.x + column * cell_width, box.y + i * kCellHeight, cell_width - 1,
                      kCellHeight - 1};
      svg.rectangle(place, colour_text(share_colour(level)));
      svg.text(place.centre(), cell.text,
               {.anchor = Anchor::Middle, .colour = level > 0.65 ? "white" : kInk});
    }
  }
  return svg;
}

}  // namespace dormouse
