// The sparse and the dense statistic, and counts of strong pairs, under groups
// of permutations or of sign flips.
#pragma once

#include <vector>

#include "core/inference/dense.h"

namespace sccatest {

struct GroupStatistics {
  // The greedy path's root-Pillai traces: a row for each step, and a column for
  // each resample from the group's first.
  Matrix traces;
  Vector dense;
  std::vector<double> counts;  // in each bin, where the rule asks for any
};

// One kind of resampling. The blocks' columns must be of unit length, centred,
// and orthogonal to the settings' basis.
class Resampler {
 public:
  Resampler(const Problem& problem, const Inflation& inflation,
            const DenseSettings& settings);

  double observed_dense() const { return dense_.observed(); }

  // `share` is this work's part of the whole job, for progress.
  GroupStatistics run(const ResampleGroup& group, const Level& level,
                      const CountRule& rule, double share) const;

 private:
  const Problem& problem_;
  bool screens_;
  InflatedBlocks blocks_;
  Dense dense_;
};

}  // namespace sccatest
