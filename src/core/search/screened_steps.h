// The greedy steps of many resamples, screened in 16 bits and decided in double
// precision. They are the steps of greedy.h, several times as fast.
//
// Take a column's products with the selected columns of its own table, and then
// with those of the other. A triangular map turns them into its coordinates a
// in its own table's basis, and the products c of its residual with the other's
// basis. The column then adds |c|^2 / (1 - |a|^2), as in candidates.h. Rounded
// products bound that from above, and columns are tried exactly, highest bound
// first, until no other can win.
//
// Products alone lose digits near collinearity, and cannot separate a crowd of
// ties. A view that meets either is left to search_greedily().
#pragma once

#include <vector>

#include "core/scan/kept_products.h"
#include "core/search/rounded_table.h"

namespace sccatest {

// What each greedy step adds to the Pillai trace, in a column for each view,
// and zero once a search has stopped. Each view starts from its pair.
Matrix greedy_increments(const Problem& problem, const std::vector<View>& views,
                         const Pair* starts, const Sparsity& sparsity);

// The tables' columns must be centred, and of unit length.
class ScreenedSteps {
 public:
  // `views` is how many will be searched in all, roughly.
  ScreenedSteps(const Problem& problem, const Sparsity& sparsity, Index views);

  // As greedy_increments(), for views of all rows. `share` is this work's part
  // of the whole job, for progress. With `kept` products, the views are the
  // last resamples of their bundle.
  Matrix increments(const std::vector<View>& views, const Pair* starts,
                    double share, const KeptProducts* kept = nullptr) const;

  const Sparsity& sparsity() const { return sparsity_; }

 private:
  const Problem& problem_;
  Sparsity sparsity_;
  PerSide<RoundedTable> tables_;
};

}  // namespace sccatest
