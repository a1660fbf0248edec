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

  // The part of v that a pair's first few carriers give.
  struct Evidence {
    std::size_t carriers = 0;
    double squares = 0;
  };
  // Whether the carriers alone show that, under that permutation, a
  // |cross-product| of `size` scores below `least`. They are the subjects that
  // weigh most in the column of x, and are added only until they show it. That
  // quickly rules out most pairs of rare columns, and of many visits.
  bool falls_short(const PerSide<Index>& pair, const int* rows, double size,
                   double least, Evidence& evidence) const;

 private:
  const double* column(const Side side, const PerSide<Index>& pair) const {
    return problem_.tables[side].column(pair[side]).values;
  }
  double divisor_for(double squares) const;

  const Problem& problem_;
  Subjects subjects_;
  double df_;
  double weight_;
  std::vector<std::vector<int>> carriers_;  // of each column, heaviest first
};

}  // namespace sccatest
