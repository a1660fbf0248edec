#include "core/inference/smearing.h"

#include <utility>

namespace sccatest {

Matrix Smearing::correction(const Vector& entries) const {
  const Matrix product = subjects.multiply(entries, basis);
  return product - basis * Matrix(basis.transpose() * product) / 2;
}

Vector Smearing::apply(const Vector& entries) const {
  return entries - subjects.symmetric_product(basis, correction(entries));
}

// Conjugate gradients.
Vector Smearing::undo(const Vector& target, Team& team) const {
  if (basis.cols() == 0) return target;
  constexpr int kMostSteps = 2000;
  const double enough = kGramTolerance * kGramTolerance * target.squaredNorm();
  Vector solution = Vector::Zero(target.size());
  Vector residual = target;
  Vector direction = target;
  double left = residual.squaredNorm();
  for (int step = 0; step < kMostSteps && left > enough; ++step) {
    team.pulse();
    const Vector image = apply(direction);
    const double curvature = direction.dot(image);
    if (curvature <= kGramTolerance * direction.squaredNorm()) break;
    solution += left / curvature * direction;
    residual -= left / curvature * image;
    const double before = std::exchange(left, residual.squaredNorm());
    direction = residual + left / before * direction;
  }
  return solution;
}

}  // namespace sccatest
