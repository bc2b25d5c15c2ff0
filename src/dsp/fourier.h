#pragma once

#include <memory>

#include "dsp/scratch.h"

struct fftwf_plan_s;

namespace dormouse {

/// The forward Fourier transform of one length. It is safe to use from several threads at once.
class Fourier {
 public:
  enum class Input { Complex, Real };

  Fourier(Index length, Input input);

  /// A complex number is a pair of floats. Real input gives only the first `length / 2 + 1`. `in`
  /// is spoilt.
  void transform(const Scratch<>& in, const Scratch<>& out) const;

 private:
  Input input_;
  std::shared_ptr<fftwf_plan_s> plan_;
};

}  // namespace dormouse
