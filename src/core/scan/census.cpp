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
  Counter(const Problem& problem, const Studentiser& studentiser,
          const CensusRule& rule)
      : problem_(problem), studentiser_(studentiser), rule_(rule) {
    for (const Side side : kSides) {
      census_.best[side].resize(problem.width(side));
      census_.partners[side].resize(problem.width(side));
    }
  }

  // The correlations of a run of columns with one column of the other table.
  void add(const ColumnRange& run, const Index column,
           const double* const values) {
    const Side facing = other(run.side);
    const Pair* const best = &census_.best[run.side][run.first];
    const Pair& own_best = census_.best[facing][column];
    const Table& table = problem_.tables[run.side];
    const bool all_copies = problem_.tables[facing].is_copy(column);
    const double least = static_cast<double>(rule_.least_bin) / kBins;
    for (Index i = 0; i < run.count; ++i) {
      const double size = std::abs(values[i]);
      if (!all_copies && !table.is_copy(run.first + i))
        ++census_.correlations[bin_of(size)];
      // No score is above the correlation, so nearly all pairs end here.
      const double to_match = std::min(best[i].score, own_best.score);
      if (size + 2 * kTieTolerance < std::min({least, floor_, to_match}))
        continue;
      PerSide<Index> pair = {column, column};
      pair[run.side] = run.first + i;
      enter({pair, size / studentiser_.divisor(pair)});
    }
  }

  void merge(const Census& more) {
    for (Index b = 0; b < kBins; ++b) {
      census_.correlations[b] += more.correlations[b];
      census_.scores[b] += more.scores[b];
      census_.copies[b] += more.copies[b];
    }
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
  void enter(const Pair& pair) {
    const Index bin = bin_of(pair.score);
    if (bin >= rule_.least_bin) {
      ++(problem_.is_copy(pair.columns) ? census_.copies : census_.scores)[bin];
      for (const Side side : kSides)
        ++census_.partners[side][pair.columns[side]];
    }
    for (const Side side : kSides)
      census_.best[side][pair.columns[side]].keep_better(pair);
    if (pair.score >= floor_) list(pair);
  }

  void list(const Pair& pair) {
    census_.strongest.push_back(pair);
    if (census_.strongest.size() >= next_trim_) trim();
  }

  const Problem& problem_;
  const Studentiser& studentiser_;
  CensusRule rule_;
  Census census_;
  double floor_ = 0;
  std::size_t next_trim_ = 0;
};

}  // namespace

Census take_census(const Problem& problem, const Studentiser& studentiser,
                   const CensusRule& rule) {
  const Index n = problem.rows();
  const std::vector<int> rows = natural_order(n);
  const View view = {{rows.data(), rows.data()}, n, n};
  const Side wider = problem.wider_side();
  const Side narrower = other(wider);
  const Index height =
      std::min(kTile[0], ceil_div(problem.width(wider), problem.team.size()));
  const Index down = ceil_div(problem.width(wider), height);
  const Index tiles = down * ceil_div(problem.width(narrower), kTile[1]);
  std::vector<Counter> counters(std::min<Index>(problem.team.size(), tiles),
                                Counter(problem, studentiser, rule));
  problem.team.for_each(tiles, [&](const Index tile, const int worker) {
    const Index top = tile % down * height;
    const Index left = tile / down * kTile[1];
    const ColumnRange run = {wider, top,
                             std::min(height, problem.width(wider) - top)};
    const Matrix values = correlations(
        problem, view, run,
        {narrower, left, std::min(kTile[1], problem.width(narrower) - left)});
    for (Index j = 0; j < values.cols(); ++j) {
      counters[worker].add(run, left + j, values.col(j).data());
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
