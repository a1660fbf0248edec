#include "core/scan/census.h"

#include <algorithm>
#include <functional>

#include "core/data/probes.h"

namespace sccatest {
namespace {

constexpr PerSide<Index> kTile = {600, 192};

// One thread's part.
class alignas(128) Counter {
 public:
  Counter(const Problem& problem, const CensusRule& rule) : rule_(rule) {
    census_.counts.resize(kBins);
    for (const Side side : kSides) {
      census_.best[side].resize(problem.width(side));
      census_.partners[side].resize(problem.width(side));
    }
  }

  void add(const Pair& pair) {
    const Index bin = bin_of(pair.score);
    ++census_.counts[bin];
    for (const Side side : kSides) {
      census_.best[side][pair.columns[side]].keep_better(pair);
      census_.partners[side][pair.columns[side]] += bin >= rule_.least_bin;
    }
    if (pair.score >= floor_) list(pair);
  }

  void merge(const Census& more) {
    for (Index b = 0; b < kBins; ++b) census_.counts[b] += more.counts[b];
    for (const Side side : kSides) {
      for (std::size_t c = 0; c < more.best[side].size(); ++c) {
        census_.best[side][c].keep_better(more.best[side][c]);
        census_.partners[side][c] += more.partners[side][c];
      }
    }
    for (const Pair& pair : more.strongest) list(pair);
  }

  // Cuts the list to the length that the rule allows.
  Census& trim() {
    std::vector<Pair>& pairs = census_.strongest;
    const Index strong =
        std::count_if(pairs.begin(), pairs.end(), [&](const Pair& pair) {
          return bin_of(pair.score) >= rule_.least_bin;
        });
    const Index kept = std::clamp(strong, rule_.fewest, rule_.most);
    if (kept < static_cast<Index>(pairs.size())) {
      std::nth_element(pairs.begin(), pairs.begin() + kept - 1, pairs.end(),
                       std::mem_fn(&Pair::beats));
      pairs.resize(kept);
      const double least = static_cast<double>(rule_.least_bin) / kBins;
      floor_ = (kept == rule_.most ? pairs.back().score
                                   : std::min(pairs.back().score, least)) -
               2 * kTieTolerance;
    }
    next_trim_ = 2 * std::max(pairs.size(), std::size_t{256});
    return census_;
  }

 private:
  void list(const Pair& pair) {
    census_.strongest.push_back(pair);
    if (census_.strongest.size() >= next_trim_) trim();
  }

  CensusRule rule_;
  Census census_;
  double floor_ = 0;
  std::size_t next_trim_ = 0;
};

}  // namespace

Census take_census(const Problem& problem, const CensusRule& rule) {
  const Index n = problem.rows();
  const std::vector<int> rows = natural_order(n);
  const View view = {{rows.data(), rows.data()}, n, n};
  const Side wider = problem.wider_side();
  const Side narrower = other(wider);
  const Index down = ceil_div(problem.width(wider), kTile[0]);
  const Index tiles = down * ceil_div(problem.width(narrower), kTile[1]);
  std::vector<Counter> counters(std::min<Index>(problem.team.size(), tiles),
                                Counter(problem, rule));
  problem.team.for_each(tiles, [&](const Index tile, const int worker) {
    const Index top = tile % down * kTile[0];
    const Index left = tile / down * kTile[1];
    const Matrix values = correlations(
        problem, view,
        {wider, top, std::min(kTile[0], problem.width(wider) - top)},
        {narrower, left, std::min(kTile[1], problem.width(narrower) - left)});
    for (Index j = 0; j < values.cols(); ++j) {
      for (Index i = 0; i < values.rows(); ++i) {
        const Index a = top + i;
        const Index b = left + j;
        counters[worker].add({{wider == kX ? a : b, wider == kX ? b : a},
                              std::abs(values(i, j))});
      }
    }
    problem.team.pulse(1 / static_cast<double>(tiles));
  });

  for (std::size_t k = 1; k < counters.size(); ++k) {
    counters.front().merge(counters[k].trim());
  }
  Census census = std::move(counters.front().trim());
  std::sort(census.strongest.begin(), census.strongest.end(),
            std::mem_fn(&Pair::beats));
  return census;
}

}  // namespace sccatest
