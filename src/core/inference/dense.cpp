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

// The sums of from_grams() for the columns at one part of a bundle's positions.
// The matrices are symmetric, so they need only the rows from that part on.
class Folder {
 public:
  Folder(const Problem& problem, const PerSide<Matrix>& matrices)
      : problem_(problem), matrices_(matrices) {}

  // Returns the sums of the spectra's products, by the XOR of their labels.
  Octets fold(const Bundle& bundle, const Index begin, const Index end) {
    if (bundle.flips()) return fold_flips(bundle, begin, end);
    Bundle across = bundle.part(begin, end);
    const Bundle down = bundle.part(begin, problem_.rows());
    const PerSide<Columns> turned = {turn(kX, across, down),
                                     turn(kY, across, down)};
    const Index width = end - begin;
    const Index height = problem_.rows() - begin;
    across.rows.fill(natural_order(width));
    Octets sums = Octets::Zero(kOctet, kBundleSize);
    for (Index first = 0; first < height; first += kOctet) {
      problem_.team.pulse();
      for (const Side side : kSides) {
        across.spectra(problem_.kernel, side, turned[side], first,
                       spectra_[side]);
      }
      for (Index k = 0; k < std::min(kOctet, height - first); ++k) {
        const int label = down.labels[first + k];
        const double mirrored = first + k < width ? 1 : 2;
        for (Index i = 0; i < width; ++i) {
          sums(k, label ^ across.labels[i]) +=
              mirrored * spectra_[kX](k, i) * spectra_[kY](k, i);
        }
      }
    }
    return sums;
  }

 private:
  // Under flips, the matrices are their own spectra. Their diagonals are zero.
  Octets fold_flips(const Bundle& bundle, const Index begin,
                    const Index end) const {
    const std::vector<int>& rows = bundle.rows[kX];
    Octets sums = Octets::Zero(kOctet, kBundleSize);
    for (Index j = begin; j < end; ++j) {
      problem_.team.pulse();
      const auto x = matrices_[kX].col(rows[j]);
      const auto y = matrices_[kY].col(rows[j]);
      const int twice = 2 * bundle.signs[j];
      for (Index i = j + 1; i < x.size(); ++i) {
        sums(0, bundle.labels[j] ^ bundle.labels[i]) +=
            twice * bundle.signs[i] * x[rows[i]] * y[rows[i]];
      }
    }
    return sums;
  }

  // The spectra `down` the matrix's columns at `across`, transposed.
  Columns turn(const Side side, const Bundle& across, const Bundle& down) {
    Columns columns;
    for (const int row : across.rows[side]) {
      columns.push_back(matrices_[side].col(row).data());
    }
    // The spare rows keep the columns in different sets of the cache.
    Matrix& turned = turned_[side];
    if (turned.size() == 0) {
      turned = large_matrix(kBundleSize + kOctet, problem_.rows());
    }
    const auto height = static_cast<Index>(down.labels.size());
    for (Index first = 0; first < static_cast<Index>(columns.size());
         first += kOctet) {
      down.spectra(problem_.kernel, side, columns, first, spectra_[side]);
      turned.block<kOctet, Eigen::Dynamic>(first, 0, kOctet, height) =
          spectra_[side];
    }
    Columns result = columns_of(turned);
    result.resize(height);
    return result;
  }

  const Problem& problem_;
  const PerSide<Matrix>& matrices_;
  PerSide<Matrix> turned_;
  PerSide<Octets> spectra_;
};

double inner_product(Team& team, const PerSide<Matrix>& matrices) {
  Vector sums(matrices[kX].cols());
  team.for_each(sums.size(), [&](const Index j, int) {
    sums[j] = matrices[kX].col(j).dot(matrices[kY].col(j));
  });
  return sums.sum();
}

}  // namespace

Dense::Dense(const Problem& problem, Subjects subjects,
             const DenseSettings& settings)
    : problem_(problem),
      subjects_(std::move(subjects)),
      clean_{CleanGram(problem, kX, subjects_, settings.basis,
                       settings.stand_ins[kX]),
             CleanGram(problem, kY, subjects_, settings.basis,
                       settings.stand_ins[kY])} {
  if (!settings.by_grams) {
    observed_ = sum_of_squares(problem, clean_) -
                clean_[kX].within.dot(clean_[kY].within);
    return;
  }
  for (const Side side : kSides) {
    matrices_[side] =
        clean_matrix(problem, side, clean_[side].extra, subjects_);
  }
  observed_ = inner_product(problem.team, matrices_);
}

void Dense::inflate(const InflatedTables& tables) {
  const Vector& weights = tables.inflation.weights;
  scale_ = tables.inflation.scale;
  is_weighted_ = weights.size() > 0;
  if (!is_weighted_) return;
  Matrix& matrix = matrices_[tables.weighted_side];
  if (matrix.size() > 0) {
    weigh_matrix(problem_.team, subjects_, weights, matrix);
  } else {
    clean_[tables.weighted_side].weigh(subjects_, weights);
  }
}

// Between the spectra it is a quadratic form in the signs, and the product of
// two positions' signs is the sign of the XOR of their labels.
Vector Dense::from_grams(const Bundle& bundle) const {
  const std::vector<Index> cuts = bundle.cuts();
  // Each part has its own sums, so that threads change no rounding.
  std::vector<Octets> parts(cuts.size() - 1);
  std::vector<Folder> folders(problem_.team.size(), {problem_, matrices_});
  problem_.team.for_each(
      static_cast<Index>(parts.size()), [&](const Index k, const int worker) {
        parts[k] = folders[worker].fold(bundle, cuts[k], cuts[k + 1]);
      });
  Octets sums = Octets::Zero(kOctet, kBundleSize);
  for (const Octets& part : parts) sums += part;
  problem_.kernel.exact.transform(sums.data(), kBundleSize);
  return sums.colwise().sum().transpose() * (scale_ * scale_);
}

// A resample keeps subjects together, and no flip changes a sign within one.
Vector Dense::from_squares(const Resamples& resamples, Vector squares) const {
  const Vector& within_x = clean_[kX].within;
  const Vector& within_y = clean_[kY].within;
  // Most entries lie on the diagonal, where this spares looking them up.
  Vector diagonal(subjects_.rows());
  for (int i = 0; i < diagonal.size(); ++i) {
    diagonal[i] = within_y[subjects_.entry(i, i)];
  }
  const auto subtract_within = [&](const Index resample, int) {
    const int* const rows = resamples.views()[resample].rows[kY];
    double within = 0;
    subjects_.for_each_entry([&](const int i, const int j, const Index entry) {
      within += within_x[entry] *
                (i == j ? diagonal[rows[i]]
                        : within_y[subjects_.entry(rows[i], rows[j])]);
    });
    squares[resample] -= within;
  };
  if (resamples.bundle.flips()) {
    squares.array() -= within_x.dot(within_y);
  } else {
    problem_.team.for_each(kBundleSize, subtract_within);
  }
  return squares * (scale_ * scale_);
}

}  // namespace sccatest
