#include "core/resemblance/whitening.h"

#include <algorithm>

#include "core/resemblance/factors.h"

namespace sccatest {
namespace {

// The table's columns show which spectra are common, beside a prior that is
// worth so many columns and gives the flat spectrum half of its weight.
constexpr double kPriorColumns = 2;
constexpr int kPriorRounds = 15;
// Components this far above chance get a spectrum of their own.
constexpr double kFactorMargin = 1.1;
constexpr int kFillingRounds = 4;
constexpr double kTinySquare = 1e-100;

void scale_to_unit_sums(Matrix& values) {
  for (Index c = 0; c < values.cols(); ++c)
    values.col(c) /= values.col(c).sum();
}

// The chance of each spectrum, for each column. `squares` has the columns' sums
// of squares once they are divided by that spectrum.
Matrix posterior(const Matrix& squares, const Index parts, const bool pooled) {
  Matrix likelihood(squares.rows(), squares.cols());
  for (Index c = 0; c < squares.cols(); ++c) {
    const Array ratios = squares.col(c) / squares.col(c).minCoeff();
    likelihood.col(c) = (ratios.log() * (-0.5 * parts)).max(-200).exp();
  }
  Vector first = Vector::Constant(squares.rows(), 0.5 / (squares.rows() - 1));
  first[0] = 0.5;
  Vector prior = first;
  for (int round = 0; pooled && round < kPriorRounds; ++round) {
    Vector shares = Vector::Zero(prior.size());
    for (Index c = 0; c < likelihood.cols(); ++c) {
      shares += likelihood.col(c) / likelihood.col(c).dot(prior);
    }
    prior = prior.cwiseProduct(shares) + kPriorColumns * first;
  }
  likelihood = prior.asDiagonal() * likelihood;
  scale_to_unit_sums(likelihood);
  return likelihood;
}

// The spectra that are tried have few shapes. So what they leave in the mean
// column is flattened too, over as many neighbouring parts as make it sure.
Matrix polished(const Matrix& parts) {
  constexpr Index kValuesPerMean = 3000;
  const Index rows = parts.rows();
  const Index reach = std::max(kValuesPerMean / parts.cols() / 2, rows / 60);
  const Vector squares = parts.rowwise().squaredNorm();
  Vector scales(rows);
  for (Index k = 0; k < rows; ++k) {
    const Index first = std::max<Index>(k - reach, 0);
    const double local =
        squares.segment(first, std::min(k + reach + 1, rows) - first).mean();
    scales[k] = std::sqrt(squares.mean() / std::max(local, kTinySquare));
  }
  return scales.asDiagonal() * parts;
}

class Whitener {
 public:
  Whitener(const Machine& machine, const Nearness& nearness)
      : machine_(machine),
        vectors_(nearness.vectors),
        inverses_(nearness.spectra.cwiseInverse()) {}

  Matrix parts_of(const Eigen::Ref<const Matrix>& values) const {
    return inner(machine_, vectors_, values);
  }
  Matrix sum_of(const Matrix& parts) const {
    return times(machine_, vectors_, parts);
  }

  // Gives each gap about the value that its neighbours predict, so that it does
  // not stand out from them.
  void fill_gaps(Eigen::Ref<Matrix> values) const {
    std::vector<Index> incomplete;
    for (Index c = 0; c < values.cols(); ++c) {
      if (values.col(c).hasNaN()) incomplete.push_back(c);
    }
    if (incomplete.empty()) return;
    Matrix some(values.rows(), incomplete.size());
    for (Index k = 0; k < some.cols(); ++k)
      some.col(k) = values.col(incomplete[k]);
    Matrix filled = some.array().isNaN().select(0, some);
    for (int round = 0; round < kFillingRounds; ++round) {
      const Matrix parts = parts_of(filled);
      Matrix noise = precisions(parts, true);
      for (Index k = 0; k < noise.cols(); ++k) {
        noise.col(k) /= noise.col(k).maxCoeff();
      }
      filled = some.array().isNaN().select(
          filled - sum_of(parts.cwiseProduct(noise)), some);
    }
    for (Index k = 0; k < some.cols(); ++k)
      values.col(incomplete[k]) = filled.col(k);
  }

  Matrix whitened(const Matrix& parts) const {
    Matrix alone = flattened(parts, true);
    const Matrix factors = factors_of(parts, alone);
    if (factors.cols() == 0) return polished(alone);
    const Matrix loadings = inner(machine_, factors, parts);
    alone = flattened(parts - times(machine_, factors, loadings), true);
    return polished(alone) +
           times(machine_, flattened(factors, false), loadings);
  }

 private:
  // The expected inverse of each column's spectrum.
  Matrix precisions(const Matrix& parts, const bool pooled) const {
    const Matrix squares =
        inner(machine_, inverses_, parts.cwiseAbs2()).cwiseMax(kTinySquare);
    return times(machine_, inverses_, posterior(squares, parts.rows(), pooled));
  }

  Matrix flattened(const Matrix& parts, const bool pooled) const {
    return parts.cwiseProduct(precisions(parts, pooled).cwiseSqrt());
  }

  // The factors are found among the `flat` columns, where smoothness alone
  // makes none. They are then turned so that the smooth ones part from the
  // rough.
  Matrix factors_of(const Matrix& parts, const Matrix& flat) const {
    const Index rows = parts.rows();
    const Gram gram = {columns_of(flat), nullptr, {}, {Matrix(rows, 0), {}}};
    const Spectrum leading = leading_spectrum(
        machine_, gram, starting_vectors(rows, parts.cols()), 3);
    const double cap = factor_cap(leading.values, flat.squaredNorm(), rows,
                                  parts.cols(), kFactorMargin);
    const Index count = (leading.values.array() > cap).count();
    Matrix scores =
        times(machine_, parts,
              inner(machine_, flat, leading.vectors.leftCols(count)));
    scores.colwise().normalize();
    scores =
        ordered_basis(machine_, scores, std::sqrt(kCollinearTolerance)).basis;
    const Vector roughness = Vector::LinSpaced(rows, 0, 1);
    const Matrix mixed =
        inner(machine_, scores, roughness.asDiagonal() * scores);
    return times(machine_, scores, decompose(mixed, machine_.team).vectors);
  }

  const Machine& machine_;
  const Eigen::Map<const Matrix> vectors_;
  const Matrix inverses_;
};

}  // namespace

double whiten(const Machine& machine, const Nearness& nearness,
              Eigen::Ref<Matrix> values) {
  const Whitener whitener(machine, nearness);
  whitener.fill_gaps(values);
  machine.team.pulse(0.25);
  const Matrix parts = whitener.parts_of(values);
  machine.team.pulse(0.25);
  const Matrix flat = whitener.whitened(parts);
  machine.team.pulse(0.25);
  values = whitener.sum_of(flat);
  double kept = 0;
  for (Index c = 0; c < parts.cols(); ++c) {
    kept += parts.col(c).normalized().dot(flat.col(c).normalized());
  }
  return std::max(1 - std::pow(kept / parts.cols(), 2), 0.0);
}

}  // namespace sccatest
