// What adjusting for covariates does to products within subjects, and its
// undoing.
//
// With P = I - Q Q' for the covariates' orthonormal basis Q, adjusting turns a
// matrix D that is zero between subjects into P D P = D - Q B' - B Q', where
// B = D Q - Q (Q' D Q) / 2. Each subject's products so leak into the others'.
#pragma once

#include "core/data/probes.h"
#include "core/data/subjects.h"
#include "core/data/team.h"

namespace sccatest {

class Smearing {
 public:
  // It keeps references to its arguments.
  Smearing(const kernels::Kernel& kernel, const Subjects& subjects,
           const Matrix& basis);

  // B, for the entries of D.
  Matrix correction(const Vector& entries) const;
  // The entries of P D P within subjects.
  Vector apply(const Vector& entries) const;
  // The D for which apply() gives the target: a short one, if there are many.
  Vector undo(const Vector& target, Team& team) const;

 private:
  const kernels::Kernel& kernel_;
  const Subjects& subjects_;
  const Matrix& basis_;
  PackedProbes packed_basis_;
  Matrix rows_;   // of the basis, in columns
  Vector gains_;  // by which undo() multiplies each entry, roughly
};

}  // namespace sccatest
