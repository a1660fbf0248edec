// Least-squares residuals on block means and covariates.
#pragma once

#include <vector>

#include "core/data/types.h"

namespace sccatest {

class Adjustment {
 public:
  // `blocks` counts from 0. `basis` is orthonormal, and centred within them.
  Adjustment(std::vector<int> blocks, Matrix basis);

  // The same regression on some of the rows.
  Adjustment on_rows(const std::vector<int>& rows) const;

  Index covariates() const { return basis_.cols(); }
  // The share of the degrees of freedom within blocks that the covariates
  // leave.
  double freedom() const;

  void centre(Eigen::Ref<Vector> values) const;
  // Replaces centred values by their residuals.
  void regress(Eigen::Ref<Vector> values) const {
    values.noalias() -= basis_ * Vector(basis_.transpose() * values);
  }
  // The slopes of centred values on the whole's basis, also in a part of it.
  Vector slopes(const Eigen::Ref<const Vector>& values) const {
    return from_whole_ * Vector(basis_.transpose() * values);
  }

 private:
  std::vector<int> blocks_;
  std::vector<int> firsts_;  // a row of each block
  Array sizes_;
  Matrix basis_;
  Matrix from_whole_;  // the whole's basis, centred, times this is `basis_`
};

}  // namespace sccatest
