#include "dsp/fourier.h"

#include <fftw3.h>

#include <mutex>

#include "core/error.h"
#include "core/system/modules.h"

namespace dormouse {
namespace {

/// Of FFTW's functions, only running a plan is safe from several threads.
std::mutex planner_mutex;

template <typename Function>
Function* from_fftw(const char* name, Function* bound) {
  return reinterpret_cast<Function*>(own_library_function(name, reinterpret_cast<void*>(bound)));
}

/// Intel's MKL, which NumPy often loads, has functions of the same names that round otherwise.
/// FFTW's simpler planners call these by name, and so would end up in MKL all the same.
struct Fftw {
  decltype(&fftwf_plan_many_dft) plan = from_fftw("fftwf_plan_many_dft", fftwf_plan_many_dft);
  decltype(&fftwf_execute_dft) execute = from_fftw("fftwf_execute_dft", fftwf_execute_dft);
  decltype(&fftwf_plan_many_dft_r2c) plan_real =
      from_fftw("fftwf_plan_many_dft_r2c", fftwf_plan_many_dft_r2c);
  decltype(&fftwf_execute_dft_r2c) execute_real =
      from_fftw("fftwf_execute_dft_r2c", fftwf_execute_dft_r2c);
  decltype(&fftwf_destroy_plan) destroy = from_fftw("fftwf_destroy_plan", fftwf_destroy_plan);
};

const Fftw& fftw() {
  static const Fftw functions;
  return functions;
}

fftwf_complex* as_complex(const Scratch<>& pairs) {
  return reinterpret_cast<fftwf_complex*>(pairs.span().data());
}

std::shared_ptr<fftwf_plan_s> plan_transform(int length, Fourier::Input input) {
  const Scratch in(Index{2} * length);
  const Scratch out(Index{2} * length);
  std::unique_lock lock(planner_mutex);
  // A measured plan could differ from run to run, and the results with it.
  constexpr unsigned kFlags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
  fftwf_plan plan = input == Fourier::Input::Real
                        ? fftw().plan_real(1, &length, 1, &in[0], nullptr, 1, 0, as_complex(out),
                                           nullptr, 1, 0, kFlags)
                        : fftw().plan(1, &length, 1, as_complex(in), nullptr, 1, 0, as_complex(out),
                                      nullptr, 1, 0, FFTW_FORWARD, kFlags);
  lock.unlock();
  ensure(plan != nullptr, "a plan for the Fourier transform");
  return {plan, [](fftwf_plan finished) {
            const std::scoped_lock destroying(planner_mutex);
            fftw().destroy(finished);
          }};
}

}  // namespace

Fourier::Fourier(Index length, Input input)
    : input_(input), plan_(plan_transform(static_cast<int>(length), input)) {}

void Fourier::transform(const Scratch<>& in, const Scratch<>& out) const {
  input_ == Input::Real ? fftw().execute_real(plan_.get(), &in[0], as_complex(out))
                        : fftw().execute(plan_.get(), as_complex(in), as_complex(out));
}

}  // namespace dormouse
