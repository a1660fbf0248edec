// The best pairs of one view so far. The screen only nominates pairs; double
// precision decides among them, so every kernel gives the same answer.
#pragma once

#include <algorithm>
#include <vector>

#include "core/data/table.h"
#include "core/scan/strip.h"

namespace sccatest {

// The correlation of a pair on a view, in double precision.
double pair_correlation(const Problem& problem, const View& view,
                        const PerSide<Index>& columns);

class Contenders {
 public:
  Contenders(const Problem& problem, const View& view, const Shortlist& keep);

  // A pair whose |correlation| is below this cannot be among the best.
  double floor() const { return floor_; }
  void raise_floor(const double floor) { floor_ = std::max(floor_, floor); }
  // How many pairs have needed double precision.
  Index rescored() const { return rescored_; }

  void nominate(const PerSide<Index>& columns, const Interval& bounds);
  void merge(const Contenders& rivals);

  // The best pairs by |correlation|, best first.
  std::vector<Pair> settle();

 private:
  bool is_full() const {
    return static_cast<Index>(best_.size()) == keep_.count;
  }
  // Takes note that some pair's |correlation| is at least this.
  void witness(double score);
  bool could_enter(const Pair& pair) const;
  void drop_hopeless();
  void rescore(const PerSide<Index>& columns);
  void rescore_waiting();
  void enter(const Pair& pair);
  void drop_weakest();

  const Problem& problem_;
  View view_;
  Shortlist keep_;
  double floor_ = 0;
  Index rescored_ = 0;
  std::vector<Pair> best_;     // a heap, with the weakest in front
  std::vector<Pair> waiting_;  // scored by their upper bounds
};

}  // namespace sccatest
