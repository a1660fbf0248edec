#include "core/inference/smearing.h"

#include <algorithm>
#include <utility>

namespace sccatest {

Smearing::Smearing(const kernels::Kernel& kernel, const Subjects& subjects,
                   const Matrix& basis)
    : kernel_(kernel),
      subjects_(subjects),
      basis_(basis),
      packed_basis_(kernel, basis),
      rows_(basis.transpose()),
      gains_(subjects.entries()) {
  // A row that the covariates fit wholly would get no finite gain.
  constexpr double kLeastLeft = 1e-5;
  const Array left =
      (1 - rows_.colwise().squaredNorm().array()).max(kLeastLeft).transpose();
  subjects.for_each_entry([&](const int i, const int j, const Index entry) {
    gains_[entry] = 1 / (left[i] * left[j]);
  });
}

Matrix Smearing::correction(const Vector& entries) const {
  Matrix product = subjects_.multiply(entries, basis_);
  product -= cross_product(kernel_, rows_, packed_basis_.multiply(product) / 2);
  return product;
}

Vector Smearing::apply(const Vector& entries) const {
  return entries - subjects_.symmetric_product(basis_, correction(entries));
}

// Conjugate gradients. The gains precondition them, since a curve gives a few
// rows far more leverage than the rest.
Vector Smearing::undo(const Vector& target, Team& team) const {
  if (basis_.cols() == 0) return target;
  constexpr int kMostSteps = 2000;
  const double enough = kGramTolerance * kGramTolerance * target.squaredNorm();
  Vector solution = Vector::Zero(target.size());
  Vector residual = target;
  Vector direction = gains_.cwiseProduct(target);
  double left = residual.dot(direction);
  for (int step = 0; step < kMostSteps && residual.squaredNorm() > enough;
       ++step) {
    team.pulse();
    const Vector image = apply(direction);
    const double curvature = direction.dot(image);
    if (curvature <= kGramTolerance * direction.squaredNorm()) break;
    solution += left / curvature * direction;
    residual -= left / curvature * image;
    const Vector gained = gains_.cwiseProduct(residual);
    const double before = std::exchange(left, residual.dot(gained));
    direction = gained + left / before * direction;
  }
  return solution;
}

}  // namespace sccatest
