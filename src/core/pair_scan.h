// The most correlated pairs of columns, on many views at once, without ever
// holding a p x q matrix. `share` is always this work's part of the whole job,
// for progress.
#pragma once

#include <vector>

#include "core/strip.h"

namespace sccatest {

// The `keep` best pairs on each view. The views are as Schedule needs them.
std::vector<std::vector<Pair>> scan_prefixes(const Problem& problem,
                                             const std::vector<View>& views,
                                             Index keep, double share);

// Scans views of all rows that differ in the order of the narrower block alone.
class PermutationScan {
 public:
  // `unpermuted` has the wider block's rows in the order that all views share.
  PermutationScan(const Problem& problem, const View& unpermuted);

  // Runs on the calling thread; several may call at once.
  Pair best_pair(const View& view, double share) const;

 private:
  const Problem& problem_;
  const kernels::Screen& screen_;
  std::vector<Strip> scalars_;
  std::vector<RoundedStrip> lanes_;
};

// The time to scan all pairs over this many rows, in units of one
// double-precision multiply-add. It is rough, and only steers progress bars.
inline double scan_cost(const Problem& problem, const Index rows) {
  return static_cast<double>(problem.width(kX) * problem.width(kY)) *
         static_cast<double>(rows) / 6;
}

}  // namespace sccatest
