// Selected columns on one view: their Pillai trace and its gradient.
#pragma once

#include <functional>
#include <vector>

#include "core/data/aligned.h"
#include "core/data/table.h"

namespace sccatest {

// The columns that entered at one step (both at the first, then one).
struct Step {
  PerSide<Index> columns;
  double increment;
};

// Holds an orthonormal basis of each table's centred columns. In those bases
// the Pillai trace is the sum of squares of the cross-products, the coherence.
class Fit {
 public:
  using Basis = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>;

  Fit(const Problem& problem, const View& view, const Sparsity& capacity);

  // Starts afresh on another view, in the memory that it has.
  void restart(const View& view);

  // Returns false, and adds nothing, if the column is constant or collinear.
  bool add(Side side, Index column);
  // Returns false if either column is refused.
  bool add(const Pair& pair) {
    return add(kX, pair.columns[kX]) && add(kY, pair.columns[kY]);
  }

  // Takes back the last step.
  void undo();

  const View& view() const { return view_; }
  const std::vector<Index>& columns(const Side side) const {
    return columns_[side];
  }
  Index count(const Side side) const {
    return static_cast<Index>(columns_[side].size());
  }
  const std::vector<Step>& steps() const { return steps_; }
  double pillai() const { return pillai_; }

  // The basis on the searched samples.
  Basis basis(const Side side) const { return basis(side, view_.size); }
  // The basis on all samples up to the horizon.
  Basis extended_basis(const Side side) const {
    return basis(side, view_.horizon);
  }
  // Basis vector k as the other table meets it: flipped, if the view is.
  Vector facing(Side side, Index k) const;
  // The product of basis vector `own` of `side` with the other's `theirs`.
  double coherence(const Side side, const Index own, const Index theirs) const {
    return side == kX ? coherence_(own, theirs) : coherence_(theirs, own);
  }

  // The canonical gradient of the root-Pillai trace, or of its square, at each
  // sample up to the view's horizon.
  Array gradient(bool root) const;

  // The largest geometric mean of a searched sample's leverages in x and in y.
  double joint_leverage() const;

 private:
  // Where a table's basis starts in `bases_`.
  Index offset(const Side side) const {
    return side == kX ? 0 : problem_->rows() * coherence_.rows();
  }
  Basis basis(const Side side, const Index samples) const {
    return {bases_.data() + offset(side), samples, count(side),
            Eigen::OuterStride<>(problem_->rows())};
  }
  void record_step(Side side, Index column, double increment);

  const Problem* problem_;
  View view_;
  PerSide<std::vector<Index>> columns_;
  // Samples up to the horizon get the linear combinations of those searched.
  AlignedVector<double> bases_;
  Matrix coherence_;
  std::vector<Step> steps_;
  double pillai_ = 0;
};

// Calls use(view, first, squares) with the centred sums of squares of a few
// columns from `first` on, for all columns and views. Shrinking prefixes of one
// ordering share a pass if they stand together.
using SquaresHandler = std::function<void(
    Index view, Index first, const Eigen::Ref<const Vector>& squares)>;
void measure_columns(const Problem& problem, const std::vector<View>& views,
                     Side side, const SquaresHandler& use);

// The fit of the usable ones among these columns, taken in turn from x and y.
Fit fit_columns(const Problem& problem, const View& view,
                const PerSide<std::vector<Index>>& columns);

}  // namespace sccatest
