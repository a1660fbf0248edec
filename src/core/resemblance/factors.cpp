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
  const auto inverse_root = [&](const Matrix& a, const Matrix& b) {
    return decompose(inner(machine, a, b), machine.team).inverse_root();
  };
  Spectrum found = {{}, std::move(start)};
  for (int round = 0; round < rounds && found.vectors.cols() > 0; ++round) {
    const Matrix image = gram.times(machine, found.vectors);
    const Matrix scores =
        times(machine, image, inverse_root(found.vectors, image).vectors);
    if (scores.cols() == 0) return {{}, scores};
    found = inverse_root(scores, scores);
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
