#pragma once

#include <memory>

#include "dsp/scratch.h"

struct fftwf_plan_s;

namespace dormouse {

/// The forward Fourier transform of one length. It is safe to use from several threads at once.
class Fourier {
 public:
  explicit Fourier(Index length);

  /// Both hold pairs of a real and an imaginary part. `in` is spoilt.
  void transform(const Scratch<>& in, const Scratch<>& out) const;

 private:
  std::shared_ptr<fftwf_plan_s> plan_;
};

}  // namespace dormouse
