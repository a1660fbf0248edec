#include "core/resemblance/factors.h"

#include <algorithm>
#include <random>

namespace sccatest {
namespace {

// Later factors are too weak to hide a relation.
constexpr Index kMostFactors = 40;
// The cap keeps this share of the trace, lest it sink to the rounding errors of
// a table of low rank.
constexpr double kLeastTrace = 0.2;

// The eigenvectors of `gram` that are not rounding error, over the roots of
// their eigenvalues.
Spectrum inverse_root(const Matrix& gram, Team& team) {
  const Spectrum all = decompose(gram, team);
  const double floor = kCollinearTolerance * std::max(all.values[0], 0.0);
  const Index rank = (all.values.array() > floor).count();
  const Vector scales = all.values.head(rank).array().rsqrt();
  return {all.values.head(rank),
          all.vectors.leftCols(rank) * scales.asDiagonal()};
}

}  // namespace

Matrix starting_vectors(const Index rows, const Index width) {
  std::minstd_rand bits;
  Matrix signs(rows, std::min({rows, width, kMostFactors}));
  for (Index k = 0; k < signs.size(); ++k) {
    signs(k) = static_cast<double>(bits()) / std::minstd_rand::max() - 0.5;
  }
  return signs;
}

// Each round takes the scores of the table on the span of its products with the
// vectors. So their Gram matrix never exceeds the table's, converged or not.
Spectrum leading_spectrum(const Machine& machine, const Gram& gram,
                          Matrix start, const int rounds) {
  Spectrum found = {{}, std::move(start)};
  for (int round = 0; round < rounds && found.vectors.cols() > 0; ++round) {
    const Matrix image = gram.times(machine, found.vectors);
    const Matrix scores =
        times(machine, image,
              inverse_root(inner(machine, found.vectors, image), machine.team)
                  .vectors);
    if (scores.cols() == 0) return {{}, scores};
    found = inverse_root(inner(machine, scores, scores), machine.team);
    found.vectors = times(machine, scores, found.vectors);
  }
  return found;
}

// Chance reaches the edge of Marchenko and Pastur's law. That depends on the
// trace, which the cap lowers in turn.
double factor_cap(const Vector& leading, const double trace, const double rows,
                  const double width, const double margin) {
  constexpr int kRounds = 20;
  const double edge = std::pow(1 / std::sqrt(rows) + 1 / std::sqrt(width), 2);
  double cap = margin * edge * trace;
  for (int round = 0; round < kRounds; ++round) {
    const double cut = (leading.array() - cap).max(0).sum();
    cap = margin * edge * std::max(trace - cut, kLeastTrace * trace);
  }
  return cap;
}

}  // namespace sccatest
