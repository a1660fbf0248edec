// The dense statistic: the inner product of the tables' clean Gram matrices. It
// is the sum of all squared correlations, less what chance alone gives it.
#pragma once

#include "core/inference/gram.h"
#include "core/scan/exact_scan.h"

namespace sccatest {

struct DenseSettings {
  PerSide<Gram> grams;
  PerSide<Matrix> bases;  // orthonormal; each Gram matrix is orthogonal to one
  bool by_grams;  // whether to work from the n x n side, or the p x q side
};

// The statistic under resamples that keep these subjects' rows together.
class Dense {
 public:
  Dense(const Machine& machine, Subjects subjects,
        const DenseSettings& settings);

  // Whether inflate() can still ready it for this kind of resampling.
  bool suits(const Inflation& inflation) const {
    return !is_weighted_ && subjects_ == inflation.subjects;
  }
  void inflate(const InflatedTables& tables);

  double observed() const { return observed_; }
  // The statistic under each resample. `share` is this work's part of the whole
  // job, for progress.
  Vector resampled(const Resamples& resamples, double share) const;

  // Where it is of the plain tables and from the p x q side, the scan of the
  // pairs can do that work. It takes extra(), and gives the `squares`.
  PerSide<SignedColumns> extra() const {
    return {clean_[kX].gram.extra, clean_[kY].gram.extra};
  }
  Vector from_squares(const Resamples& resamples, Vector squares) const;

 private:
  // Gives a side a weighted copy of its columns.
  void weigh_columns(Side side, const Subjects& subjects,
                     const Vector& weights);
  Vector from_grams(const Bundle& bundle) const;

  const Machine machine_;
  Subjects subjects_;
  PerSide<CleanGram> clean_;
  PerSide<Matrix> matrices_;  // for the n x n side
  PerSide<Columns> columns_;  // for the p x q side, and any copies of them
  PerSide<Matrix> copies_;
  double observed_ = 0;
  double scale_ = 1;
  bool is_weighted_ = false;
};

}  // namespace sccatest
