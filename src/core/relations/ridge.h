// The small, dense algebra of relations. It works on Gram matrices alone.
#pragma once

#include "core/data/types.h"
#include "kernels/kernel.h"

namespace sccatest {

double largest_eigenvalue(const Matrix& gram);

// The W for which W' gram W is the identity. It has no column for a direction
// that is collinear with the others.
Matrix whitener(const Matrix& gram);

// The W for which W' (gram + diag(penalties)) W is the identity.
Matrix ridge_whitener(Matrix gram, const Vector& penalties);

// The weights of the first `count` canonical pairs, given each table's whitener
// and their cross-products. They are zero for a pair that does not exist.
PerSide<Matrix> canonical_weights(const kernels::Kernel& kernel,
                                  const PerSide<Matrix>& whiteners,
                                  const Matrix& cross, Index count);

}  // namespace sccatest
