// A table in 16 bits, whose products with many probes are about four times as
// fast as in double precision, and are off by no more than a known amount.
//
// A vector is rounded to ticks so fine that its longest run of 2 kRunWords rows
// is 2^15 - 1 ticks long. A run's sum then fits in 32 bits, and more rows add
// no error. Rounding moves a vector by at most e = tick sqrt(n) / 2. So for a
// column x of unit length and a probe v, by Cauchy and Schwarz, the product is
// off by at most e_x |v| + e_v (1 + e_x).
#pragma once

#include <cstdint>
#include <vector>

#include "core/data/aligned.h"
#include "core/data/table.h"

namespace sccatest {

struct RoundedVector {
  double tick;
  double length;
};

// Word w of the rounded values goes to out[w * step].
RoundedVector round_into(const Eigen::Ref<const Vector>& values,
                         std::int32_t* out, Index step = 1);

// The columns must be centred, and of unit length.
class RoundedTable {
 public:
  // If that saves time over so many `probes` that are its own columns, the
  // table keeps their products.
  RoundedTable(const Problem& problem, Side side, Index probes);

  Index panels() const { return ceil_div(width_, kernels::kPanelWidth); }
  Index panel_width(Index panel) const;
  // How many words hold a column or a probe.
  Index words() const { return words_; }

  // A probe as coarse as any of the table's columns.
  const RoundedVector& coarsest() const { return coarsest_; }
  // The most that a probe's products can be off, with room for sums of `terms`
  // of them in single precision.
  double error(const RoundedVector& probe, Index terms) const;

  // Puts each probe's products with a panel at its place in `out`.
  void multiply(Index panel, const std::vector<kernels::RoundedProbe>& probes,
                float* out) const;

  bool keeps_own_products() const { return !own_products_.empty(); }
  // Those of one column with a panel.
  const float* own_products(const Index panel, const Index column) const {
    return &own_products_[(panel * width_ + column) * kernels::kPanelWidth];
  }

 private:
  void keep_own_products(const Problem& problem, Side side);

  const kernels::Steps& kernel_;
  Index width_;
  Index rows_;
  Index words_;
  AlignedVector<std::int32_t> lanes_;
  Eigen::ArrayXf ticks_;
  RoundedVector coarsest_ = {0, 1};
  AlignedVector<float> own_products_;
};

}  // namespace sccatest
