// Puts each pair on its own scale.
//
// A correlation that rests on a few subjects has heavy tails. For columns of
// unit length, let v be the sum over subjects of the square of their part of
// the cross-product. It is about 1 / df for independent normal values. A pair's
// score is its |cross-product| over
//
//     sqrt(max(1, 1 - weight + weight df v)).
//
// No score exceeds the |cross-product|, so any bound on that holds for it too.
#pragma once

#include "core/data/subjects.h"
#include "core/data/table.h"

namespace sccatest {

class Studentiser {
 public:
  Studentiser(Subjects subjects, double df, double weight);

  // Of the pair as observed.
  double divisor(const Problem& problem, const PerSide<Index>& pair) const;
  // The score where row i of x meets row rows[i] of y.
  double permuted_score(const double* x, const double* y,
                        const int* rows) const;

 private:
  double divisor(double squares) const;

  Subjects subjects_;
  double df_;
  double weight_;
};

}  // namespace sccatest
