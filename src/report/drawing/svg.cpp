#include "report/drawing/svg.h"

#include <algorithm>
#include <array>

#include "core/format.h"

namespace dormouse {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Estimates a letter's width, in units of the font's size.
double letter_width(char letter) {
  const auto among = [&](std::string_view set) { return set.find(letter) != set.npos; };
  if (continues_character(letter)) return 0;
  if (static_cast<unsigned char>(letter) >= 0x80 || among("MWmw@%")) return 1;
  if (among(" .,:;'|!ijlftrI()[]-")) return 0.4;
  return (letter >= 'A' && letter <= 'Z') || among("=<>+&#") ? 0.8 : 0.64;
}

std::string place(const Box& box) {
  return fmt::format(R"(x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}")", box.x, box.y,
                     box.width, box.height);
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      safe += fmt::format("&#{};", static_cast<int>(c));
    } else {
      safe += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;  // XML has no control characters
    }
  }
  return safe;
}

double text_width(std::string_view text, const TextStyle& style) {
  double width = 0;
  for (const char letter : text) width += letter_width(letter);
  return width * style.size * (style.bold ? 1.12 : 1);
}

double widest_text(const std::vector<std::string>& texts) {
  double widest = 0;
  for (const std::string& text : texts) widest = std::max(widest, text_width(text));
  return widest;
}

std::string shortened(const std::string& text, double width, const TextStyle& style) {
  if (text_width(text, style) <= width + 1e-6) return text;
  for (auto kept = std::min<std::size_t>(text.size() / 2, width); kept > 0; --kept) {
    std::size_t head = kept;
    std::size_t tail = text.size() - kept;
    while (head > 0 && continues_character(text[head])) --head;
    while (tail < text.size() && continues_character(text[tail])) ++tail;
    std::string candidate = text.substr(0, head) + "…" + text.substr(tail);
    if (text_width(candidate, style) <= width) return candidate;
  }
  return "…";
}

void Svg::rectangle(const Box& box, const std::string& fill) {
  body_ += fmt::format("<rect {} fill=\"{}\"/>\n", place(box), fill);
}

void Svg::line(const std::vector<Point>& points, const std::string& colour, double width,
               bool dashed) {
  body_ += "<polyline points=\"";
  for (const Point& point : points) body_ += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  body_ += fmt::format("\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n", colour, width,
                       dashed ? " stroke-dasharray=\"4 3\"" : "");
}

void Svg::area(const std::vector<Point>& points, const std::string& fill, double opacity) {
  body_ += "<polygon points=\"";
  for (const Point& point : points) body_ += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  body_ += fmt::format("\" fill=\"{}\" fill-opacity=\"{}\"/>\n", fill, opacity);
}

void Svg::dot(Point centre, double radius, const std::string& fill) {
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"/>\n", centre.x,
                       centre.y, radius, fill);
}

void Svg::text(Point at, std::string_view text, const TextStyle& style) {
  constexpr std::array kAnchors = {"start", "middle", "end"};
  body_ += fmt::format(
      "<text transform=\"translate({:.1f} {:.1f}){}\" dy=\"0.35em\" text-anchor=\"{}\" "
      "font-size=\"{}\" fill=\"{}\"{}>{}</text>\n",
      at.x, at.y, style.upright ? " rotate(-90)" : "", kAnchors.at(static_cast<int>(style.anchor)),
      style.size, style.colour, style.bold ? " font-weight=\"bold\"" : "", escaped(text));
}

void Svg::image(const Box& box, const std::string& data_url) {
  body_ += fmt::format("<image {} preserveAspectRatio=\"none\" xlink:href=\"{}\"/>\n", place(box),
                       data_url);
}

std::string Svg::markup(const std::string& title, const std::string& footnote) const {
  constexpr TextStyle kSmall{.anchor = TextStyle::Anchor::End, .size = 10, .colour = "#666666"};
  Svg whole = *this;
  whole.height_ += 16;
  whole.text({width_ - 6, height_ + 6}, shortened(footnote, width_ - 12, kSmall), kSmall);
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
      "width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 0 {0:.0f} {1:.0f}\" role=\"img\" "
      "font-family=\"Helvetica, Arial, sans-serif\">\n<title>{2}</title>\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{3}</svg>\n",
      width_, whole.height_, escaped(title), whole.body_);
}

}  // namespace dormouse
