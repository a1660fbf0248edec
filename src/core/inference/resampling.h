// The sparse and the dense statistic, and counts of strong pairs, under bundles
// of permutations or of sign flips.
#pragma once

#include <vector>

#include "core/inference/dense.h"

namespace sccatest {

struct BundleStatistics {
  // The greedy path's root-Pillai traces: a row for each step, and a column for
  // each resample from the bundle's first.
  Matrix traces;
  Vector dense;
  std::vector<double> counts;  // in each bin, where the rule asks for any
};

// One kind of resampling. The tables' columns must be of unit length, centred,
// and orthogonal to the settings' basis.
class Resampler {
 public:
  Resampler(const Problem& problem, const Inflation& inflation,
            const DenseSettings& settings);

  double observed_dense() const { return dense_.observed(); }

  // `share` is this work's part of the whole job, for progress.
  BundleStatistics run(const Bundle& bundle, const Sparsity& sparsity,
                       const CountRule& rule, double share) const;

 private:
  const Problem& problem_;
  bool screens_;
  InflatedTables tables_;
  Dense dense_;
};

}  // namespace sccatest
