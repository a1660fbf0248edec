#include "core/inference/replication.h"

#include <algorithm>
#include <numeric>

namespace sccatest {
namespace {

using Octet = Eigen::Array<double, kOctet, 1>;

Octet resampled_products(const PerSide<Octets>& values, const View& view) {
  Octet sums = Octet::Zero();
  for (Index i = 0; i < view.size; ++i) {
    const double sign = view.flip != nullptr ? view.flip->signs[i] : 1;
    sums += values[kX].col(i) * values[kY].col(view.rows[kY][i]) * sign;
  }
  return sums;
}

}  // namespace

std::vector<double> count_directed_scores(
    const Problem& problem, const Studentiser& studentiser,
    const Resamples& resamples, const std::vector<DirectedPair>& pairs,
    const std::vector<double>& thresholds, const double share) {
  const Index n = problem.rows();
  const auto count = static_cast<Index>(pairs.size());
  const Index tasks = ceil_div(count, kOctet);
  const double scale = resamples.tables.inflation.scale;
  // Each worker counts the scores that reach so many thresholds, and no more.
  std::vector<Array> reached(
      problem.team.size(),
      Array::Zero(static_cast<Index>(thresholds.size()) + 1));
  problem.team.for_each(tasks, [&](const Index task, const int worker) {
    const DirectedPair* const some = &pairs[task * kOctet];
    const Index size = std::min(kOctet, count - task * kOctet);
    PerSide<Octets> values = {Octets::Zero(kOctet, n), Octets::Zero(kOctet, n)};
    Octet divisors = Octet::Ones();
    for (Index k = 0; k < size; ++k) {
      divisors[k] = studentiser.divisor(some[k].columns);
      for (const Side side : kSides) {
        values[side].row(k) = Array::Map(
            resamples.tables.columns[side][some[k].columns[side]], n);
      }
    }
    for (Index t = resamples.bundle.first; t < kBundleSize; ++t) {
      const View& view = resamples.views()[t];
      const Octet products = resampled_products(values, view);
      for (Index k = 0; k < size; ++k) {
        const double product = products[k] * some[k].direction;
        // Studentising only brings a score nearer to zero.
        if (std::max(product, 0.0) * scale < thresholds.front()) continue;
        const double score =
            view.flip != nullptr
                ? product / divisors[k]
                : std::copysign(studentiser.permuted_score(some[k].columns,
                                                           view.rows[kY]),
                                product);
        ++reached[worker][std::upper_bound(thresholds.begin(), thresholds.end(),
                                           score * scale) -
                          thresholds.begin()];
      }
    }
    problem.team.pulse(share / static_cast<double>(tasks));
  });
  std::vector<double> counts(thresholds.size());
  for (const Array& own : reached) {
    for (Index k = 1; k < own.size(); ++k) counts[k - 1] += own[k];
  }
  std::partial_sum(counts.rbegin(), counts.rend(), counts.rbegin());
  return counts;
}

}  // namespace sccatest
