// Screens all pairs under a bundle of resamples in 16-bit integers, and decides
// among the survivors in double precision.
//
// Let x and y be a pair's spectra over the greatest length in their table, so
// that neither is longer than 1. They are rounded to X and Y on a grid of
// 1 / A, with A + sqrt(n) / 2 < 2^15. Each rounding error is at most
// e = sqrt(n) / 2 long, so by Cauchy and Schwarz, under any signs,
//
//     |sum(+-X Y) - A^2 sum(+-x y)| <= 2 A e + e^2.
//
// The kernel sums each label's products exactly, divides by 2^16 and rounds
// down. That takes from each label a part in [0, 1), or 1/2 give or take 1/2.
// The halves cancel under every resample but 0, since it negates half of the
// labels. So its result is within 128 units of the above, and within 256 for
// resample 0. The magnitudes of the labels' sums add up to at most 2^14 + 256,
// so nothing overflows.
//
// With many rows, chance correlations are so small that this error would let
// many pairs through. There the transform's first stages come before the
// division, so each result has only 256 / kJoinedLabels parts taken from it.
// Their halves cancel unless the later stages negate none of them.
#pragma once

#include "core/scan/tally.h"

namespace sccatest {

// `share` is this work's part of the whole job, for progress.
Tally screen_resamples(const ScanJob& scan, double share);

}  // namespace sccatest
