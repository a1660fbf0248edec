// Each column's best partner in the other table, in every split at once.
//
// The subjects are dealt into ten folds, and a split holds out four. So one
// product for each fold gives a pair's cross-product in all splits.
// Those products are taken in 16 bits, and pick two finalists for each column,
// between which double precision decides.
#pragma once

#include <algorithm>
#include <vector>

#include "core/data/subjects.h"
#include "core/data/table.h"

namespace sccatest {

inline constexpr int kFolds = 10;
// Split s holds out the folds so far after fold s, in a circle. Any two folds
// are then held out together about equally often, which steadies the splits'
// mean.
inline constexpr std::array<int, 4> kHeldOffsets = {0, 1, 2, 5};
// One more split follows those, and fits on all rows.
inline constexpr int kWhole = kFolds;
inline constexpr int kSplitCount = kFolds + 1;

inline bool holds_out(const int split, const int fold) {
  return split != kWhole &&
         std::any_of(kHeldOffsets.begin(), kHeldOffsets.end(),
                     [&](const int k) { return (split + k) % kFolds == fold; });
}

struct Partner {
  Index column = kNoColumn;
  double size = -1;  // of the cross-product on the fitted rows
};

// For each column, its partner in each split.
using Partners = std::vector<std::array<Partner, kSplitCount>>;

// The columns must have unit length, and `folds` has each row's. The partner
// has the largest cross-product, whose size is then studentised by subjects:
// rare variables have large ones by chance.
PerSide<Partners> find_partners(const Problem& problem,
                                const std::vector<int>& folds,
                                const Subjects& subjects, double share);

}  // namespace sccatest
