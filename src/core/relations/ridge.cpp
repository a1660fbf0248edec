#include "core/relations/ridge.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>

namespace sccatest {
namespace {

using Spectrum = Eigen::SelfAdjointEigenSolver<Matrix>;

// How many eigenvalues, which rise, are more than rounding error.
Index rank_of(const Spectrum& spectrum) {
  const Vector& values = spectrum.eigenvalues();
  const double floor = kCollinearTolerance * values.maxCoeff();
  return (values.array() > std::max(floor, kZeroTrace * kZeroTrace)).count();
}

}  // namespace

double largest_eigenvalue(const Matrix& gram) {
  return Spectrum(gram, Eigen::EigenvaluesOnly).eigenvalues().maxCoeff();
}

Matrix whitener(const Matrix& gram) {
  const Spectrum spectrum(gram);
  const Index rank = rank_of(spectrum);
  const Vector scales = spectrum.eigenvalues().tail(rank).array().rsqrt();
  return spectrum.eigenvectors().rightCols(rank) * scales.asDiagonal();
}

Matrix ridge_whitener(Matrix gram, const Vector& penalties) {
  gram.diagonal() += penalties;
  return gram.llt().matrixU().solve(Matrix::Identity(gram.rows(), gram.cols()));
}

PerSide<Matrix> canonical_weights(const PerSide<Matrix>& whiteners,
                                  const Matrix& cross, const Index count) {
  const Matrix coherence =
      whiteners[kX].transpose() * Matrix(cross * whiteners[kY]);
  const Spectrum spectrum(Matrix(coherence * coherence.transpose()));
  PerSide<Matrix> weights = {Matrix::Zero(cross.rows(), count),
                             Matrix::Zero(cross.cols(), count)};
  const Index found = std::min(count, rank_of(spectrum));
  for (Index k = 0; k < found; ++k) {
    const Vector left = spectrum.eigenvectors().col(cross.rows() - 1 - k);
    const Vector right = coherence.transpose() * left;
    weights[kX].col(k) = whiteners[kX] * left;
    weights[kY].col(k) = whiteners[kY] * right.normalized();
  }
  return weights;
}

}  // namespace sccatest
