#include "core/inference/smearing.h"

#include <utility>

namespace sccatest {

Matrix Smearing::correction(const Vector& entries) const {
  const Matrix product = subjects.multiply(entries, basis);
  return product - basis * Matrix(basis.transpose() * product) / 2;
}

Vector Smearing::apply(Vector entries) const {
  const Matrix q = basis.transpose();
  const Matrix b = correction(entries).transpose();
  subjects.for_each_entry([&](const int i, const int j, const Index entry) {
    entries[entry] -= q.col(i).dot(b.col(j)) + b.col(i).dot(q.col(j));
  });
  return entries;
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
