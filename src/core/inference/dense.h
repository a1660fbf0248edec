// The dense statistic: the inner product of the tables' clean Gram matrices. It
// is the sum of all squared correlations, less what chance alone gives it.
#pragma once

#include <optional>

#include "core/inference/gram.h"

namespace sccatest {

struct DenseSettings {
  Matrix basis;  // orthonormal, of all that the tables are adjusted for
  PerSide<Matrix>
      stand_ins;  // for what adjusting around gaps has taken besides
  // Both tables' gram_matrix(), or none, to work from the p x q side.
  std::optional<PerSide<Matrix>> grams;
};

class Dense {
 public:
  Dense(const Problem& problem, const InflatedTables& tables,
        const DenseSettings& settings);

  double observed() const { return observed_; }
  // For scan_exactly().
  const PerSide<SignedColumns>& extra() const { return extra_; }

  // The statistic under each resample, from the n x n side.
  Vector from_grams(const Bundle& bundle) const;
  // The same from the other side, given ExactScan::squares.
  Vector from_squares(const Resamples& resamples, Vector squares) const;

 private:
  const Problem& problem_;
  const Inflation& inflation_;
  double observed_ = 0;
  PerSide<SignedColumns> extra_;
  PerSide<Vector> within_;
  PerSide<Matrix> matrices_;
};

}  // namespace sccatest
