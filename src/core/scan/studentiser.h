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

#include <vector>

#include "core/data/subjects.h"
#include "core/data/table.h"

namespace sccatest {

class Studentiser {
 public:
  Studentiser(const Problem& problem, Subjects subjects, double df,
              double weight);

  // Of the pair as observed.
  double divisor(const PerSide<Index>& pair) const;
  // The score where row i of x meets row rows[i] of y.
  double permuted_score(const PerSide<Index>& pair, const int* rows) const;
  // No divisor under that permutation is lower. It sums v over the few subjects
  // that carry a rare column of x, so it quickly rules out most of its pairs.
  double least_divisor(const PerSide<Index>& pair, const int* rows) const;

 private:
  const double* column(const Side side, const PerSide<Index>& pair) const {
    return problem_.tables[side].column(pair[side]).values;
  }
  double divisor_for(double squares) const;

  const Problem& problem_;
  Subjects subjects_;
  double df_;
  double weight_;
  std::vector<std::vector<int>>
      carriers_;  // of each column of x, if it is rare
};

}  // namespace sccatest
