#include "core/scan/resamples.h"

#include <algorithm>
#include <numeric>

namespace sccatest {
namespace {

bool negates(const int label, const Index resample) {
  return __builtin_parity(static_cast<unsigned>(label & resample)) != 0;
}

}  // namespace

void Bundle::spectra(const kernels::Kernel& kernel, const Side side,
                     const Columns& columns, const Index column,
                     Octets& out) const {
  using Octet = Eigen::Array<double, kOctet, 1>;
  const auto size = static_cast<Index>(labels.size());
  const auto width = static_cast<Index>(columns.size());
  std::array<const double*, kOctet> data = {};
  std::array<const double*, kOctet> upcoming = {};
  Octet present;
  for (Index k = 0; k < kOctet; ++k) {
    data[k] = columns[std::min(column + k, width - 1)];
    upcoming[k] = columns[std::min(column + kOctet + k, width - 1)];
    present[k] = column + k < width ? 1 : 0;
  }
  out.resize(kOctet, size);
  const int* const at = rows[side].data();
  double* const values = out.data();
  const auto gather = [=](const Index i, const Octet& factors) {
    // The next columns are fetched in order, which is faster than at random.
    __builtin_prefetch(upcoming[i % kOctet] + i, 0, 2);
    const int row = at[i];
#pragma GCC unroll 4
    for (Index k = 0; k < kOctet; k += 2) {
      Eigen::Array2d::Map(values + i * kOctet + k) =
          Eigen::Array2d(data[k][row], data[k + 1][row]) *
          factors.segment<2>(k);
    }
  };
  for (Index i = 0; flips() && i < size; ++i) {
    gather(i, present * (side == kY ? signs[i] : 1));
  }
  Index start = 0;
  for (const int chunk : chunks) {
    const Octet factors = present / std::sqrt(chunk);
    for (Index i = start; i < start + chunk; ++i) gather(i, factors);
    kernel.exact.transform(&out(0, start), chunk);
    start += chunk;
  }
}

Bundle Bundle::part(const Index begin, const Index end) const {
  const auto cut = [&](const std::vector<int>& all) {
    return std::vector(all.begin() + begin, all.begin() + end);
  };
  Bundle result = {{cut(rows[kX]), cut(rows[kY])}, cut(labels), {}, {}, first};
  Index start = 0;
  for (const int chunk : chunks) {
    if (start >= begin && start < end) result.chunks.push_back(chunk);
    start += chunk;
  }
  return result;
}

std::vector<Index> Bundle::cuts() const {
  std::vector<Index> result = {0};
  Index end = 0;
  for (const int chunk : flips() ? std::vector(labels.size(), 1) : chunks) {
    if (end + chunk > result.back() + kBundleSize) result.push_back(end);
    end += chunk;
  }
  result.push_back(end);
  return result;
}

Bundle::ByLabel Bundle::by_label() const {
  ByLabel result = {std::vector<int>(labels.size()), {}};
  for (const int label : labels) ++result.starts[label + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(),
                   result.starts.begin());
  auto next = result.starts;
  for (int i = 0; i < static_cast<int>(labels.size()); ++i) {
    result.positions[next[labels[i]]++] = i;
  }
  return result;
}

InflatedTables::InflatedTables(const Problem& problem,
                               const Inflation& inflation)
    : team(problem.team),
      inflation(inflation),
      weighted_side(other(problem.wider_side())) {
  for (const Side side : kSides) {
    for (Index c = 0; c < problem.width(side); ++c) {
      columns[side].push_back(problem.tables[side].column(c).values);
    }
  }
  if (inflation.weights.size() == 0) return;
  const Index n = problem.rows();
  weighted = large_matrix(n, problem.width(weighted_side));
  problem.team.for_each(weighted.cols(), [&](const Index c, int) {
    weighted.col(c) = inflation.subjects.multiply(
        inflation.weights, Vector::Map(columns[weighted_side][c], n));
  });
  columns[weighted_side] = columns_of(weighted);
  longest[weighted_side] = weighted.colwise().norm().maxCoeff();
}

Resamples::Resamples(const InflatedTables& tables, const Bundle& bundle)
    : tables(tables),
      bundle(bundle),
      all_rows_(natural_order(static_cast<Index>(bundle.labels.size()))) {
  const auto n = static_cast<Index>(all_rows_.size());
  views_.assign(kBundleSize, {{all_rows_.data(), all_rows_.data()}, n, n});
  if (bundle.flips()) {
    signs_ = large_matrix(n, kBundleSize);
    flips_.resize(kBundleSize);
    tables.team.for_each(kBundleSize, [&](const Index t, int) { add_flip(t); });
  } else {
    moved_rows_.resize(n * kBundleSize);
    tables.team.for_each(kBundleSize,
                         [&](const Index t, int) { add_permutation(t); });
  }
}

void Resamples::add_flip(const Index resample) {
  for (Index i = 0; i < signs_.rows(); ++i) {
    signs_(bundle.rows[kX][i], resample) =
        bundle.signs[i] * (negates(bundle.labels[i], resample) ? -1 : 1);
  }
  flips_[resample] = {&tables.inflation.subjects, &tables.inflation.weights,
                      signs_.col(resample).data()};
  views_[resample].flip = &flips_[resample];
}

void Resamples::add_permutation(const Index resample) {
  int* const moved = &moved_rows_[resample * all_rows_.size()];
  int start = 0;
  for (const int chunk : bundle.chunks) {
    int shift = 0;
    for (int bit = 1; bit < chunk; bit *= 2) {
      if (negates(bundle.labels[start + bit], resample)) shift |= bit;
    }
    for (int i = 0; i < chunk; ++i) {
      moved[bundle.rows[kX][start + i]] = bundle.rows[kY][start + (i ^ shift)];
    }
    start += chunk;
  }
  views_[resample].rows[kY] = moved;
}

double Resamples::flipped_product(const Index resample,
                                  const PerSide<Index>& pair) const {
  const auto column = [&](const Side side) {
    return Array::Map(tables.columns[side][pair[side]], signs_.rows());
  };
  return (column(kX) * column(kY) * signs_.col(resample).array()).sum();
}

}  // namespace sccatest
