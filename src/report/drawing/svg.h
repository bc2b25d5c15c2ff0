#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

/// Escapes text for HTML or SVG, to stand between tags or in a quoted attribute.
std::string escaped(std::string_view text);

/// Rows of cells. The first row is the header.
using TextTable = std::vector<std::vector<std::string>>;

/// A position in pixels from the top left.
struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  double right() const { return x + width; }
  double bottom() const { return y + height; }
  Point centre() const { return {x + width / 2, y + height / 2}; }
};

inline constexpr const char* kInk = "#222222";
inline constexpr const char* kFaintInk = "#e2e2e2";

struct TextStyle {
  enum class Anchor { Start, Middle, End };
  Anchor anchor = Anchor::Start;
  double size = 12;
  bool bold = false;
  bool upright = false;  ///< reads from bottom to top
  const char* colour = kInk;
};

/// Estimates a width in pixels. It errs on the wide side, as the reader's font is unknown.
double text_width(std::string_view text, const TextStyle& style = {});
double widest_text(const std::vector<std::string>& texts);
/// Puts an ellipsis in place of the middle of a text that is wider than `width` pixels.
std::string shortened(const std::string& text, double width, const TextStyle& style = {});

/// A drawing on white, which stands as a file and inside a page alike.
class Svg {
 public:
  Svg(double width, double height) : width_(width), height_(height) {}

  void rectangle(const Box& box, const std::string& fill);
  void line(const std::vector<Point>& points, const std::string& colour, double width = 1,
            bool dashed = false);
  /// Fills a polygon faintly, so that what lies beneath it shows.
  void area(const std::vector<Point>& points, const std::string& fill, double opacity);
  void dot(Point centre, double radius, const std::string& fill);
  /// Draws text whose letters have their middle at the height of `at`.
  void text(Point at, std::string_view text, const TextStyle& style = {});
  /// Draws an image, stretched to fill the box.
  void image(const Box& box, const std::string& data_url);

  /// Returns the SVG element, with `footnote` in small print below the drawing.
  std::string markup(const std::string& title, const std::string& footnote) const;

  TextTable data;  ///< the values that are drawn

 private:
  double width_;
  double height_;
  std::string body_;
};

}  // namespace dormouse
