// Every pair's cross-product under each resample of a bundle, in single
// precision. With many rows, the greedy steps look up here what would take them
// a pass over a table.
#pragma once

#include "core/scan/resamples.h"

namespace sccatest {

class KeptProducts {
 public:
  // Whether they fit in memory, and save more time than storing them takes.
  static bool are_worth_keeping(const Problem& problem);

  explicit KeptProducts(const Problem& problem);

  // The products from now on are those of these tables.
  void start_kind(const InflatedTables& tables) {
    largest_ = tables.longest[kX] * tables.longest[kY];
  }

  // Where the exact scan puts a tile. It is null beyond the tables' columns.
  float* tile(Index strip, Index octet);

  // The products of `count` columns of `side`, from `first` on, with one
  // `column` of the other table.
  void copy(Index resample, Side side, Index first, Index count, Index column,
            float* out) const;
  // No product is larger.
  double largest() const { return largest_; }

 private:
  Side wider_;
  Index strips_;
  Index octets_;
  double largest_ = 1;
  AlignedVector<float> products_;  // [strip][octet][resample][pair]
};

}  // namespace sccatest
