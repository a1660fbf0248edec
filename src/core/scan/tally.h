// What a scan of a bundle of resamples finds: each one's best pair, and how
// many pairs of each score they have. Copies of columns are left out.
#pragma once

#include <algorithm>
#include <bitset>
#include <vector>

#include "core/scan/resamples.h"
#include "core/scan/studentiser.h"

namespace sccatest {

// Pairs are counted by their score, in this many equal bins from 0 to 1.
inline constexpr Index kBins = 1 << 14;

// A score such as 1/2 must not fall to either side by rounding.
inline Index bin_of(const double score) {
  return static_cast<Index>(std::min(score + kTieTolerance, 1 - kTieTolerance) *
                            kBins);
}

struct Counts {
  std::vector<double> strong = std::vector<double>(kBins);
  std::vector<double> sampled = std::vector<double>(kBins);

  void merge(const Counts& more);
};

// Which resampled pairs are counted. By default, none are.
struct CountRule {
  // No kernel's strip of lanes straddles two runs of this many columns.
  static constexpr int kRun = 32;
  static constexpr int kSetSize = kernels::kWalshRadix;
  static constexpr int kSets = kBundleSize / kSetSize;

  // From this bin on, every pair is counted in every resample.
  Index strong_bin = kBins;
  // From this one on, it is counted in one in `thinning` sets of resamples.
  // Pairs take turns, since the counts of one resample rise and fall together.
  Index sampled_bin = kBins;
  int thinning = 1;
  int earlier_sets = 0;  // in other bundles
  // For each bin, or else empty. Once more pairs than this have reached a bin,
  // its exact count is of no use, and that counting may start above it.
  std::vector<double> enough_strong = {};
  std::vector<double> enough_sampled = {};

  // The first set that samples a column of the wider table with one of the
  // other. It may lie beyond this bundle.
  int first_set(const Index wider, const Index narrower) const {
    const auto turn = static_cast<int>(wider + narrower / kRun) + earlier_sets;
    return thinning - 1 - turn % thinning;
  }
  // Whether a pair with that first set is sampled in this resample.
  bool samples(const int first_set, const Index resample) const {
    return resample / kSetSize % thinning == first_set;
  }
  // In how many of these resamples the pairs of these columns are sampled, on
  // average. The resamples are numbered through all bundles that count.
  double times_sampled(const std::vector<int>& wider,
                       const std::vector<int>& narrower, Index first_resample,
                       Index resamples) const;

  // Takes the `counts` of a bundle off what is enough for the later ones.
  void allow_for(const Counts& counts);
};

struct Tally {
  std::vector<Pair> best = std::vector<Pair>(kBundleSize);  // not yet scaled
  Counts counts;

  void merge(const Tally& more);
};

// What both scans are asked.
struct ScanJob {
  const Problem& problem;
  const Resamples& resamples;
  const Studentiser& studentiser;
  CountRule rule;
};

// A pair that a scan cannot rule out. Its |cross-product| is within `error` of
// `size`.
struct Suspect {
  PerSide<Index> pair;
  int resample;
  double size;
  double error;
};

// Scores the suspects of one thread. Flips leave a pair's divisor as observed,
// and each permutation has its own.
class alignas(128) Referee {
 public:
  explicit Referee(const ScanJob& job);

  // No |cross-product| below this matters, for a pair that is sampled or not.
  double floor(const Index resample, const bool sampled) const {
    return std::min(tally_.best[resample].score - kTieTolerance,
                    sampled ? sampled_floor_ : strong_floor_);
  }

  // Scoring takes a pass over the rows, so suspects wait to be judged together.
  void add(const Suspect& suspect) { waiting_.push_back(suspect); }
  bool is_due() const { return waiting_.size() >= kMostWaiting; }
  // Returns the resamples whose floors have risen.
  std::bitset<kBundleSize> judge_waiting();

  const Tally& tally() const { return tally_; }

 private:
  // More would leave the floors low for longer, and let more suspects in.
  static constexpr std::size_t kMostWaiting = 8 * kBundleSize;

  // What is known of a pair's divisor as observed.
  struct Observed {
    PerSide<Index> pair = {kNoColumn, kNoColumn};
    Studentiser::Evidence evidence;
    double divisor = 0;  // until it is needed
  };

  // The lowest bin that is still counted, and the pairs that have reached it.
  struct Start {
    Index bin;
    double pairs = 0;

    void count(Index reached, std::vector<double>& counts);
    // Returns whether it has moved.
    bool leave_full(const std::vector<double>& counts,
                    const std::vector<double>& enough);
  };

  bool judge(const Suspect& suspect);
  void set_floors();
  bool samples(const PerSide<Index>& pair, int resample) const;
  // Either score may be -1 where it is below `least`.
  double flipped_score(const Suspect& suspect, double least);
  double permuted_score(const Suspect& suspect, double least) const;

  const ScanJob& job_;
  Start strong_;
  Start sampled_;
  double strong_floor_ = 0;
  double sampled_floor_ = 0;
  Tally tally_;
  std::vector<Suspect> waiting_;
  // The last pairs, since one that passes a flip passes many.
  std::array<std::array<Observed, CountRule::kRun>, CountRule::kRun> observed_;
};

// Each of the threads' `workers` has a referee().
template <typename Worker>
Tally final_tally(Team& team, std::vector<Worker>& workers) {
  team.for_each(static_cast<Index>(workers.size()), [&](const Index k, int) {
    workers[k].referee().judge_waiting();
  });
  Tally tally;
  for (Worker& worker : workers) tally.merge(worker.referee().tally());
  return tally;
}

}  // namespace sccatest
