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

// The columns must be centred, and of unit length.
class RoundedTable {
 public:
  RoundedTable(const Problem& problem, Side side);

  Index panels() const { return ceil_div(width_, kernels::kPanelWidth); }
  Index panel_width(Index panel) const;
  // How many words hold a column or a probe.
  Index words() const { return words_; }

  // Rounds a probe into `words`. `error` becomes the most that its products can
  // be off, with room for sums of `terms` of them in single precision.
  kernels::RoundedProbe round(const Eigen::Ref<const Vector>& values,
                              Index terms, std::int32_t* words,
                              double& error) const;

  // Puts each probe's products with a panel at its place in `out`.
  void multiply(Index panel, const std::vector<kernels::RoundedProbe>& probes,
                float* out) const;

 private:
  const kernels::Steps& kernel_;
  Index width_;
  Index words_;
  AlignedVector<std::int32_t> lanes_;
  Eigen::ArrayXf ticks_;
  double coarsest_tick_ = 0;
};

}  // namespace sccatest
