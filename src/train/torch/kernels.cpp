#include "train/torch/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "core/system/platform.h"

namespace dormouse::kernels {
namespace {

/// Cuts values into rows that repeat the channels several times, so that loops are long enough to
/// vectorize however few channels there are. Rows are grouped into blocks for the threads.
class Rows {
 public:
  explicit Rows(const NormInput& input)
      : size_(std::ssize(input.values)),
        channels_(input.channels),
        length_(channels_ * ((kMinRowLength + channels_ - 1) / channels_)) {}

  /// Makes a row that holds `value(channel)` at each place.
  template <typename Value>
  std::vector<float> spread(Value value) const {
    std::vector<float> row(length_);
    for (Index i = 0; i < length_; ++i) row[i] = value(i % channels_);
    return row;
  }

  /// Calls `body(first, length)` for each row.
  template <typename Body>
  void each(Body body) const {
#pragma omp parallel for schedule(dynamic, 4) firstprivate(body)
    for (Index block = 0; block < blocks(); ++block) each_in(block, body);
  }

  /// Computes two means for each channel. `body(first, length, a, b)` adds a row's terms to a[i]
  /// and b[i].
  template <typename Body>
  std::vector<std::array<double, 2>> means(Body body) const {
    std::vector<float> partial(blocks() * 2 * length_);
#pragma omp parallel for schedule(dynamic, 4) firstprivate(body)
    for (Index block = 0; block < blocks(); ++block) {
      float* sums = &partial[block * 2 * length_];
      each_in(block, [&](Index first, Index length) { body(first, length, sums, sums + length_); });
    }
    std::vector<std::array<double, 2>> result(channels_);
    const double share = static_cast<double>(channels_) / size_;
    for (Index first = 0; first < std::ssize(partial); first += channels_) {
      const Index term = first / length_ % 2;
      for (Index c = 0; c < channels_; ++c) result[c][term] += share * partial[first + c];
    }
    return result;
  }

 private:
  static constexpr Index kMinRowLength = 128;
  static constexpr Index kBlockRows = 256;  // few enough to sum in single precision

  Index blocks() const { return (size_ + kBlockRows * length_ - 1) / (kBlockRows * length_); }

  template <typename Body>
  void each_in(Index block, const Body& body) const {
    const Index end = std::min(size_, (block + 1) * kBlockRows * length_);
    for (Index first = block * kBlockRows * length_; first < end; first += length_) {
      body(first, std::min(length_, end - first));
    }
  }

  Index size_;
  Index channels_;
  Index length_;
};

float floor_of(const NormInput& input) {
  return input.rectify ? 0 : -std::numeric_limits<float>::infinity();
}

/// Returns the larger of `value` and `floor`. A NaN value stays NaN.
float at_least(float value, float floor) { return floor > value ? floor : value; }

/// Calls `body(output, input, place)` for each place in each kernel, with the positions of the
/// first channel.
template <typename Body>
void each_pooled(const Pooling& pooling, Index window, Body body) {
  const auto [time, width, channels] = pooling.input;
  const nn::Extent kernel = pooling.kernel;
  const Index rows = time / kernel.time;
  const Index columns = width / kernel.width;
  for (Index t = 0; t < rows * kernel.time; ++t) {
    for (Index k = 0; k < kernel.width; ++k) {
      const Index output = (window * rows + t / kernel.time) * columns;
      const Index input = (window * time + t) * width + k;
      const auto place = static_cast<std::int32_t>(t % kernel.time * kernel.width + k);
      for (Index w = 0; w < columns; ++w) {
        body((output + w) * channels, (input + w * kernel.width) * channels, place);
      }
    }
  }
}

// SSE2 cannot multiply 32-bit integers.
DORMOUSE_ALSO_FOR_AVX2 void drop_block(const float* in, std::uint32_t first, std::uint32_t count,
                                       std::uint32_t threshold, float gain, std::uint64_t seed,
                                       float* out) {
  const auto low = static_cast<std::uint32_t>(seed);
  const auto high = static_cast<std::uint32_t>(seed >> 32);
#pragma omp simd
  for (std::uint32_t i = 0; i < count; ++i) {
    std::uint32_t hash = (first + i) * 0x9E3779B9U + low;
    hash = (hash ^ (hash >> 16)) * 0x85EBCA6BU + high;
    hash = (hash ^ (hash >> 13)) * 0xC2B2AE35U;
    out[i] = in[i] * ((hash ^ (hash >> 16)) < threshold ? 0.0F : gain);
  }
}

}  // namespace

void moments(const NormInput& input, Output mean, Output variance) {
  const Rows rows(input);
  const float floor = floor_of(input);
  const float* x = input.values.data();
  // Sums are taken about a value of the channel, so that a large mean does not swamp the variance.
  const std::vector<float> origin = rows.spread([&](Index c) { return at_least(x[c], floor); });
  const auto means = rows.means([=, o = origin.data()](Index first, Index n, float* a, float* b) {
#pragma omp simd
    for (Index i = 0; i < n; ++i) {
      const float deviation = at_least(x[first + i], floor) - o[i];
      a[i] += deviation;
      b[i] += deviation * deviation;
    }
  });
  for (Index c = 0; c < input.channels; ++c) {
    mean[c] = origin[c] + means[c][0];
    variance[c] = at_least(means[c][1] - means[c][0] * means[c][0], 0);
  }
}

void normalize(const NormInput& input, const NormTerms& terms, Values shift, Output out) {
  const Rows rows(input);
  const auto means = rows.spread([&](Index c) { return terms.mean[c]; });
  const auto gains = rows.spread([&](Index c) { return terms.inverse_sd[c] * terms.scale[c]; });
  const auto shifts = rows.spread([&](Index c) { return shift[c]; });
  rows.each([x = input.values.data(), y = out.data(), floor = floor_of(input), mean = means.data(),
             gain = gains.data(), add = shifts.data()](Index first, Index n) {
#pragma omp simd
    for (Index i = 0; i < n; ++i) {
      y[first + i] = (at_least(x[first + i], floor) - mean[i]) * gain[i] + add[i];
    }
  });
}

void normalize_backward(const NormInput& input, const NormTerms& terms, Output gradient,
                        Output scale_gradient, Output shift_gradient) {
  const Rows rows(input);
  const float floor = floor_of(input);
  const float* x = input.values.data();
  float* g = gradient.data();
  const auto centres = rows.spread([&](Index c) { return terms.mean[c]; });
  const float* mean = centres.data();
  const auto means = rows.means([=](Index first, Index n, float* a, float* b) {
#pragma omp simd
    for (Index i = 0; i < n; ++i) {
      a[i] += g[first + i];
      b[i] += g[first + i] * (at_least(x[first + i], floor) - mean[i]);
    }
  });
  const Index count = std::ssize(input.values) / input.channels;
  for (Index c = 0; c < input.channels; ++c) {
    shift_gradient[c] = count * means[c][0];
    scale_gradient[c] = count * means[c][1] * terms.inverse_sd[c];
  }
  const auto gains = rows.spread([&](Index c) { return terms.inverse_sd[c] * terms.scale[c]; });
  const auto levels = rows.spread([&](Index c) { return means[c][0]; });
  const auto slopes =
      rows.spread([&](Index c) { return means[c][1] * terms.inverse_sd[c] * terms.inverse_sd[c]; });
  rows.each(
      [=, gain = gains.data(), level = levels.data(), slope = slopes.data()](Index first, Index n) {
#pragma omp simd
        for (Index i = 0; i < n; ++i) {
          const float value = x[first + i];
          const float passed = (g[first + i] - level[i] - (value - mean[i]) * slope[i]) * gain[i];
          g[first + i] = passed * (value > floor ? 1.0F : 0.0F);
        }
      });
}

void max_pool(const Pooling& pooling, Values in, Output out, std::span<std::int32_t> winners) {
  const Index size = std::ssize(out) / pooling.windows;
#pragma omp parallel for schedule(dynamic, 4)
  for (Index window = 0; window < pooling.windows; ++window) {
    std::fill_n(&out[window * size], size, -std::numeric_limits<float>::infinity());
    std::fill_n(&winners[window * size], size, 0);
    each_pooled(pooling, window,
                [x = in.data(), y = out.data(), won = winners.data(),
                 channels = pooling.input.channels](Index output, Index input, std::int32_t place) {
#pragma omp simd
                  for (Index c = 0; c < channels; ++c) {
                    const float value = x[input + c];
                    const float best = y[output + c];
                    // Places come in rising order.
                    won[output + c] = std::max(won[output + c] + 0, value > best ? place : 0);
                    y[output + c] = at_least(value, best);
                  }
                });
  }
}

void max_pool_backward(const Pooling& pooling, Values out_gradient,
                       std::span<const std::int32_t> winners, Output in_gradient) {
  const Index size = pooling.input.size();
#pragma omp parallel for schedule(dynamic, 4)
  for (Index window = 0; window < pooling.windows; ++window) {
    std::fill_n(&in_gradient[window * size], size, 0.0F);
    each_pooled(pooling, window,
                [from = out_gradient.data(), to = in_gradient.data(), won = winners.data(),
                 channels = pooling.input.channels](Index output, Index input, std::int32_t place) {
#pragma omp simd
                  for (Index c = 0; c < channels; ++c) {
                    const float value = from[output + c];
                    to[input + c] = won[output + c] == place ? value : 0.0F;
                  }
                });
  }
}

void dropout(Values in, double rate, std::uint64_t seed, Output out) {
  constexpr Index kBlock = 1 << 16;
  const auto threshold = static_cast<std::uint32_t>(std::min(rate * 0x1p32, 0x1p32 - 1));
  const Index size = std::ssize(in);
#pragma omp parallel for schedule(dynamic)
  for (Index first = 0; first < size; first += kBlock) {
    drop_block(&in[first], first, std::min(kBlock, size - first), threshold, 1 / (1 - rate), seed,
               &out[first]);
  }
}

}  // namespace dormouse::kernels
