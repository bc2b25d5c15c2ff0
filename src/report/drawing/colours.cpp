#include "report/drawing/colours.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "core/random.h"

namespace dormouse {
namespace {

Rgb along(const std::vector<Rgb>& stops, double level) {
  const double position = std::clamp(level, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(position), stops.size() - 2);
  Rgb colour;
  for (std::size_t c = 0; c < colour.size(); ++c) {
    colour[c] = std::lround(std::lerp(stops[below][c], stops[below + 1][c], position - below));
  }
  return colour;
}

}  // namespace

std::string colour_text(Rgb colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
}

std::string stage_colour(Stage stage) {
  // The built-in stages take Okabe and Ito's colours.
  constexpr std::array kBuiltIn = {"#e69f00", "#0072b2", "#009e73", "#cc79a7", "#d55e00"};
  constexpr std::array kOthers = {"#56b4e9", "#882255", "#999933", "#332288"};
  const int position = class_of(stage, {kWake, kNrem, kRem, kPreRem, kArtifact});
  if (position != kNoClass) return kBuiltIn.at(position);
  return kOthers.at(Random(0).stream(stage.name()).below(kOthers.size()));
}

std::string model_colour(std::size_t position) {
  // From Paul Tol's muted scheme.
  constexpr std::array kColours = {"#332288", "#cc6677", "#44aa99", "#999933",
                                   "#aa4499", "#88ccee", "#882255", "#777777"};
  return kColours.at(position % kColours.size());
}

std::string paler(const std::string& colour) {
  Rgb own{};
  for (std::size_t c = 0; c < own.size(); ++c)
    own[c] = std::stoi(colour.substr(1 + 2 * c, 2), nullptr, 16);
  return colour_text(along({own, {255, 255, 255}}, 0.55));
}

Rgb share_colour(double level) {
  return along({{246, 248, 251}, {140, 165, 200}, {32, 56, 100}}, level);
}

Rgb power_colour(double level) {
  return along({{6, 6, 24}, {72, 20, 110}, {176, 54, 110}, {248, 140, 70}, {252, 250, 190}}, level);
}

}  // namespace dormouse
