#include "report/drawing/hypnogram_plot.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "core/hypnogram.h"
#include "core/order_statistics.h"
#include "report/drawing/axes.h"
#include "report/drawing/colours.h"
#include "report/drawing/png.h"

namespace dormouse {
namespace {

using Anchor = TextStyle::Anchor;
constexpr double kWidth = 1040;
constexpr double kRightRoom = 84;
constexpr double kTrackTitleRoom = 28;
constexpr double kRow = 15;
constexpr double kSpectrogramHeight = 150;
constexpr const char* kDisagreement = "Differs";

Stages rows_of(const HypnogramPlot& plot) {
  Stages all;
  for (const HypnogramPlot::Track& track : plot.tracks) {
    const Stages own = distinct_stages(track.stages);
    all.insert(all.end(), own.begin(), own.end());
  }
  return distinct_stages(all);
}

double height_of(const HypnogramPlot::Track& track, const Stages& rows) {
  return kRow * static_cast<double>(rows.size() + (track.disagrees.empty() ? 0 : 1));
}

/// Draws a labelled row, filled over the epochs that have `wanted`.
template <typename Value>
void draw_row(Svg& svg, const Box& box, const std::string& label, const std::vector<Value>& values,
              const Value& wanted, const std::string& colour) {
  constexpr double kMinBoutWidth = 0.5;  // so that a single epoch shows
  const double per_epoch = box.width / static_cast<double>(values.size());
  svg.text({box.x - 7, box.centre().y}, label, {.anchor = Anchor::End, .size = 11});
  svg.line({{box.x, box.centre().y}, {box.right(), box.centre().y}}, kFaintInk);
  for (const Bout& bout : bouts_of(values)) {
    if (values[bout.first] != wanted) continue;
    svg.rectangle({box.x + bout.first * per_epoch, box.y,
                   std::max(kMinBoutWidth, bout.length * per_epoch), box.height},
                  colour);
  }
}

/// Averages neighbouring epochs, so that there are not many more than pixels.
Matrix narrowed(const Matrix& image) {
  constexpr Index kMaxColumns = 1800;
  Matrix result(image.rows, std::min(image.columns, kMaxColumns));
  for (Index row = 0; row < image.rows; ++row) {
    for (Index column = 0; column < result.columns; ++column) {
      const Index first = column * image.columns / result.columns;
      const Index end = (column + 1) * image.columns / result.columns;
      for (Index i = first; i < end; ++i) result(row, column) += image(row, i) / (end - first);
    }
  }
  return result;
}

void draw_spectrogram(Svg& svg, const Box& box, const Spectrogram& spectrogram) {
  constexpr float kMaxRange = 50;  // dB: a flat stretch must not wash out the rest
  Matrix levels = narrowed(spectrogram.decibels);
  std::vector<float> finite = levels.values;
  std::erase_if(finite, [](float value) { return !std::isfinite(value); });
  if (finite.empty()) finite.push_back(0);
  const auto level_at = [&](double share) {
    return static_cast<float>(quantile(finite, share, Between::Upper));
  };
  // The colours span these quantiles, so that a few extreme epochs do not set the scale.
  constexpr double kDarkestQuantile = 0.02;
  constexpr double kBrightestQuantile = 0.995;
  const float high = level_at(kBrightestQuantile);
  const float low = std::clamp(level_at(kDarkestQuantile), high - kMaxRange, high - 1);
  for (float& level : levels.values)
    level = std::isfinite(level) ? (level - low) / (high - low) : 0;
  svg.image(box, png_url(encode_png(levels, power_colour)));
  draw_y_axis(svg, box, {.label = "Frequency (Hz)", .high = spectrogram.top_hertz}, false);

  Matrix ramp(64, 1);
  for (Index row = 0; row < ramp.rows; ++row) ramp(row, 0) = 1 - row / (ramp.rows - 1.0F);
  const Box key{box.right() + kRightRoom - 18, box.y, 12, box.height};
  svg.image(key, png_url(encode_png(ramp, power_colour)));
  draw_y_axis(svg, key, {.label = "Relative power (dB)", .low = low - high, .high = 0}, false);
}

TextTable data_of(const HypnogramPlot& plot) {
  TextTable table = {{"Onset (s)"}};
  for (const auto& track : plot.tracks) table.front().push_back(track.title);
  for (std::size_t epoch = 0; epoch < plot.tracks.at(0).stages.size(); ++epoch) {
    table.push_back({fmt::format("{:.10g}", plot.start_seconds + epoch * plot.epoch_seconds)});
    for (const auto& track : plot.tracks) table.back().push_back(track.stages[epoch].name());
  }
  return table;
}

}  // namespace

Svg draw(const HypnogramPlot& plot) {
  const Stages rows = rows_of(plot);
  const double left = std::max(widest_text(names_of(rows)), text_width(kDisagreement)) + 18;
  double height = plot.spectrogram ? kTrackTitleRoom + kSpectrogramHeight : 0;
  for (const auto& track : plot.tracks) height += kTrackTitleRoom + height_of(track, rows);
  Svg svg(kWidth, height + kRoomBelow);

  Box box{left, 0, kWidth - left - kRightRoom, 0};
  const auto next_panel = [&](const std::string& title, double panel_height) {
    box.y = box.bottom() + kTrackTitleRoom;
    box.height = panel_height;
    draw_title(svg, {box.x, box.y - 11}, title, box.width);
  };
  for (const HypnogramPlot::Track& track : plot.tracks) {
    next_panel(track.title, height_of(track, rows));
    Box row{box.x, box.y, box.width, kRow};
    for (const Stage& stage : rows) {
      draw_row(svg, row, stage.name(), track.stages, stage, stage_colour(stage));
      row.y += kRow;
    }
    if (track.disagrees.empty()) continue;
    draw_row(svg, {row.x, row.y + 4, row.width, kRow - 6}, kDisagreement, track.disagrees, true,
             kInk);
  }
  if (plot.spectrogram) {
    next_panel("EEG spectrogram", kSpectrogramHeight);
    draw_spectrogram(svg, box, *plot.spectrogram);
  }
  const double seconds = plot.epoch_seconds * static_cast<double>(plot.tracks.at(0).stages.size());
  const bool in_hours = seconds > 2 * 3600;
  const double unit = in_hours ? 3600 : 60;
  draw_x_axis(svg, box,
              {.label = fmt::format("Time in the recording ({})", in_hours ? "h" : "min"),
               .low = plot.start_seconds / unit,
               .high = (plot.start_seconds + seconds) / unit,
               .max_steps = 12},
              false);
  svg.data = data_of(plot);
  return svg;
}

}  // namespace dormouse
