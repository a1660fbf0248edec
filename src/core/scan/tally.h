// What a scan of a bundle of resamples finds: each one's best pair, and how
// many pairs of each strength some of them have.
#pragma once

#include <algorithm>
#include <vector>

#include "core/scan/resamples.h"

namespace sccatest {

// Pairs are counted by |correlation|, in this many equal bins from 0 to 1.
inline constexpr Index kBins = 1 << 14;

// A correlation such as 1/2 must not fall to either side by rounding.
inline Index bin_of(const double size) {
  return static_cast<Index>(std::min(size + kTieTolerance, 1 - kTieTolerance) *
                            kBins);
}

// Which resampled pairs are counted.
struct CountRule {
  static constexpr Index kFirstResample = kBundleSize - 64;
  // No kernel's strip of lanes straddles two runs of this many columns.
  static constexpr Index kRun = 32;

  Index least_bin = kBins;  // none, by default
  // Each column of the wider table meets one in so many runs of the other's.
  Index thinning = 1;

  bool takes(const Index wider, const Index narrower) const {
    return least_bin < kBins && (wider + narrower / kRun) % thinning == 0;
  }
};

struct Tally {
  explicit Tally(const CountRule& rule)
      : rule(rule), counts(rule.least_bin < kBins ? kBins : 0) {}

  void count(const double size) {
    const Index bin = bin_of(size);
    if (bin >= rule.least_bin) ++counts[bin];
  }
  void merge(const Tally& more) {
    for (Index t = 0; t < kBundleSize; ++t) best[t].keep_better(more.best[t]);
    for (std::size_t b = 0; b < counts.size(); ++b) counts[b] += more.counts[b];
  }

  CountRule rule;
  std::vector<Pair> best = std::vector<Pair>(kBundleSize);
  std::vector<double> counts;
};

}  // namespace sccatest
