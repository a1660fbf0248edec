// Eigenvalues and eigenvectors of a symmetric matrix. Eigen's own solver cannot
// share its work among threads, report progress or be interrupted, and 3,000
// samples keep it busy for a minute.
#pragma once

#include "core/data/team.h"
#include "core/data/types.h"

namespace sccatest {

struct Spectrum {
  Vector values;  // falling
  Matrix vectors;

  // The symmetric matrix with the same eigenvectors and these `others`.
  Matrix with_values(const Array& others) const;
};

// Only the lower triangle is read. `share` is this work's part of the whole
// job, for progress.
Spectrum decompose(Matrix matrix, Team& team, double share = 0);

}  // namespace sccatest
