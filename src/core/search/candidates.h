// What each column of one table would add to the Pillai trace of a fit.
#pragma once

#include "core/data/probes.h"
#include "core/search/fit.h"

namespace sccatest {

struct Candidate {
  Index column = kNoColumn;
  double increment = -1;
  double rounding = 0;  // how far the increment may be out

  bool beats(const Candidate& rival) const {
    return increment - rival.increment >
           kTieTolerance + rounding + rival.rounding;
  }
};

// By Lemma 1 of the paper, a column adds the squared length of its residual's
// projection on the other table's selection, over that of the residual. Both
// are kept for every column, and updated by rank one as the fit grows.
class Candidates {
 public:
  // Starts afresh, in the memory that it has. `capacity` is the most variables
  // that the other table will have.
  void restart(Side side, Index width, Index capacity);
  // Gives the centred sums of squares of the columns from `first` on.
  void set_lengths(Index first, const Eigen::Ref<const Vector>& squares);

  // Adds the probes that catching up with the fit needs.
  void request(const Fit& fit, Probes& probes);
  // Catches up, given the products of the table with all probes.
  void absorb(const Fit& fit, const Eigen::Ref<const Matrix>& products);

  // The lowest of the best columns, if any is usable.
  Candidate best() const;
  void exclude(Index column) { residuals_[column] = -1; }

 private:
  Side side_ = kX;
  Index own_seen_ = 0;
  Index others_seen_ = 0;
  Index first_probe_ = 0;
  Array residuals_;  // squared lengths
  Array smallest_;   // at or below which a column is collinear
  Matrix cross_;     // residuals times the other table's basis vectors
};

}  // namespace sccatest
