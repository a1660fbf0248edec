// One thread's part of a pair scan: runs the kernel on tiles, and nominates
// the pairs that its hits leave in contention.
#pragma once

#include <vector>

#include "core/contenders.h"
#include "core/strip.h"

namespace sccatest {

// The wider block supplies the scalar strips, and the other the lane strips.
class Scanner {
 public:
  Scanner(const Problem& problem, const Schedule& schedule, Index keep);

  void scan(const Strip& scalars, const Strip& lanes);

  Contenders& contenders(const Index view) { return contenders_[view]; }
  // How many pairs have needed double precision.
  Index rescored() const { return rescored_; }

 private:
  void nominate(Index hit, const Strip& scalars, const Strip& lanes);

  const Schedule& schedule_;
  Side scalar_side_;
  Index rescored_ = 0;
  std::vector<Contenders> contenders_;
  std::vector<float> floors_;
  std::vector<std::int32_t> hit_segments_;
  AlignedVector<std::int32_t> hit_sums_;
  AlignedVector<float> hit_peaks_;
};

}  // namespace sccatest
