// A table's Gram matrix, cleaned for the dense statistic: the nearest matrix to
// G that is zero within subjects and orthogonal to the covariates.
//
// In the terms of smearing.h that is G - P D P, for the D that makes it vanish
// within subjects. So it is the part between subjects of G + Q B' + B Q', and
// needs no n x n matrix.
#pragma once

#include "core/data/products.h"

namespace sccatest {

// The part between subjects of `gram`, which has gained extra columns.
struct CleanGram {
  // The `given` matrix must be orthogonal to the basis.
  CleanGram(const Machine& machine, const Gram& given, const Subjects& subjects,
            const Matrix& basis);

  // The whole n x n matrix.
  Matrix whole(const Machine& machine, const Subjects& subjects) const;
  // d' K d, less the part of the table's own columns, for each direction d.
  Vector corrections(const Machine& machine, const Subjects& subjects,
                     const Matrix& directions) const;

  Gram gram;
  Vector given_within;  // the given matrix's entries within subjects
  Vector within;        // those of `gram`, which are left out
};

// Multiplies a matrix on both sides by one that is zero between subjects.
void weigh_matrix(Team& team, const Subjects& subjects, const Vector& weights,
                  Matrix& matrix);

}  // namespace sccatest
