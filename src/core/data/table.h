// One of the two tables, read in place.
#pragma once

#include <vector>

#include "core/data/team.h"
#include "core/data/types.h"
#include "kernels/kernel.h"

namespace sccatest {

// Each column is read scaled by a power of two, so that squares cannot
// overflow, and less its value nearest the mean, so that an offset costs no
// digits. The mean itself would not do: one outlier drags it from all the rest.
class Table {
 public:
  Table(const std::vector<const double*>& columns, Index rows, Team& team);

  Index rows() const { return rows_; }
  Index width() const { return static_cast<Index>(columns_.size()); }
  const kernels::Column& column(const Index index) const {
    return columns_[index];
  }

  // An exact copy of an earlier column, which wins every tie against it.
  bool is_copy(const Index index) const { return is_copy_[index]; }

  // Fills `out` with the column's values at the first out.size() of `rows`.
  void gather(Index index, const int* rows, Eigen::Ref<Vector> out) const;

  // Centred sums of squares of `count` columns from `first` (in the result's
  // rows) over prefixes of `rows` with the given, rising sizes (in its
  // columns). They are zero where a column is constant.
  Matrix sums_of_squares(Index first, Index count, const int* rows,
                         const std::vector<Index>& sizes) const;

 private:
  Index rows_;
  std::vector<kernels::Column> columns_;
  std::vector<bool> is_copy_;
  Vector full_sums_of_squares_;
};

inline double value_at(const kernels::Column& column, const Index row) {
  return column.values[row] * column.scale - column.anchor;
}

// A centred sum of squares over `size` rows, or zero if it is rounding error
// beside `typical`, one of the values.
inline double unless_constant(const double sum_of_squares, const Index size,
                              const double typical) {
  const double noise = kConstantTolerance * typical;
  const double floor = static_cast<double>(size) * noise * noise + 1e-280;
  return sum_of_squares > floor ? sum_of_squares : 0;
}

// What every algorithm works on and with.
struct Problem {
  PerSide<Table> tables;
  const kernels::Kernel& kernel;
  Team& team;

  Index rows() const { return tables[kX].rows(); }
  Index width(const Side side) const { return tables[side].width(); }
  double pairs() const { return static_cast<double>(width(kX) * width(kY)); }
  bool is_copy(const PerSide<Index>& pair) const {
    return tables[kX].is_copy(pair[kX]) || tables[kY].is_copy(pair[kY]);
  }
  Side wider_side() const { return width(kX) >= width(kY) ? kX : kY; }
};

// The row order 0, 1, ..., count - 1.
std::vector<int> natural_order(Index count);

}  // namespace sccatest
