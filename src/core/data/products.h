// Threaded products of columns that lie anywhere in memory, and the Gram
// matrices that they make.
#pragma once

#include <vector>

#include "core/data/subjects.h"
#include "core/data/team.h"
#include "kernels/kernel.h"

namespace sccatest {

// What does the arithmetic.
struct Machine {
  const kernels::Kernel& kernel;
  Team& team;
};

using Columns = std::vector<const double*>;

// Pointers to the columns of a matrix.
Columns columns_of(const Eigen::Ref<const Matrix>& matrix);

// X' vectors.
Matrix column_products(const Machine& machine, const Columns& columns,
                       const Eigen::Ref<const Matrix>& vectors);

// X weights, for columns with so many rows.
Matrix combine_columns(const Machine& machine, const Columns& columns,
                       Index rows, const Eigen::Ref<const Matrix>& weights);

// a'b, and a b.
Matrix inner(const Machine& machine, const Eigen::Ref<const Matrix>& a,
             const Eigen::Ref<const Matrix>& b);
Matrix times(const Machine& machine, const Eigen::Ref<const Matrix>& a,
             const Eigen::Ref<const Matrix>& b);

// The entries of X X' that lie within subjects.
Vector within_products(Team& team, const Columns& columns,
                       const Subjects& subjects);

// An orthonormal basis of the columns, in their order. One that is shorter than
// `shortest`, beyond those before it, adds nothing and is not among the `kept`.
struct OrderedBasis {
  Matrix basis;
  std::vector<int> kept;
};
OrderedBasis ordered_basis(const Machine& machine,
                           const Eigen::Ref<const Matrix>& columns,
                           double shortest);

// The matrix E diag(signs) E'.
struct SignedColumns {
  Matrix values;
  Vector signs;

  void add(const Eigen::Ref<const Matrix>& more, const Vector& their_signs);
  // Subtracts Q B' + B Q', for an orthonormal Q.
  void subtract_symmetric(const Matrix& q, const Matrix& b);
  Vector within(const Subjects& subjects) const;
};

// The matrix W X X' W + E diag(signs) E', which is never formed. W is symmetric
// and zero between subjects.
struct Gram {
  Columns columns;
  const Subjects* subjects;
  Vector weights;  // the entries of W, or none for the identity
  SignedColumns extra;

  Index rows() const { return extra.values.rows(); }
  // W vectors.
  Matrix weigh(const Eigen::Ref<const Matrix>& vectors) const;
  // Turns the entries of X X' within its subjects into those of W X X' W.
  Vector weigh_within(Vector entries) const;
  Matrix times(const Machine& machine, const Matrix& vectors) const;
  // Its entries within `parts`, none of which may span two of its subjects.
  Vector within(Team& team, const Subjects& parts) const;
};

}  // namespace sccatest
