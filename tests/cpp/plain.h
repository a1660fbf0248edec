// The searches in plain double-precision loops, which call nothing of the core.
#pragma once

#include <string>
#include <vector>

#include "cases.h"
#include "core/scan/studentiser.h"
#include "core/search/fit.h"

namespace sccatest::test {

double dot(const Values& a, const Values& b);

// Both tables on the view's samples, with columns centred and of length one.
PerSide<PlainTable> standardized(const Case& data, const View& view);

// The same on all rows.
Case standardized(const Case& data);

// What an orthonormal basis leaves of the values, scaled to length one. It is
// zero where only rounding error is left.
Values direction(Values values, const PlainTable& basis);

// A column of y under resample t of a draw_bundle().
Values resampled(const Values& y, const Bundle& bundle, int t);

// What a Studentiser divides a pair's cross-product by, with df as the count of
// rows. Each subject has `visits` adjacent rows, but perhaps the last.
inline constexpr double kWeight = 0.3;
double plain_divisor(const Values& x, const Values& y, Index visits);
Studentiser studentiser_for(const Problem& problem, Index visits);

// Every pair of standardized columns by |correlation|, best first.
std::vector<Pair> plain_pairs(const PerSide<PlainTable>& tables);

// Expects the steps of the paper's greedy search on standardized tables.
void expect_greedy_path(const std::vector<Step>& found,
                        const PerSide<PlainTable>& tables,
                        const Sparsity& sparsity, const std::string& what);

using ColumnSet = PerSide<std::vector<Index>>;

// The Pillai trace of standardized columns.
double plain_pillai(const PerSide<PlainTable>& tables, const ColumnSet& set);

// The refined search, whose pairs must reach the `significant` correlation.
ColumnSet plain_refined(const PerSide<PlainTable>& tables,
                        const Sparsity& sparsity, double significant);

// A square matrix times (I - Q Q') on both sides, for an orthonormal Q.
PlainTable adjusted_twice(PlainTable matrix, const PlainTable& basis);

Matrix as_matrix(const PlainTable& table, Index rows);

}  // namespace sccatest::test
