#include "io/edf/decoder.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/system/platform.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

// Samples are little-endian, as is every machine that we build for.
DORMOUSE_ALSO_FOR_AVX2 void decode_16_bits(const std::byte* __restrict in, Index count,
                                           std::int32_t zero, float gain, float remainder,
                                           float* __restrict out) {
  for (Index i = 0; i < count; ++i) {
    std::int16_t digital = 0;
    std::memcpy(&digital, in + 2 * i, sizeof digital);
    out[i] = static_cast<float>(digital - zero) * gain + remainder;
  }
}

}  // namespace

EdfDecoder::EdfDecoder(const EdfHeader& header, const EdfSignal& signal)
    : sample_bytes_(header.sample_bytes) {
  const double gain =
      signal.gain * (signal.calibrated ? microvolts_per(signal.unit).value_or(1) : 1);
  const double zero = std::clamp(std::round(signal.digital_zero), -0x1p23, 0x1p23);
  zero_ = static_cast<std::int32_t>(zero);
  gain_ = static_cast<float>(gain);
  remainder_ = static_cast<float>((zero - signal.digital_zero) * gain);
}

void EdfDecoder::decode(const std::byte* stored, std::span<float> out) const {
  if (sample_bytes_ == 2) {
    decode_16_bits(stored, std::ssize(out), zero_, gain_, remainder_, out.data());
    return;
  }
  for (std::size_t i = 0; i < out.size(); ++i) {
    std::int32_t digital = 0;
    std::memcpy(&digital, stored + 3 * i, sizeof digital);
    out[i] = static_cast<float>(((digital << 8) >> 8) - zero_) * gain_ + remainder_;
  }
}

}  // namespace dormouse
