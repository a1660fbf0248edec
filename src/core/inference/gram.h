// A table's Gram matrix, cleaned for the dense statistic: the nearest matrix to
// X X' that is zero within subjects and orthogonal to the covariates.
//
// In the terms of smearing.h that is X X' - P D P, for the D that makes it
// vanish within subjects. So it is the part between subjects of X X' + Q B' + B
// Q', and needs no n x n matrix.
#pragma once

#include "core/scan/exact_scan.h"

namespace sccatest {

// The part between subjects of X X' + E diag(signs) E'. The `stand_ins` count
// as more columns of X, and are the first of E.
struct CleanGram {
  CleanGram(const Problem& problem, Side side, const Subjects& subjects,
            const Matrix& basis, const Matrix& stand_ins);

  // Multiplies it on both sides by a matrix that is zero between subjects.
  void weigh(const Subjects& subjects, const Vector& weights);

  SignedColumns extra;  // E and its signs
  Vector within;        // the entries that are left out
};

// The whole n x n matrix, given the `extra` of its CleanGram.
Matrix clean_matrix(const Problem& problem, Side side,
                    const SignedColumns& extra, const Subjects& subjects);

// As CleanGram::weigh(), for a whole matrix.
void weigh_matrix(Team& team, const Subjects& subjects, const Vector& weights,
                  Matrix& matrix);

}  // namespace sccatest
