#pragma once

#include "nn/schedule.h"

namespace dormouse::nn {

/// Does `jobs` of `step` with the widest vectors that the processor has. `input` and `output` must
/// each be a `Buffer`, since whole vectors are loaded at their ends.
void run_jobs(const Step& step, const Jobs& jobs, const float* input, float* output);

}  // namespace dormouse::nn
