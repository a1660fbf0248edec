// The most correlated pairs of columns, on many views at once, without ever
// holding a p x q matrix. `share` is always this work's part of the whole job,
// for progress.
#pragma once

#include <vector>

#include "core/scan/strip.h"

namespace sccatest {

// The shortlist of each view. The views are as Schedule needs them.
Rankings scan_prefixes(const Problem& problem, const std::vector<View>& views,
                       const std::vector<Shortlist>& keep, double share);

// Whether the kernel has an 8-bit screen that can take so many rows.
bool screens_in_8_bits(const Problem& problem);

// The rows that this takes each pair through, roughly.
inline Index rows_scanned(const std::vector<View>& views) {
  Index rows = views.front().size;
  for (const View& view : views) rows += view.horizon - view.size;
  return rows;
}

// The time to scan all pairs over this many rows, in units of one
// double-precision multiply-add. It is rough, and only steers progress bars.
inline double scan_cost(const Problem& problem, const Index rows) {
  return problem.pairs() * static_cast<double>(rows) / 6;
}

}  // namespace sccatest
