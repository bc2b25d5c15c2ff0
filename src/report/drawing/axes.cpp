#include "report/drawing/axes.h"

#include <cmath>

#include "core/format.h"
#include "core/matrix.h"

namespace dormouse {
namespace {

using Anchor = TextStyle::Anchor;
constexpr double kSlack = 1e-9;  ///< of a step, for rounding errors

/// Chooses the step between ticks, which is 1, 2 or 5 times a power of ten.
double step_of(const Axis& axis) {
  if (axis.step > 0) return axis.step;
  const double min_step = std::max((axis.high - axis.low) / axis.max_steps, axis.whole ? 1.0 : 0.0);
  const double power = std::pow(10, std::floor(std::log10(min_step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= min_step * (1 - kSlack)) return factor * power;
  }
  return 10 * power;
}

std::string tick_text(double value) { return fmt::format("{:g}", value); }

}  // namespace

Axis Axis::rounded() const {
  Axis axis = *this;
  // The ticks of a narrower axis would print alike.
  constexpr double kMinRelativeSpan = 1e-4;
  if (high - low <= kMinRelativeSpan * std::abs(high)) {
    const double margin = whole || high == 0 ? 1 : std::abs(high) / 10;
    axis.low -= margin;
    axis.high += margin;
  }
  const double spacing = step_of(axis);
  axis.low = spacing * std::floor(axis.low / spacing + kSlack);
  axis.high = spacing * std::ceil(axis.high / spacing - kSlack);
  axis.max_steps = static_cast<int>(std::lround((axis.high - axis.low) / spacing));
  return axis;
}

std::vector<double> Axis::ticks() const {
  const double spacing = step_of(*this);
  std::vector<double> values;
  for (Index i = std::ceil(low / spacing - kSlack); i <= high / spacing + kSlack; ++i) {
    values.push_back(i * spacing);
  }
  return values;
}

double room_left(const Axis& axis) {
  double widest = 0;
  for (const double tick : axis.ticks()) widest = std::max(widest, text_width(tick_text(tick)));
  return widest + 32;
}

void draw_x_axis(Svg& svg, const Box& box, const Axis& axis, bool grid) {
  for (const double tick : axis.ticks()) {
    const double x = x_in(box, axis, tick);
    if (grid) svg.line({{x, box.y}, {x, box.bottom()}}, kFaintInk);
    svg.line({{x, box.bottom()}, {x, box.bottom() + 4}}, kInk);
    svg.text({x, box.bottom() + 14}, tick_text(tick), {Anchor::Middle});
  }
  svg.line({{box.x, box.bottom()}, {box.right(), box.bottom()}}, kInk);
  svg.text({box.centre().x, box.bottom() + 32}, axis.label, {Anchor::Middle});
}

void draw_y_axis(Svg& svg, const Box& box, const Axis& axis, bool grid) {
  for (const double tick : axis.ticks()) {
    const double y = y_in(box, axis, tick);
    if (grid) svg.line({{box.x, y}, {box.right(), y}}, kFaintInk);
    svg.line({{box.x - 4, y}, {box.x, y}}, kInk);
    svg.text({box.x - 7, y}, tick_text(tick), {Anchor::End});
  }
  svg.line({{box.x, box.y}, {box.x, box.bottom()}}, kInk);
  svg.text({box.x - room_left(axis) + 12, box.centre().y}, axis.label,
           {.anchor = Anchor::Middle, .upright = true});
}

void draw_title(Svg& svg, Point at, const std::string& title, double width) {
  constexpr TextStyle kTitle{.size = 13, .bold = true};
  svg.text(at, shortened(title, width, kTitle), kTitle);
}

}  // namespace dormouse
