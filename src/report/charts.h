#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/svg.h"

// Whole figures. Each sizes itself to its labels, and leaves out values that are not finite.
namespace dormouse {

struct LineChart {
  struct Series {
    std::string name;  ///< empty: not in the legend
    std::string colour;
    std::vector<Point> points;
    bool dashed = false;
  };
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  bool whole_x = false;
  bool from_zero = false;
  std::optional<double> marked_x;  ///< gets a dashed upright line
};

/// Level bars from zero.
struct BarChart {
  struct Bar {
    std::string name;
    double value = 0;
    std::string text;          ///< the value in words
    std::vector<double> dots;  ///< the single values behind it
  };
  std::string title;
  std::string value_label;
  std::vector<Bar> bars;
};

/// A square table of shaded cells.
struct HeatMap {
  struct Cell {
    double level = 0;  ///< of the shade, from 0 to 1
    std::string text;
  };
  std::string title;
  std::string row_label;
  std::string column_label;
  std::vector<std::string> names;  ///< of the rows and of the columns
  std::vector<Cell> cells;         ///< row by row
};

Svg draw(const LineChart& chart);
Svg draw(const BarChart& chart);
Svg draw(const HeatMap& map);

}  // namespace dormouse
