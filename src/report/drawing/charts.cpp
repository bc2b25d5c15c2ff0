#include "report/drawing/charts.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "core/matrix.h"
#include "report/drawing/axes.h"
#include "report/drawing/colours.h"

namespace dormouse {
namespace {

using Anchor = TextStyle::Anchor;
constexpr double kPanelWidth = 340;
constexpr double kTitleRoom = 32;

}  // namespace

std::string data_text(double value) {
  return std::isfinite(value) ? fmt::format("{:.7g}", value) : "";
}

Svg draw(const BarChart& chart) {
  constexpr double kRow = 26;
  constexpr double kMaxNameWidth = 420;
  Axis axis{.label = chart.value_label, .high = 0};
  double name_room = 0;
  double text_room = 0;
  for (const BarChart::Bar& bar : chart.bars) {
    name_room = std::clamp(text_width(bar.name), name_room, kMaxNameWidth);
    text_room = std::max(text_room, text_width(bar.text));
    // std::max keeps its first argument against a NaN.
    axis.high = std::max(axis.high, bar.value);
    for (const double dot : bar.dots) axis.high = std::max(axis.high, dot);
    if (bar.interval) axis.high = std::max(axis.high, bar.interval->high);
  }
  if (axis.high == 0) axis.high = 1;
  axis = axis.rounded();
  const Box box{name_room + 18, kTitleRoom, chart.plot_width,
                kRow * static_cast<double>(chart.bars.size())};
  const double width = box.right() + text_room + 24;
  Svg svg(width, box.bottom() + kRoomBelow);
  draw_title(svg, {8, 14}, chart.title, width - 16);
  draw_x_axis(svg, box, axis, true);
  double y = box.y + kRow / 2;
  svg.data = {{"Name", "Kind", chart.value_label}};
  for (const BarChart::Bar& bar : chart.bars) {
    svg.data.push_back({bar.name, "bar", data_text(bar.value)});
    svg.text({box.x - 8, y}, shortened(bar.name, name_room), {Anchor::End});
    if (std::isfinite(bar.value)) {
      svg.rectangle({box.x, y - 9, box.width * axis.fraction(bar.value), 18}, "#a9bbd6");
    }
    if (bar.part && std::isfinite(*bar.part)) {
      svg.rectangle({box.x, y - 9, box.width * axis.fraction(*bar.part), 18}, "#6683b3");
      svg.data.push_back({bar.name, "part", data_text(*bar.part)});
    }
    for (const double dot : bar.dots) {
      if (std::isfinite(dot)) svg.dot({x_in(box, axis, dot), y}, 2.5, kInk);
      svg.data.push_back({bar.name, "dot", data_text(dot)});
    }
    const auto draw_interval = [&](const std::optional<LineChart::Limits>& interval,
                                   const std::string& kind) {
      if (!interval || !std::isfinite(interval->low + interval->high)) return;
      const double low = x_in(box, axis, std::max(0.0, interval->low));
      const double high = x_in(box, axis, interval->high);
      svg.line({{low, y - 4}, {low, y + 4}, {low, y}, {high, y}, {high, y - 4}, {high, y + 4}},
               kInk);
      svg.data.push_back({bar.name, kind + "low", data_text(interval->low)});
      svg.data.push_back({bar.name, kind + "high", data_text(interval->high)});
    };
    draw_interval(bar.interval, "");
    draw_interval(bar.part_interval, "part ");
    svg.text({box.right() + 12, y}, bar.text);
    y += kRow;
  }
  return svg;
}

Svg draw(const HeatMap& map) {
  // Text on a cell that is darker than this shade is white, so that it can be read.
  constexpr double kDarkCellLevel = 0.65;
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
  svg.data = {{map.row_label, map.column_label, map.title}};
  draw_title(svg, {8, 14}, map.title, box.right());
  svg.text({12, box.centre().y}, map.row_label, {.anchor = Anchor::Middle, .upright = true});
  svg.text({box.centre().x, label_y}, map.column_label, {Anchor::Middle});
  for (Index i = 0; i < count; ++i) {
    svg.text({box.x - 7, box.y + (i + 0.5) * kCellHeight}, map.names[i], {Anchor::End});
    svg.text({box.x + (i + 0.5) * cell_width, box.bottom() + (upright ? 6 : 12)}, map.names[i],
             {.anchor = upright ? Anchor::End : Anchor::Middle, .upright = upright});
    for (Index column = 0; column < count; ++column) {
      const HeatMap::Cell& cell = map.cells.at(i * count + column);
      svg.data.push_back({map.names[i], map.names[column], data_text(cell.value)});
      const double level = std::isfinite(cell.level) ? cell.level : 0;
      const Box place{box.x + column * cell_width, box.y + i * kCellHeight, cell_width - 1,
                      kCellHeight - 1};
      svg.rectangle(place, colour_text(share_colour(level)));
      svg.text(place.centre(), cell.text,
               {.anchor = Anchor::Middle, .colour = level > kDarkCellLevel ? "white" : kInk});
    }
  }
  return svg;
}

}  // namespace dormouse
