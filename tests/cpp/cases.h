// Seeded pairs of tables, and views of them, the same on every platform.
#pragma once

#include <string>
#include <vector>

#include "core/scan/resamples.h"

namespace sccatest::test {

using Values = std::vector<double>;
using PlainTable = std::vector<Values>;  // [column][row]

struct Case {
  std::string name;
  PerSide<PlainTable> tables;

  Index rows() const { return static_cast<Index>(tables[kX].front().size()); }
};

// Their shapes fill no tile evenly, and their values strain the rounding.
const std::vector<Case>& cases();
// Its rows are many, in the sense of kernels::Rows. So many in turn are alike.
inline constexpr Index kTallVisits = 12;
Case tall_case();

// The first rows and columns of a case, for tests whose plain code is slow.
Case corner(Case data, Index rows, const PerSide<Index>& widths);

// A covariate of length one that is centred, and has no row of high leverage.
Values even_covariate(Index rows);

// A case as the core takes it, with two threads.
struct Engine {
  Engine(const Case& data, const kernels::Kernel& kernel);

  Team team;
  const Problem problem;
};

// The natural order of the rows, and then random ones.
std::vector<std::vector<int>> draw_orders(Index rows, Index count);

// All rows, and then shrinking prefixes of each random order.
std::vector<View> checkpoints(const std::vector<std::vector<int>>& orders);

// Flips, or permutations in chunks whose labels are their positions' own bits.
Bundle draw_bundle(Index rows, bool flips);

}  // namespace sccatest::test
