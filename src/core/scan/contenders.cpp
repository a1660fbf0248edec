#include "core/scan/contenders.h"

#include <algorithm>

namespace sccatest {
namespace {

// Nominees wait, because a later one often rules them out for free.
constexpr std::size_t kMostWaiting = 2048;
// Once this many wait, the bounds are too loose to lift the floor, so a likely
// record is rescored at once. The more rows that costs, the more may wait.
std::size_t crowd(const View& view) { return 32 + view.size / 64; }

// As the order of a heap, this puts the weakest pair in front.
constexpr auto kBeats = [](const Pair& a, const Pair& b) { return a.beats(b); };

}  // namespace

double pair_correlation(const Problem& problem, const View& view,
                        const PerSide<Index>& columns) {
  const kernels::Column x = problem.tables[kX].column(columns[kX]);
  const kernels::Column y = problem.tables[kY].column(columns[kY]);
  const Eigen::Array2d scale(x.scale, y.scale);
  const auto read = [&](const Index i) -> Eigen::Array2d {
    return Eigen::Array2d(x.values[view.rows[kX][i]],
                          y.values[view.rows[kY][i]]) *
           scale;
  };
  const Eigen::Array2d origin = read(0);
  Eigen::Array2d sums = Eigen::Array2d::Zero();
  Eigen::Array2d squares = Eigen::Array2d::Zero();
  double product = 0;
  for (Index i = 1; i < view.size; ++i) {
    const Eigen::Array2d values = read(i) - origin;
    sums += values;
    squares += values.square();
    product += values.prod();
  }
  const auto size = static_cast<double>(view.size);
  const double norms = (squares - sums.square() / size).sqrt().prod();
  if (!(norms > 0)) return 0;
  return std::clamp((product - sums.prod() / size) / norms, -1.0, 1.0);
}

Contenders::Contenders(const Problem& problem, const View& view,
                       const Shortlist& keep)
    : problem_(problem), view_(view), keep_(keep) {}

bool Contenders::could_enter(const Pair& pair) const {
  return pair.score >= floor_ && (!is_full() || pair.beats(best_.front()));
}

void Contenders::witness(const double score) {
  raise_floor(std::min(score, keep_.least) - kTieTolerance);
}

void Contenders::nominate(const PerSide<Index>& columns,
                          const Interval& bounds) {
  const Pair hopeful = {columns, bounds.upper};
  if (!could_enter(hopeful)) return;
  if (waiting_.size() >= crowd(view_) &&
      bounds.lower + bounds.upper > 2 * floor_) {
    return rescore(columns);
  }
  witness(bounds.lower);
  waiting_.push_back(hopeful);
  if (waiting_.size() < kMostWaiting) return;
  drop_hopeless();
  if (waiting_.size() > kMostWaiting / 2) rescore_waiting();
}

void Contenders::drop_hopeless() {
  waiting_.erase(
      std::remove_if(waiting_.begin(), waiting_.end(),
                     [&](const Pair& pair) { return pair.score < floor_; }),
      waiting_.end());
}

void Contenders::rescore(const PerSide<Index>& columns) {
  ++rescored_;
  enter({columns, std::abs(pair_correlation(problem_, view_, columns))});
}

void Contenders::enter(const Pair& pair) {
  best_.push_back(pair);
  std::push_heap(best_.begin(), best_.end(), kBeats);
  if (static_cast<Index>(best_.size()) > keep_.count) drop_weakest();
  witness(pair.score);
  if (is_full()) raise_floor(best_.front().score - kTieTolerance);
  problem_.team.pulse();
}

void Contenders::drop_weakest() {
  std::pop_heap(best_.begin(), best_.end(), kBeats);
  best_.pop_back();
}

void Contenders::merge(const Contenders& rivals) {
  raise_floor(rivals.floor_);
  for (const Pair& pair : rivals.best_) enter(pair);
  waiting_.insert(waiting_.end(), rivals.waiting_.begin(),
                  rivals.waiting_.end());
}

void Contenders::rescore_waiting() {
  drop_hopeless();
  std::sort(waiting_.begin(), waiting_.end(),
            [](const Pair& a, const Pair& b) { return a.score > b.score; });
  for (const Pair& pair : waiting_) {
    if (could_enter(pair)) rescore(pair.columns);
  }
  waiting_.clear();
  while (best_.size() > 1 && best_.front().score < keep_.least) drop_weakest();
}

std::vector<Pair> Contenders::settle() {
  rescore_waiting();
  std::vector<Pair> ranked = best_;
  std::sort(ranked.begin(), ranked.end(), kBeats);
  return ranked;
}

}  // namespace sccatest
