// Resamples in bundles of 256, which one Walsh-Hadamard transform scores at
// once.
//
// A bundle puts the rows at positions, and gives each position a label of 8
// bits. Under resample t, a pair's cross-product is the sum over positions of
// the product of its two spectra, negated where popcount(label & t) is odd.
//
// Sign flips    A subject's rows share a label. The spectra are the columns.
// Permutations  The positions are cut into chunks whose sizes are powers of
//               two, and a spectrum is the Hadamard transform of each chunk.
//               The label of a chunk's position i is the XOR of the labels at
//               the positions 1, 2, 4, ... that are the bits of i. Resample t
//               then pairs x at i with y at i XOR s, where bit m of s is the
//               parity of t & the label at 2^m.
#pragma once

#include <vector>

#include "core/data/aligned.h"
#include "core/data/products.h"
#include "core/data/table.h"

namespace sccatest {

inline constexpr Index kBundleSize = kernels::kLabels;

using kernels::kOctet;
using Octets = Eigen::Array<double, kOctet, Eigen::Dynamic>;

struct Bundle {
  PerSide<std::vector<int>> rows;  // at each position
  std::vector<int> labels;
  std::vector<int> chunks;  // sizes, for permutations
  std::vector<int> signs;   // that y has before any resample, for flips
  Index first;  // 1 where resample 0 is the data as observed, else 0

  bool flips() const { return chunks.empty(); }
  // The spectra of the columns from `column` on. Any beyond the last are zero.
  void spectra(const kernels::Kernel& kernel, Side side, const Columns& columns,
               Index column, Octets& out) const;
  // Of permutations, the positions from `begin` to `end` alone. Neither may cut
  // a chunk.
  Bundle part(Index begin, Index end) const;
  // Where parts of at most kBundleSize positions start, and where the last
  // ends.
  std::vector<Index> cuts() const;
  // The positions in order of their labels, and where each label's start.
  struct ByLabel {
    std::vector<int> positions;
    std::array<Index, kBundleSize + 1> starts;
  };
  ByLabel by_label() const;
};

// How one kind of resampling makes up for the small size of residuals.
struct Inflation {
  const Subjects& subjects;  // whose rows its resamples keep together
  Vector weights;            // of flips; else empty
  double scale;              // of all resampled cross-products
};

// The tables as one kind of resampling multiplies them. Their columns must be
// centred and of unit length.
struct InflatedTables {
  InflatedTables(const Problem& problem, const Inflation& inflation);

  Team& team;
  const Inflation& inflation;
  Side weighted_side;  // either would do, so it is the narrower
  Matrix weighted;
  PerSide<Columns> columns;
  PerSide<double> longest = {1, 1};  // of the columns
};

// The resamples of a bundle, one by one.
class Resamples {
 public:
  Resamples(const InflatedTables& tables, const Bundle& bundle);
  Resamples(const Resamples&) = delete;

  const std::vector<View>& views() const { return views_; }
  // A cross-product under a flip, in double precision.
  double flipped_product(Index resample, const PerSide<Index>& pair) const;

  const InflatedTables& tables;
  const Bundle& bundle;

 private:
  void add_flip(Index resample);
  void add_permutation(Index resample);

  std::vector<int> all_rows_;
  AlignedVector<int> moved_rows_;
  Matrix signs_;
  std::vector<Flip> flips_;
  std::vector<View> views_;
};

}  // namespace sccatest
