#include "report/drawing/png.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace dormouse {
namespace {

std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

const Bytef* bytes_of(const std::string& text) {
  return reinterpret_cast<const Bytef*>(text.data());
}

std::string chunk(const std::string& type, const std::string& data) {
  const std::string named = type + data;
  return big_endian(data.size()) + named + big_endian(crc32(0, bytes_of(named), named.size()));
}

std::string deflated(const std::string& data) {
  uLongf size = compressBound(data.size());
  std::string packed(size, '\0');
  ensure(
      compress(reinterpret_cast<Bytef*>(packed.data()), &size, bytes_of(data), data.size()) == Z_OK,
      "room to compress an image");
  packed.resize(size);
  return packed;
}

}  // namespace

std::string encode_png(const Matrix& levels, Rgb (*colour_of)(double)) {
  constexpr int kTop = 63;  // more shades would show no more, and compress worse
  std::string palette;
  for (int shade = 0; shade <= kTop; ++shade) {
    const Rgb colour = colour_of(static_cast<double>(shade) / kTop);
    palette.append(colour.begin(), colour.end());
  }
  std::string pixels;
  for (Index row = 0; row < levels.rows; ++row) {
    pixels += '\0';  // no filter
    for (const float level : levels.row(row)) {
      pixels += static_cast<char>(std::lround(std::clamp(level, 0.0F, 1.0F) * kTop));
    }
  }
  const std::string eight_bit_palette = {8, 3, 0, 0, 0};
  return "\x89PNG\r\n\x1a\n" +
         chunk("IHDR", big_endian(levels.columns) + big_endian(levels.rows) + eight_bit_palette) +
         chunk("PLTE", palette) + chunk("IDAT", deflated(pixels)) + chunk("IEND", "");
}

std::string png_url(const std::string& png) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string url = "data:image/png;base64,";
  for (std::size_t first = 0; first < png.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, png.size() - first);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < 3; ++i)
      group = group << 8 | (i < count ? bytes_of(png)[first + i] : 0);
    for (std::size_t i = 0; i < 4; ++i)
      url += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return url;
}

}  // namespace dormouse
