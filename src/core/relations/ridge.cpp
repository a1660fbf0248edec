#include "core/relations/ridge.h"

#include <algorithm>

#include "core/data/probes.h"
#include "core/data/spectrum.h"

namespace sccatest {

double largest_eigenvalue(const Matrix& gram) {
  return gram.size() > 0 ? decompose_small(gram, 0).values[0] : 0;
}

Matrix whitener(const Matrix& gram) {
  return decompose_small(gram, gram.rows()).inverse_root().vectors;
}

// Gram and Schmidt's steps, which make W upper triangular.
Matrix ridge_whitener(Matrix gram, const Vector& penalties) {
  gram.diagonal() += penalties;
  Matrix weights = Matrix::Identity(gram.rows(), gram.cols());
  for (Index k = 0; k < gram.cols(); ++k) {
    double square = gram(k, k);
    for (Index j = 0; j < k; ++j) {
      const auto earlier = weights.col(j).head(j + 1);
      const double shared = earlier.dot(gram.col(k).head(j + 1));
      weights.col(k).head(j + 1) -= shared * earlier;
      square -= shared * shared;
    }
    weights.col(k).head(k + 1) /= std::sqrt(square);
  }
  return weights;
}

PerSide<Matrix> canonical_weights(const kernels::Kernel& kernel,
                                  const PerSide<Matrix>& whiteners,
                                  const Matrix& cross, const Index count) {
  const Side narrow = cross.rows() <= cross.cols() ? kX : kY;
  const Side wide = other(narrow);
  const Matrix by_narrow = narrow == kX ? cross : cross.transpose();
  // It has a column for each of the narrower side's.
  const Matrix coherence =
      cross_product(kernel, whiteners[wide],
                    cross_product(kernel, by_narrow, whiteners[narrow]));
  const Spectrum spectrum =
      decompose_small(own_product(kernel, coherence), count);
  PerSide<Matrix> weights = {Matrix::Zero(cross.rows(), count),
                             Matrix::Zero(cross.cols(), count)};
  for (Index k = 0; k < std::min(count, spectrum.rank()); ++k) {
    const Vector partner = coherence * spectrum.vectors.col(k);
    weights[narrow].col(k) = whiteners[narrow] * spectrum.vectors.col(k);
    weights[wide].col(k) = whiteners[wide] * partner.normalized();
  }
  return weights;
}

}  // namespace sccatest
