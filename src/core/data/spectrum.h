// Eigenvalues and eigenvectors of a symmetric matrix. Eigen's own solver cannot
// share its work among threads, report progress, be interrupted or stop at the
// leading eigenvectors, and 3,000 samples keep it busy for a minute.
#pragma once

#include "core/data/team.h"
#include "core/data/types.h"

namespace sccatest {

struct Spectrum {
  Vector values;  // falling
  Matrix vectors;

  // The symmetric matrix with the same eigenvectors and these `others`.
  Matrix with_values(const Array& others) const;
  // How many eigenvalues of a Gram matrix are more than rounding error.
  Index rank() const;
  // Those, and their eigenvectors over their roots, which whiten the matrix.
  Spectrum inverse_root() const;
};

// Only the lower triangle is read. `share` is this work's part of the whole
// job, for progress.
Spectrum decompose(Matrix matrix, Team& team, double share = 0);

// The same on the calling thread, with at most `count` leading eigenvectors.
Spectrum decompose_small(Matrix matrix, Index count);

}  // namespace sccatest
