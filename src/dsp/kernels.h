#pragma once

#include <span>

#include "core/matrix.h"

/// The inner loops, with the widest vector instructions that the processor has.
namespace dormouse::kernels {

/// No vector holds more floats than this.
inline constexpr Index kMaxLanes = 16;

/// out[i] = the sum over j of taps[j] in[i + j].
void correlate(std::span<const float> in, std::span<const float> taps, std::span<float> out);

/// Tells whether `decimate` can keep every `factor`th output.
bool can_decimate(Index factor);
/// out[i] = the sum over j of taps[j] in[factor i + j]. There is a multiple of `kMaxLanes` taps,
/// and `in` has `kDecimationSlack` more values than that needs, which may be any finite ones.
void decimate(const float* in, std::span<const float> taps, Index factor, std::span<float> out);
inline constexpr Index kDecimationSlack = 16 * kMaxLanes;

/// Where one output of a polyphase filter starts in the input, and in the table of taps.
struct TapPlace {
  std::int32_t input;
  std::int32_t taps;
};

/// out[i] = the product of `length` taps and inputs from places[i]. `length` is a multiple of
/// `kMaxLanes`.
void dot_products(const float* in, const float* taps, Index length,
                  std::span<const TapPlace> places, float* out);

/// out = (in - offset) (real + i imaginary), as pairs of floats.
void taper_pair(std::span<const float> in, float offset, const float* real, const float* imaginary,
                float* out);
/// out = (in - offset) weights.
void taper(std::span<const float> in, float offset, const float* weights, float* out);
/// `in` holds complex numbers. sums += their squared sizes, or sums = those if `restart`.
void add_squares(std::span<const float> in, float* sums, bool restart);
double sum_of_squares(std::span<const float> values);
/// It is exact to rounding even where the mean dwarfs the spread.
float mean_of(std::span<const float> values);

/// values = ln(values + offset). `offset` is a normal number above zero; what overflows, or is not
/// a number, gives a finite result too.
void log_in_place(std::span<float> values, float offset);

/// Tells whether every value lies in -limit ... limit. NaN does not.
bool all_within(std::span<const float> values, float limit);
/// Counts the values that equal the one before.
Index count_repeats(std::span<const float> values);

}  // namespace dormouse::kernels
