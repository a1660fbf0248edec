// Inner products of a table's columns with many vectors at once. One vector
// alone would be bound by memory; many make a matrix product.
#pragma once

#include "core/data/aligned.h"
#include "core/data/table.h"

namespace sccatest {

class Probes {
 public:
  explicit Probes(const Problem& problem);

  // Starts afresh, for that table, with room for `count` probes.
  void restart(const Side side, const Index count) {
    side_ = side;
    count_ = 0;
    data_.clear();
    data_.reserve((count + per_vector_) * padded_rows_);
  }
  Index count() const { return count_; }

  // Adds a vector over the view's first values.size() samples.
  void add(const View& view, const Eigen::Ref<const Vector>& values);

  // The products of `width` columns from `first` (in the result's rows) with
  // the probes (in its columns). They last until the next call.
  Eigen::Map<const Matrix> multiply(Index first, Index width);

 private:
  const Problem& problem_;
  Side side_ = kX;
  Index per_vector_;
  Index padded_rows_;
  Index count_ = 0;
  AlignedVector<double> data_;
  AlignedVector<double> products_;
};

// The columns of a matrix b, packed once for many products on any thread.
class PackedProbes {
 public:
  PackedProbes(const kernels::Kernel& kernel,
               const Eigen::Ref<const Matrix>& b);
  // The same for the b whose rows are the `count` values at each pointer.
  PackedProbes(const kernels::Kernel& kernel,
               const std::vector<const double*>& rows, Index count);

  // a'b.
  Matrix multiply(const Eigen::Ref<const Matrix>& a) const;
  Matrix multiply(const std::vector<kernels::Column>& a) const;

 private:
  void allocate();

  const kernels::Kernel& kernel_;
  Index rows_;
  Index count_;
  AlignedVector<double> data_;
};

// a'b, on the kernel.
Matrix cross_product(const kernels::Kernel& kernel,
                     const Eigen::Ref<const Matrix>& a,
                     const Eigen::Ref<const Matrix>& b);

// a'a, from its lower triangle.
Matrix own_product(const kernels::Kernel& kernel,
                   const Eigen::Ref<const Matrix>& a);

// A run of adjacent columns in one table.
struct ColumnRange {
  Side side;
  Index first;
  Index count;
};

// Correlations on a view, zero for a column that is constant there.
Matrix correlations(const Problem& problem, const View& view,
                    const ColumnRange& rows, const ColumnRange& columns);

}  // namespace sccatest
