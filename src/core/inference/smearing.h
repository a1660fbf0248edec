// What adjusting for covariates does to products within subjects, and its
// undoing.
//
// With P = I - Q Q' for the covariates' orthonormal basis Q, adjusting turns a
// matrix D that is zero between subjects into P D P = D - Q B' - B Q', where
// B = D Q - Q (Q' D Q) / 2. Each subject's products so leak into the others'.
#pragma once

#include "core/data/subjects.h"
#include "core/data/team.h"

namespace sccatest {

struct Smearing {
  const Subjects& subjects;
  const Matrix& basis;

  // B, for the entries of D.
  Matrix correction(const Vector& entries) const;
  // The entries of P D P within subjects.
  Vector apply(const Vector& entries) const;
  // The D for which apply() gives the target: the shortest, if there are many.
  Vector undo(const Vector& target, Team& team) const;
};

}  // namespace sccatest
