// One thread's part of a pair scan: runs the kernel on tiles, and nominates
// the pairs that its hits leave in contention.
#pragma once

#include <atomic>
#include <cmath>
#include <exception>
#include <vector>

#include "core/scan/contenders.h"
#include "core/scan/strip.h"

namespace sccatest {

// The rounding leaves too many pairs in contention; a finer scan is faster.
struct TooCoarse : std::exception {};

// Runs a scan, and returns whether it finished.
template <typename Scan>
bool is_fine_enough(const Scan& scan) {
  try {
    scan();
    return true;
  } catch (const TooCoarse&) {
    return false;
  }
}

// How many pairs a scan may rescore, on the average view. The pairs that it
// only has to look at count for a part of one.
struct Patience {
  double pairs;
  double share;  // of those scanned so far, in addition
};

inline constexpr Patience kEndlessPatience = {HUGE_VAL, 0};

// Aligned, so that two threads' scanners share no cache line.
class alignas(128) Scanner {
 public:
  // `keep` has an entry for each view.
  Scanner(const Problem& problem, const Schedule& schedule,
          const std::vector<Shortlist>& keep);

  void scan(const Strip& scalars, const Strip& lanes);

  // Swaps floors with the other threads, through one value for each stage.
  void pool_floors(std::vector<std::atomic<double>>& pooled);

  Contenders& contenders(const Index stage) { return contenders_[stage]; }
  // Throws TooCoarse once the patience has run out.
  void check(const Patience& patience) const;

 private:
  void nominate(Index hit, const Strip& scalars, const Strip& lanes);

  const Schedule& schedule_;
  Side scalar_side_;
  Index listed_ = 0;  // beyond the best pairs, at most
  Index scanned_ = 0;
  Index looked_at_ = 0;
  std::vector<Contenders> contenders_;
  std::vector<float> floors_;
  std::vector<std::int32_t> hit_segments_;
  AlignedVector<std::int32_t> hit_sums_;
  AlignedVector<float> hit_peaks_;
};

}  // namespace sccatest
