#include "core/inference/dense.h"

#include <algorithm>
#include <utility>

#include "core/data/probes.h"

namespace sccatest {
namespace {

// The signed sum of the squared cross-products of all columns, extra ones too.
double sum_of_squares(const Problem& problem, const PerSide<CleanGram>& clean) {
  constexpr Index kColumnsPerTask = 96;
  const Side wider = problem.wider_side();
  const Side narrower = other(wider);
  PerSide<std::vector<kernels::Column>> columns;
  PerSide<Vector> signs;
  for (const Side side : kSides) {
    const SignedColumns& extra = clean[side].extra;
    for (Index c = 0; c < problem.width(side); ++c) {
      columns[side].push_back({problem.tables[side].column(c).values, 1, 0});
    }
    for (const double* const column : columns_of(extra.values)) {
      columns[side].push_back({column, 1, 0});
    }
    signs[side].setOnes(problem.width(side) + extra.signs.size());
    signs[side].tail(extra.signs.size()) = extra.signs;
  }
  const PackedProbes probes = [&] {
    Matrix values(problem.rows(), signs[narrower].size());
    for (Index c = 0; c < values.cols(); ++c) {
      values.col(c) = Vector::Map(columns[narrower][c].values, values.rows());
    }
    return PackedProbes(problem.kernel, values);
  }();
  Vector sums(ceil_div(signs[wider].size(), kColumnsPerTask));
  problem.team.for_each(sums.size(), [&](const Index task, int) {
    const Index first = task * kColumnsPerTask;
    const Index count = std::min(kColumnsPerTask, signs[wider].size() - first);
    const auto some = columns[wider].begin() + first;
    const Matrix squares =
        probes.multiply(std::vector(some, some + count)).cwiseAbs2();
    sums[task] =
        signs[wider].segment(first, count).dot(squares * signs[narrower]);
  });
  return sums.sum();
}

// The spectra of a matrix's columns, in the result's rows, which zeros pad.
Matrix turn(const Problem& problem, const Bundle& bundle, const Side side,
            const Matrix& matrix) {
  const Columns columns = columns_of(matrix);
  const Index n = problem.rows();
  Matrix result(ceil_div(n, kOctet) * kOctet, n);
  problem.team.for_each(ceil_div(n, kOctet), [&](const Index octet, int) {
    Octets spectra;
    bundle.spectra(problem.kernel, side, columns, octet * kOctet, spectra);
    result.middleRows<kOctet>(octet * kOctet) = spectra;
  });
  return result;
}

}  // namespace

Dense::Dense(const Problem& problem, const InflatedTables& tables,
             const DenseSettings& settings)
    : problem_(problem), inflation_(tables.inflation) {
  const Subjects& subjects = inflation_.subjects;
  const auto& [basis, stand_ins, grams] = settings;
  PerSide<CleanGram> clean = {
      CleanGram(problem, kX, subjects, basis, stand_ins[kX]),
      CleanGram(problem, kY, subjects, basis, stand_ins[kY])};
  if (grams) {
    for (const Side side : kSides) {
      matrices_[side] =
          clean_matrix(problem, (*grams)[side], clean[side].extra, subjects);
    }
    observed_ = matrices_[kX].cwiseProduct(matrices_[kY]).sum();
  } else {
    observed_ =
        sum_of_squares(problem, clean) - clean[kX].within.dot(clean[kY].within);
  }

  const Vector& weights = inflation_.weights;
  if (weights.size() > 0 && grams) {
    Matrix& matrix = matrices_[tables.weighted_side];
    matrix = subjects.multiply(weights, matrix).transpose().eval();
    matrix = subjects.multiply(weights, matrix);
  } else if (weights.size() > 0) {
    clean[tables.weighted_side].weigh(subjects, weights);
  }
  for (const Side side : kSides) {
    extra_[side] = std::move(clean[side].extra);
    within_[side] = std::move(clean[side].within);
  }
}

// Between the spectra it is a quadratic form in the signs, and the product of
// two positions' signs is the sign of the XOR of their labels.
Vector Dense::from_grams(const Bundle& bundle) const {
  // Each task has its own sums, so that threads change no rounding.
  constexpr Index kOctetsPerTask = 8;
  const PerSide<Matrix> turned = {turn(problem_, bundle, kX, matrices_[kX]),
                                  turn(problem_, bundle, kY, matrices_[kY])};
  const PerSide<Columns> columns = {columns_of(turned[kX]),
                                    columns_of(turned[kY])};
  const Index n = problem_.rows();
  std::vector<Octets> parts(ceil_div(n, kOctetsPerTask * kOctet),
                            Octets::Zero(kOctet, kBundleSize));
  problem_.team.for_each(
      static_cast<Index>(parts.size()), [&](const Index task, int) {
        const Index end = std::min(n, (task + 1) * kOctetsPerTask * kOctet);
        PerSide<Octets> spectra;
        for (Index first = task * kOctetsPerTask * kOctet; first < end;
             first += kOctet) {
          for (const Side side : kSides) {
            bundle.spectra(problem_.kernel, side, columns[side], first,
                           spectra[side]);
          }
          const Index count = std::min(kOctet, n - first);
          for (Index i = 0; i < n; ++i) {
            for (Index k = 0; k < count; ++k) {
              parts[task](k, bundle.labels[i] ^ bundle.labels[first + k]) +=
                  spectra[kX](k, i) * spectra[kY](k, i);
            }
          }
        }
      });
  Octets sums = Octets::Zero(kOctet, kBundleSize);
  for (const Octets& part : parts) sums += part;
  problem_.kernel.exact.transform(sums.data(), kBundleSize);
  return sums.colwise().sum().transpose() *
         (inflation_.scale * inflation_.scale);
}

// A resample keeps subjects together, and no flip changes a sign within one.
Vector Dense::from_squares(const Resamples& resamples, Vector squares) const {
  const Subjects& subjects = inflation_.subjects;
  // Most entries lie on the diagonal, where this spares looking them up.
  Vector diagonal(subjects.rows());
  for (int i = 0; i < diagonal.size(); ++i) {
    diagonal[i] = within_[kY][subjects.entry(i, i)];
  }
  const auto subtract_within = [&](const Index resample, int) {
    const int* const rows = resamples.views()[resample].rows[kY];
    double within = 0;
    subjects.for_each_entry([&](const int i, const int j, const Index entry) {
      within += within_[kX][entry] *
                (i == j ? diagonal[rows[i]]
                        : within_[kY][subjects.entry(rows[i], rows[j])]);
    });
    squares[resample] -= within;
  };
  if (resamples.bundle.flips()) {
    squares.array() -= within_[kX].dot(within_[kY]);
  } else {
    problem_.team.for_each(kBundleSize, subtract_within);
  }
  return squares * (inflation_.scale * inflation_.scale);
}

}  // namespace sccatest
