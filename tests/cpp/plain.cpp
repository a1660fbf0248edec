#include "plain.h"

#include <algorithm>
#include <numeric>

#include "test.h"

namespace sccatest::test {
namespace {

Values residuals(Values values, const PlainTable& basis) {
  for (const Values& vector : basis) {
    const double along = dot(values, vector);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] -= along * vector[i];
    }
  }
  return values;
}

PerSide<PlainTable> bases_of(const PerSide<PlainTable>& tables,
                             const ColumnSet& set) {
  PerSide<PlainTable> bases;
  for (const Side side : kSides) {
    for (const Index column : set[side]) {
      bases[side].push_back(direction(tables[side][column], bases[side]));
    }
  }
  return bases;
}

ColumnSet with(ColumnSet set, const PerSide<Index>& columns) {
  for (const Side side : kSides) {
    if (columns[side] != kNoColumn) set[side].push_back(columns[side]);
  }
  return set;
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

// Whole pairs from the best on, while their residuals are significant.
ColumnSet chain_of_pairs(const PerSide<PlainTable>& tables, const Index most,
                         const double significant) {
  const std::vector<Pair> pairs = plain_pairs(tables);
  ColumnSet chain = with({}, pairs.front().columns);
  for (Index k = 1; k < most; ++k) {
    Pair best;
    for (const Pair& pair : pairs) {
      if (pair.score < significant) break;
      const ColumnSet trial = with(chain, pair.columns);
      const PerSide<PlainTable> bases = bases_of(tables, trial);
      if (std::abs(dot(bases[kX][k], bases[kY][k])) < significant) continue;
      const double pillai = plain_pillai(tables, trial);
      if (pillai > best.score) best = {pair.columns, pillai};
    }
    if (!best.found()) break;
    chain = with(chain, best.columns);
  }
  return chain;
}

ColumnSet grown_and_swapped(const PerSide<PlainTable>& tables, ColumnSet set,
                            const Sparsity& sparsity) {
  while (static_cast<Index>(set[kX].size() + set[kY].size()) <
         sparsity[kX] + sparsity[kY]) {
    set = with(set, best_step(tables, bases_of(tables, set), sparsity).columns);
  }
  double most = plain_pillai(tables, set);
  for (ColumnSet before; before != set;) {
    before = set;
    for (const Side side : kSides) {
      for (Index c = 0; c < static_cast<Index>(tables[side].size()); ++c) {
        for (Index place = 0; place < sparsity[side]; ++place) {
          ColumnSet trial = before;
          trial[side][place] = c;
          const double pillai = plain_pillai(tables, trial);
          if (pillai <= most + kTieTolerance) continue;
          most = pillai;
          set = trial;
        }
      }
    }
  }
  return set;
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

Case standardized(const Case& data) {
  const std::vector<int> rows = natural_order(data.rows());
  return {data.name,
          standardized(data,
                       {{rows.data(), rows.data()}, data.rows(), data.rows()})};
}

Values direction(Values values, const PlainTable& basis) {
  values = residuals(values, basis);
  const double length = std::sqrt(dot(values, values));
  for (double& value : values) value = length > 1e-8 ? value / length : 0;
  return values;
}

Values resampled(const Values& y, const Bundle& bundle, const int t) {
  Values result(y.size());
  for (std::size_t i = 0; i < bundle.signs.size(); ++i) {
    const int sign = __builtin_parity(bundle.labels[i] & t) != 0 ? -1 : 1;
    result[i] = y[i] * sign * bundle.signs[i];
  }
  int start = 0;
  for (const int size : bundle.chunks) {
    for (int i = 0; i < size; ++i) {
      result[bundle.rows[kX][start + i]] =
          y[bundle.rows[kY][start + (i ^ t % size)]];
    }
    start += size;
  }
  return result;
}

double plain_divisor(const Values& x, const Values& y, const Index visits) {
  Values parts(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) parts[i / visits] += x[i] * y[i];
  const double variance = dot(parts, parts) * static_cast<double>(x.size());
  return std::sqrt(std::max(1.0, kWeight * variance + 1 - kWeight));
}

Studentiser studentiser_for(const Problem& problem, const Index visits) {
  const Index rows = problem.rows();
  std::vector<int> subjects(rows);
  for (Index i = 0; i < rows; ++i) subjects[i] = static_cast<int>(i / visits);
  return {problem, Subjects(subjects), static_cast<double>(rows), kWeight};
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

double plain_pillai(const PerSide<PlainTable>& tables, const ColumnSet& set) {
  const PerSide<PlainTable> bases = bases_of(tables, set);
  double pillai = 0;
  for (const Values& x : bases[kX]) {
    for (const Values& y : bases[kY]) pillai += std::pow(dot(x, y), 2);
  }
  return pillai;
}

ColumnSet plain_refined(const PerSide<PlainTable>& tables,
                        const Sparsity& sparsity, const double significant) {
  const auto from_chain = [&](const Index most) {
    return grown_and_swapped(tables, chain_of_pairs(tables, most, significant),
                             sparsity);
  };
  const ColumnSet greedy = from_chain(1);
  const ColumnSet by_pairs = from_chain(std::min(sparsity[kX], sparsity[kY]));
  return plain_pillai(tables, by_pairs) >
                 plain_pillai(tables, greedy) + kTieTolerance
             ? by_pairs
             : greedy;
}

PlainTable adjusted_twice(PlainTable matrix, const PlainTable& basis) {
  for (int pass = 0; pass < 2; ++pass) {
    for (Values& column : matrix) column = residuals(column, basis);
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) std::swap(matrix[j][i], matrix[i][j]);
    }
  }
  return matrix;
}

Matrix as_matrix(const PlainTable& table, const Index rows) {
  Matrix matrix(rows, table.size());
  for (Index c = 0; c < matrix.cols(); ++c)
    std::copy_n(table[c].data(), rows, &matrix(0, c));
  return matrix;
}

}  // namespace sccatest::test
