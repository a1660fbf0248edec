#include "core/relations/partners.h"

#include <algorithm>

#include "core/data/probes.h"

namespace sccatest {
namespace {

// The products of a tile stay in the cache, for all folds.
constexpr Index kTileWidth = 72;
constexpr Index kValuesPerTask = 1 << 16;

using FoldRows = std::array<std::vector<int>, kFolds>;

// Ties go to the lowest column, in any order of visit.
void keep_better(Partner& best, const Partner& rival) {
  if (rival.size < best.size - kTieTolerance) return;
  const double own = grade(best.size);
  const double theirs = grade(rival.size);
  if (theirs > own || (theirs == own && rival.column < best.column))
    best = rival;
}

// A run of columns, cut into its folds.
std::array<Matrix, kFolds> gather_folds(const Table& table, const Index first,
                                        const Index count,
                                        const FoldRows& rows) {
  std::array<Matrix, kFolds> parts;
  for (int fold = 0; fold < kFolds; ++fold)
    parts[fold].resize(static_cast<Index>(rows[fold].size()), count);
  for (Index c = 0; c < count; ++c) {
    const double* const values = table.column(first + c).values;
    for (int fold = 0; fold < kFolds; ++fold) {
      for (Index i = 0; i < parts[fold].rows(); ++i)
        parts[fold](i, c) = values[rows[fold][i]];
    }
  }
  return parts;
}

// `products` has a row for each of the wider table's columns from `first_wide`.
void scan_tile(const std::array<Matrix, kFolds>& products,
               const Index first_wide, const Index first_narrow, Partners& wide,
               Partners& narrow) {
  using Run = Eigen::Array<double, Eigen::Dynamic, 1, 0, kTileWidth>;
  const Index height = products[0].rows();
  // Few pairs come near a record, so the records are first read from a copy.
  std::array<Run, kSplitCount> records;
  for (int s = 0; s < kSplitCount; ++s) {
    records[s].resize(height);
    for (Index r = 0; r < height; ++r)
      records[s][r] = wide[first_wide + r][s].size;
  }
  for (Index c = 0; c < products[0].cols(); ++c) {
    const auto part = [&](const int fold) {
      return products[fold % kFolds].col(c).array();
    };
    Run total = part(0);
    for (int fold = 1; fold < kFolds; ++fold) total += part(fold);
    for (int s = 0; s < kSplitCount; ++s) {
      const auto held = [&](const int k) { return part(s + kHeldOffsets[k]); };
      const Run sizes =
          s == kWhole
              ? Run(total.abs())
              : Run((total - held(0) - held(1) - held(2) - held(3)).abs());
      Partner& of_narrow = narrow[first_narrow + c][s];
      if ((sizes - records[s].min(of_narrow.size)).maxCoeff() < -kTieTolerance)
        continue;
      for (Index r = 0; r < height; ++r) {
        if (sizes[r] + kTieTolerance < std::min(records[s][r], of_narrow.size))
          continue;
        Partner& of_wide = wide[first_wide + r][s];
        keep_better(of_wide, {first_narrow + c, sizes[r]});
        keep_better(of_narrow, {first_wide + r, sizes[r]});
        records[s][r] = of_wide.size;
      }
    }
  }
}

// The narrower table is packed whole. Each task takes a tile of the wider one.
PerSide<Partners> scan_folds(const Problem& problem,
                             const std::vector<int>& folds,
                             const double share) {
  FoldRows rows;
  for (int i = 0; i < problem.rows(); ++i) rows[folds[i]].push_back(i);
  const Side wide = problem.wider_side();
  const Side narrow = other(wide);
  const auto gather = [&](const Side side, const Index tile) {
    const Index first = tile * kTileWidth;
    return gather_folds(problem.tables[side], first,
                        std::min(kTileWidth, problem.width(side) - first),
                        rows);
  };
  const Index narrow_tiles = ceil_div(problem.width(narrow), kTileWidth);
  std::vector<std::vector<PackedProbes>> packed(narrow_tiles);
  problem.team.for_each(narrow_tiles, [&](const Index tile, int) {
    for (const Matrix& part : gather(narrow, tile))
      packed[tile].emplace_back(problem.kernel, part);
  });

  PerSide<Partners> partners;
  partners[wide].resize(problem.width(wide));
  const Index tasks = ceil_div(problem.width(wide), kTileWidth);
  std::vector<Partners> of_workers(std::min<Index>(problem.team.size(), tasks),
                                   Partners(problem.width(narrow)));
  problem.team.for_each(tasks, [&](const Index task, const int worker) {
    const std::array<Matrix, kFolds> parts = gather(wide, task);
    std::array<Matrix, kFolds> products;
    for (Index tile = 0; tile < narrow_tiles; ++tile) {
      for (int fold = 0; fold < kFolds; ++fold)
        products[fold] = packed[tile][fold].multiply(parts[fold]);
      scan_tile(products, task * kTileWidth, tile * kTileWidth, partners[wide],
                of_workers[worker]);
      problem.team.pulse(share / static_cast<double>(tasks * narrow_tiles));
    }
  });
  partners[narrow].resize(problem.width(narrow));
  for (const Partners& found : of_workers) {
    for (Index c = 0; c < problem.width(narrow); ++c) {
      for (int s = 0; s < kSplitCount; ++s)
        keep_better(partners[narrow][c][s], found[c][s]);
    }
  }
  return partners;
}

// The sum over subjects of their squared cross-product, on the rows where
// `fitted` is 1.
template <typename Products>
double sum_of_squares(const Products& products, const Array& fitted,
                      const Subjects& subjects) {
  if (subjects.count() == subjects.rows())
    return (products.square() * fitted).sum();
  Array sums = Array::Zero(subjects.count());
  for (Index i = 0; i < fitted.size(); ++i)
    sums[subjects.of(i)] += products.coeff(i) * fitted[i];
  return sums.square().sum();
}

}  // namespace

PerSide<Partners> find_partners(const Problem& problem,
                                const std::vector<int>& folds,
                                const Subjects& subjects, const double share) {
  PerSide<Partners> partners = scan_folds(problem, folds, share);
  const Index n = problem.rows();
  std::array<Array, kSplitCount> fitted;
  std::array<double, kSplitCount> usual = {};  // that sum, for normal columns
  for (int s = 0; s < kSplitCount; ++s) {
    fitted[s].resize(n);
    for (Index i = 0; i < n; ++i) fitted[s][i] = holds_out(s, folds[i]) ? 0 : 1;
    usual[s] = fitted[s].mean() / static_cast<double>(n);
  }
  const auto column = [&](const Side side, const Index index) {
    return Array::Map(problem.tables[side].column(index).values, n);
  };
  const Index per_task = 1 + kValuesPerTask / n;
  for (const Side side : kSides) {
    problem.team.for_runs(
        problem.width(side), per_task,
        [&](const Index first, const Index count) {
          for (Index c = first; c < first + count; ++c) {
            for (int s = 0; s < kSplitCount; ++s) {
              Partner& partner = partners[side][c][s];
              const double squares = sum_of_squares(
                  column(side, c) * column(other(side), partner.column),
                  fitted[s], subjects);
              partner.size /=
                  std::sqrt(std::max(usual[s], (squares + usual[s]) / 2));
            }
          }
        });
  }
  return partners;
}

}  // namespace sccatest
