#include "plain.h"

#include <algorithm>
#include <numeric>

#include "test.h"

namespace sccatest::test {
namespace {

// What an orthonormal basis leaves of the values, scaled to length one. It is
// zero where only rounding error is left.
Values direction(Values values, const PlainTable& basis) {
  for (const Values& vector : basis) {
    const double along = dot(values, vector);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] -= along * vector[i];
    }
  }
  const double length = std::sqrt(dot(values, values));
  for (double& value : values) value = length > 1e-8 ? value / length : 0;
  return values;
}

Step best_step(const PerSide<PlainTable>& tables,
               const PerSide<PlainTable>& bases, const Sparsity& sparsity) {
  Step best = {{kNoColumn, kNoColumn}, -1};
  for (const Side side : kSides) {
    if (static_cast<Index>(bases[side].size()) == sparsity[side]) continue;
    for (Index c = 0; c < static_cast<Index>(tables[side].size()); ++c) {
      const Values added = direction(tables[side][c], bases[side]);
      Step step = {{kNoColumn, kNoColumn}, 0};
      step.columns[side] = c;
      for (const Values& vector : bases[other(side)]) {
        step.increment += std::pow(dot(added, vector), 2);
      }
      if (step.increment > best.increment) best = step;
    }
  }
  return best;
}

std::vector<Step> greedy_path(const PerSide<PlainTable>& tables,
                              const Sparsity& sparsity) {
  const Pair first = plain_pairs(tables).front();
  std::vector<Step> path = {{first.columns, first.score * first.score}};
  PerSide<PlainTable> bases;
  while (static_cast<Index>(path.size()) < sparsity[kX] + sparsity[kY] - 1) {
    for (const Side side : kSides) {
      const Index column = path.back().columns[side];
      if (column == kNoColumn) continue;
      bases[side].push_back(direction(tables[side][column], bases[side]));
    }
    path.push_back(best_step(tables, bases, sparsity));
  }
  return path;
}

}  // namespace

double dot(const Values& a, const Values& b) {
  return std::inner_product(a.data(), a.data() + a.size(), b.data(), 0.0);
}

PerSide<PlainTable> standardized(const Case& data, const View& view) {
  const PlainTable constant = {Values(view.size, 1 / std::sqrt(view.size))};
  PerSide<PlainTable> tables;
  for (const Side side : kSides) {
    for (const Values& column : data.tables[side]) {
      Values values(view.size);
      for (Index i = 0; i < view.size; ++i) {
        values[i] = column[view.rows[side][i]];
      }
      tables[side].push_back(direction(values, constant));
    }
  }
  return tables;
}

std::vector<Pair> plain_pairs(const PerSide<PlainTable>& tables) {
  std::vector<Pair> pairs;
  for (Index x = 0; x < static_cast<Index>(tables[kX].size()); ++x) {
    for (Index y = 0; y < static_cast<Index>(tables[kY].size()); ++y) {
      pairs.push_back({{x, y}, std::abs(dot(tables[kX][x], tables[kY][y]))});
    }
  }
  std::sort(pairs.begin(), pairs.end(),
            [](const Pair& a, const Pair& b) { return a.score > b.score; });
  return pairs;
}

void expect_greedy_path(const std::vector<Step>& found,
                        const PerSide<PlainTable>& tables,
                        const Sparsity& sparsity, const std::string& what) {
  const std::vector<Step> expected = greedy_path(tables, sparsity);
  expect(found.size() == expected.size(), what + ": the number of steps");
  for (std::size_t k = 0; k < found.size(); ++k) {
    const std::string step = what + ": step " + std::to_string(k + 1);
    expect(found[k].columns == expected[k].columns, step + "'s columns");
    expect_near(found[k].increment, expected[k].increment, step);
  }
}

}  // namespace sccatest::test
