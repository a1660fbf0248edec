// The searches in plain double-precision loops, which call nothing of the core.
#pragma once

#include <string>
#include <vector>

#include "cases.h"
#include "core/search/fit.h"

namespace sccatest::test {

double dot(const Values& a, const Values& b);

// Both tables on the view's samples, with columns centred and of length one.
PerSide<PlainTable> standardized(const Case& data, const View& view);

// Every pair of standardized columns by |correlation|, best first.
std::vector<Pair> plain_pairs(const PerSide<PlainTable>& tables);

// Expects the steps of the paper's greedy search on standardized tables.
void expect_greedy_path(const std::vector<Step>& found,
                        const PerSide<PlainTable>& tables,
                        const Sparsity& sparsity, const std::string& what);

}  // namespace sccatest::test
