// The dense statistic: the inner product of the tables' clean Gram matrices. It
// is the sum of all squared correlations, less what chance alone gives it.
#pragma once

#include "core/inference/gram.h"

namespace sccatest {

struct DenseSettings {
  Matrix basis;  // orthonormal, of all that the tables are adjusted for
  PerSide<Matrix>
      stand_ins;  // for what adjusting around gaps has taken besides
  bool by_grams;  // whether to work from the n x n side, or the p x q side
};

// The statistic under resamples that keep these subjects' rows together.
class Dense {
 public:
  Dense(const Problem& problem, Subjects subjects,
        const DenseSettings& settings);

  // Whether inflate() can still ready it for this kind of resampling.
  bool suits(const Inflation& inflation) const {
    return !is_weighted_ && subjects_ == inflation.subjects;
  }
  void inflate(const InflatedTables& tables);

  double observed() const { return observed_; }
  // For scan_exactly().
  PerSide<SignedColumns> extra() const {
    return {clean_[kX].extra, clean_[kY].extra};
  }

  // The statistic under each resample, from the n x n side.
  Vector from_grams(const Bundle& bundle) const;
  // The same from the other side, given ExactScan::squares.
  Vector from_squares(const Resamples& resamples, Vector squares) const;

 private:
  const Problem& problem_;
  Subjects subjects_;
  PerSide<CleanGram> clean_;
  PerSide<Matrix> matrices_;  // or empty
  double observed_ = 0;
  double scale_ = 1;
  bool is_weighted_ = false;
};

}  // namespace sccatest
