#pragma once

#include "core/matrix.h"

/// Each function gives tapers x samples, and each taper has unit energy.
namespace dormouse {

/// Returns the first `count` discrete prolate spheroidal (Slepian) sequences, each starting upward.
Matrix dpss_tapers(Index length, double time_half_bandwidth, Index count);

/// Returns a Hamming window in the periodic form that spectra need.
Matrix hamming_taper(Index length);
/// Returns a periodic Tukey window. `tapered_share` of the length, over both ends, follows a
/// cosine.
Matrix tukey_taper(Index length, double tapered_share);

}  // namespace dormouse
