// Takes out of each column the resemblance of samples that are near in space,
// time or descent.
//
// Along the eigenvectors of the samples' nearness, a column's parts are
// uncorrelated, and their variances are its spectrum. Dividing the parts by
// their standard deviations, and adding them up again, leaves independent
// samples. Each column has its own spectrum, and so has each of the table's own
// factors, which can be much smoother than any column.
#pragma once

#include "core/data/products.h"

namespace sccatest {

struct Nearness {
  Eigen::Map<const Matrix> vectors;  // orthonormal, the smoothest first
  // A column for each spectrum that is tried, the flat one first. They have the
  // geometric mean 1.
  Eigen::Map<const Matrix> spectra;
};

// Changes the `values`, which are adjusted and may have gaps, in place. Returns
// the share of the mean column's variance that the change replaced.
double whiten(const Machine& machine, const Nearness& nearness,
              Eigen::Ref<Matrix> values);

}  // namespace sccatest
