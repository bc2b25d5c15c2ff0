#include "models/general/inputs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "core/error.h"
#include "core/order_statistics.h"
#include "features/general_bands.h"

namespace dormouse::general {
namespace {

static_assert(IsTable - FirstEmgPart == kEmgParts);

/// The columns of a signal's features, by the bands of `kBandEdges`.
enum SignalColumn { InSlow, InDelta, InSlowTheta, InLowerTheta, InUpperTheta, InAlpha };

float log_of_sum(float a, float b) {
  return std::max(a, b) + std::log(1 + std::exp(-std::abs(a - b)));
}

/// Leaves small differences as they are, and shrinks those of a loud EMG or an artifact.
float compressed(float difference) {
  constexpr float kMaxDifference = 12;  // A silent sensor would give far more.
  const float size = std::min(std::abs(difference), kMaxDifference);
  return std::copysign(std::log(size + std::sqrt(size * size + 1)), difference);
}

void read_signal_row(std::span<const float> logs, bool has_emg, std::span<float> levels) {
  levels[Slow] = logs[InSlow];
  levels[Delta] = logs[InDelta];
  levels[SlowTheta] = logs[InSlowTheta];
  levels[Theta] = log_of_sum(logs[InLowerTheta], logs[InUpperTheta]);
  levels[ThetaTilt] = logs[InUpperTheta] - logs[InLowerTheta];
  std::copy_n(&logs[InAlpha], HigherBandCount, &levels[FirstHigher]);
  if (!has_emg) return;
  const auto parts = logs.last(kEmgParts);
  const float loudest = std::ranges::max(parts);
  float sum = 0;
  for (const float part : parts) sum += std::exp(part - loudest);
  levels[Emg] = loudest + std::log(sum / kEmgParts);
  levels[EmgTone] = std::ranges::min(parts);
}

void read_table_row(std::span<const float> logs, const BandSet& bands, std::span<float> levels) {
  levels[Delta] = logs[0];
  levels[Theta] = logs[1];
  std::array<bool, HigherBandCount> seen{};
  for (std::size_t i = 0; i < bands.higher.size(); ++i) {
    float& level = levels[FirstHigher + int{bands.higher[i]}];
    level = seen.at(bands.higher[i]) ? log_of_sum(level, logs[2 + i]) : logs[2 + i];
    seen.at(bands.higher[i]) = true;
  }
  if (bands.has_emg) levels[Emg] = logs.back();
}

float column_quantile(const Matrix& rows, Index column, double share) {
  std::vector<float> values(rows.rows);
  for (Index r = 0; r < rows.rows; ++r) values[r] = rows(r, column);
  return static_cast<float>(quantile(values, share));
}

/// Makes a row that holds the channels which are the same for every epoch.
std::array<float, InputCount> constant_inputs(const BandSet& bands, Index epochs) {
  constexpr double kUsualEpochSeconds = 6;  // These two only bring the channels near zero.
  constexpr double kUsualEpochs = 500;
  std::array<float, InputCount> row{};
  row[IsTable] = bands.is_table ? 1 : 0;
  row[IsRelative] = bands.is_relative ? 1 : 0;
  row[LacksEmg] = bands.has_emg ? 0 : 1;
  for (int band = 0; bands.is_table && band < HigherBandCount; ++band) {
    row.at(FirstLacksHigher + band) = std::ranges::count(bands.higher, band) > 0 ? 0 : 1;
  }
  row[EpochLength] = std::log(std::clamp(bands.epoch_seconds, 2.0, 30.0) / kUsualEpochSeconds);
  row[SequenceLength] = std::log(std::clamp<Index>(epochs, 16, kLongestTrained) / kUsualEpochs) / 2;
  return row;
}

}  // namespace

BandSet band_set_of(const FeatureLayout& layout, double epoch_seconds) {
  const std::vector<FeatureColumn>& columns = layout.columns;
  BandSet bands{.epoch_seconds = epoch_seconds,
                .is_table = columns.front().name.ends_with("(table)"),
                .is_relative = layout.has_relative_powers(),
                .has_emg = columns.back().source == FeatureColumn::Source::Emg};
  const Index emg_columns = !bands.has_emg ? 0 : bands.is_table ? 1 : kEmgParts;
  const Index eeg_columns = std::ssize(columns) - emg_columns;
  if (bands.is_table ? eeg_columns < 2 : eeg_columns != kSignalBands) {
    refuse(
        "the calibration holds features that general cannot read. Make it again with `dormouse "
        "calibrate`");
  }
  if (!bands.is_table) return bands;
  constexpr std::array kNames{": alpha", ": sigma", ": beta", ": gamma"};
  const Index count = eeg_columns - 2;
  for (Index i = 0; i < count; ++i) {
    Index band = (2 * i + 1) * HigherBandCount / (2 * count);
    for (Index named = 0; named < HigherBandCount; ++named) {
      if (columns[2 + i].name.find(kNames.at(named)) != std::string::npos) band = named;
    }
    bands.higher.push_back(static_cast<HigherBand>(band));
  }
  return bands;
}

Matrix levels_of(const Matrix& log_powers, const BandSet& bands) {
  Matrix levels(log_powers.rows, LevelCount);
  for (Index r = 0; r < levels.rows; ++r) {
    bands.is_table ? read_table_row(log_powers.row(r), bands, levels.row(r))
                   : read_signal_row(log_powers.row(r), bands.has_emg, levels.row(r));
  }
  return levels;
}

Centring centring_of(const Matrix& levels) {
  constexpr double kFloorShare = 0.05;
  Centring centring{.emg_floor = column_quantile(levels, Emg, kFloorShare), .epochs = levels.rows};
  for (Index c = 0; c < LevelCount; ++c) centring.medians.at(c) = column_quantile(levels, c, 0.5);
  return centring;
}

Matrix network_input(const Matrix& log_powers, const BandSet& bands,
                     const std::optional<Centring>& centring) {
  const Matrix levels = levels_of(log_powers, bands);
  const auto [medians, emg_floor, epochs] = centring ? *centring : centring_of(levels);
  const auto constants = constant_inputs(bands, epochs);

  Matrix input(levels.rows, InputCount);
  for (Index r = 0; r < input.rows; ++r) {
    const auto level = levels.row(r);
    const auto row = input.row(r);
    std::ranges::copy(constants, row.begin());
    for (Index c = 0; c < LevelCount; ++c) row[c] = compressed(level[c] - medians.at(c));
    row[ThetaOverDelta] = compressed(level[Theta] - level[Delta]);
    row[EmgOverFloor] = compressed(level[Emg] - emg_floor);
    if (bands.is_table) continue;
    row[ThetaPeak] = compressed(level[Theta] - (level[SlowTheta] + level[FirstHigher]) / 2);
    for (Index part = 0; bands.has_emg && part < kEmgParts; ++part) {
      row[FirstEmgPart + part] = compressed(log_powers(r, kSignalBands + part) - level[Emg]);
    }
  }
  return input;
}

}  // namespace dormouse::general
