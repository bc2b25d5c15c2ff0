#include "models/import/output_order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "features/windows.h"
#include "models/import/imported_model.h"
#include "nn/forward.h"

namespace dormouse {
namespace {

/// The z-scores of a textbook epoch. The EEG between these bands is left at zero.
struct TextbookEpoch {
  Stage stage;
  float delta, theta, sigma, gamma, emg;

  /// AccuSleep's columns go in steps of 0.2 Hz to 20 Hz and of 0.4 Hz to 50 Hz. The EMG follows.
  float z_score(Index column) const {
    if (column <= 20) return delta;                  // to 4 Hz
    if (column >= 30 && column <= 45) return theta;  // 6 to 9 Hz
    if (column >= 50 && column < 100) return sigma;  // 10 to 20 Hz
    if (column >= 176) return emg;
    return column >= 125 ? gamma : 0;  // from 30 Hz
  }
};

constexpr std::array<TextbookEpoch, 3> kTextbook = {{{kWake, -0.7F, -0.5F, -0.8F, 0.8F, 1.3F},
                                                     {kNrem, 0.7F, 0.2F, 0.7F, -0.6F, -0.6F},
                                                     {kRem, -0.9F, 1.0F, -0.3F, 0.6F, -1.2F}}};

/// Returns a row of logits for each textbook epoch, which fills a whole window.
Matrix textbook_logits(const nn::Network& network) {
  const WindowSpec eight_bits{.clip = 4.5, .eight_bit = true};
  const FeatureLayout one_value{.columns = {{}}, .image_columns = {0}};
  const nn::Shape input = network.input;
  return nn::forward(network, std::ssize(kTextbook), input.time,
                     [&](Index first, Index /*count*/, std::span<float> strip) {
                       std::vector<float> values(strip.size());
                       for (Index i = 0; i < std::ssize(values); ++i) {
                         values[i] = kTextbook[first + i / input.size()].z_score(i % input.width);
                       }
                       to_image(one_value, eight_bits, values, strip);
                     });
}

}  // namespace

Stages stages_by_behaviour(const AccuSleepNetwork& saved) {
  // The best order must lead the next by this much in natural logs, which is odds of 20 to 1.
  constexpr double kMinLead = 3;
  const Matrix logits = textbook_logits(layers_of(saved, saved.classes));
  if (!std::ranges::all_of(logits.values, [](float x) { return std::isfinite(x); })) return {};
  // Summing over the epochs uses each output once, so a network's liking for a stage cancels.
  std::vector<std::pair<double, Stages>> orders;
  std::array<Index, kTextbook.size()> outputs = {0, 1, 2};
  do {
    auto& [sum, stages] = orders.emplace_back(0, Stages(outputs.size()));
    for (Index epoch = 0; epoch < logits.rows; ++epoch) {
      sum += logits(epoch, outputs[epoch]);
      stages[outputs[epoch]] = kTextbook[epoch].stage;
    }
  } while (std::ranges::next_permutation(outputs).found);
  std::ranges::sort(orders, std::greater(), [](const auto& order) { return order.first; });
  return orders[0].first - orders[1].first >= kMinLead ? orders[0].second : Stages();
}

}  // namespace dormouse
