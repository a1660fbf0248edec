// What single columns say of a relation, and of each other.
#pragma once

#include <vector>

#include "core/data/subjects.h"
#include "core/data/team.h"

namespace sccatest {

// Each matrix has a row for each column of a table, and a column for each
// score.
struct ScoreProducts {
  Matrix sums;  // the cross-products
  // The sums over subjects of their squared cross-products, once the column is
  // regressed on the score.
  Matrix squares;
};

// The scores must have unit length.
ScoreProducts multiply_scores(const std::vector<const double*>& columns,
                              const Eigen::Ref<const Matrix>& scores,
                              const Subjects& subjects, Team& team);

struct Overlap {
  Index rows;
  double correlation;  // NaN where a column is constant on those rows
};

// Of two columns, on the rows in which neither is NaN.
Overlap observed_overlap(const Eigen::Ref<const Vector>& x,
                         const Eigen::Ref<const Vector>& y);

}  // namespace sccatest
