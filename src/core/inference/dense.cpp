#include "core/inference/dense.h"

#include <algorithm>
#include <utility>

#include "core/data/probes.h"

namespace sccatest {
namespace {

// The signed sum of the squared cross-products of all columns, extra ones too.
double sum_of_squares(const Machine& machine, PerSide<Columns> columns,
                      const PerSide<SignedColumns>& extra) {
  constexpr Index kColumnsPerTask = 96;
  PerSide<Vector> signs;
  for (const Side side : kSides) {
    for (const double* const column : columns_of(extra[side].values)) {
      columns[side].push_back(column);
    }
    signs[side].setOnes(static_cast<Index>(columns[side].size()));
    signs[side].tail(extra[side].signs.size()) = extra[side].signs;
  }
  const Side wider = signs[kX].size() >= signs[kY].size() ? kX : kY;
  const Side narrower = other(wider);
  const PackedProbes probes = [&] {
    Matrix values(extra[kX].values.rows(), signs[narrower].size());
    for (Index c = 0; c < values.cols(); ++c) {
      values.col(c) = Vector::Map(columns[narrower][c], values.rows());
    }
    return PackedProbes(machine.kernel, values);
  }();
  Vector sums(ceil_div(signs[wider].size(), kColumnsPerTask));
  machine.team.for_runs(
      signs[wider].size(), kColumnsPerTask,
      [&](const Index first, const Index count) {
        std::vector<kernels::Column> some(count);
        for (Index c = 0; c < count; ++c) {
          some[c] = {columns[wider][first + c], 1, 0};
        }
        const Matrix squares = probes.multiply(some).cwiseAbs2();
        sums[first / kColumnsPerTask] =
            signs[wider].segment(first, count).dot(squares * signs[narrower]);
      });
  return sums.sum();
}

// The sums of from_grams() for the columns at one part of a bundle's positions.
// The matrices are symmetric, so they need only the rows from that part on.
class Folder {
 public:
  Folder(const Machine& machine, const PerSide<Matrix>& matrices)
      : machine_(machine), matrices_(matrices), rows_(matrices[kX].rows()) {}

  // Returns the sums of the spectra's products, by the XOR of their labels.
  Octets fold(const Bundle& bundle, const Index begin, const Index end) {
    if (bundle.flips()) return fold_flips(bundle, begin, end);
    Bundle across = bundle.part(begin, end);
    const Bundle down = bundle.part(begin, rows_);
    const PerSide<Columns> turned = {turn(kX, across, down),
                                     turn(kY, across, down)};
    const Index width = end - begin;
    const Index height = rows_ - begin;
    across.rows.fill(natural_order(width));
    Octets sums = Octets::Zero(kOctet, kBundleSize);
    for (Index first = 0; first < height; first += kOctet) {
      machine_.team.pulse();
      for (const Side side : kSides) {
        across.spectra(machine_.kernel, side, turned[side], first,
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
      machine_.team.pulse();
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
      turned = large_matrix(kBundleSize + kOctet, rows_);
    }
    const auto height = static_cast<Index>(down.labels.size());
    for (Index first = 0; first < static_cast<Index>(columns.size());
         first += kOctet) {
      down.spectra(machine_.kernel, side, columns, first, spectra_[side]);
      turned.block<kOctet, Eigen::Dynamic>(first, 0, kOctet, height) =
          spectra_[side];
    }
    Columns result = columns_of(turned);
    result.resize(height);
    return result;
  }

  const Machine& machine_;
  const PerSide<Matrix>& matrices_;
  const Index rows_;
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

Dense::Dense(const Machine& machine, Subjects subjects,
             const DenseSettings& settings)
    : machine_(machine),
      subjects_(std::move(subjects)),
      clean_{
          CleanGram(machine, settings.grams[kX], subjects_, settings.bases[kX]),
          CleanGram(machine, settings.grams[kY], subjects_,
                    settings.bases[kY])} {
  for (const Side side : kSides) {
    const Gram& gram = clean_[side].gram;
    if (settings.by_grams) {
      matrices_[side] = clean_[side].whole(machine, subjects_);
      continue;
    }
    columns_[side] = gram.columns;
    if (gram.weights.size() > 0)
      weigh_columns(side, *gram.subjects, gram.weights);
  }
  observed_ = settings.by_grams ? inner_product(machine.team, matrices_)
                                : sum_of_squares(machine, columns_, extra()) -
                                      clean_[kX].within.dot(clean_[kY].within);
}

void Dense::weigh_columns(const Side side, const Subjects& subjects,
                          const Vector& weights) {
  Matrix& copy = copies_[side];
  const Index n = subjects.rows();
  if (copy.size() == 0) {
    copy = large_matrix(n, static_cast<Index>(columns_[side].size()));
  }
  machine_.team.for_each(copy.cols(), [&](const Index c, int) {
    copy.col(c) = subjects.multiply(weights, Vector::Map(columns_[side][c], n));
  });
  columns_[side] = columns_of(copy);
}

void Dense::inflate(const InflatedTables& tables) {
  const Vector& weights = tables.inflation.weights;
  const Side side = tables.weighted_side;
  scale_ = tables.inflation.scale;
  is_weighted_ = weights.size() > 0;
  if (!is_weighted_) return;
  if (matrices_[side].size() > 0) {
    weigh_matrix(machine_.team, subjects_, weights, matrices_[side]);
    return;
  }
  Matrix& extra = clean_[side].gram.extra.values;
  extra = subjects_.multiply(weights, extra);
  clean_[side].within = subjects_.sandwich(weights, clean_[side].within);
  weigh_columns(side, subjects_, weights);
}

Vector Dense::resampled(const Resamples& resamples, const double share) const {
  if (matrices_[kX].size() == 0) {
    return from_squares(resamples, resampled_squares(machine_, resamples.bundle,
                                                     columns_, extra(), share));
  }
  machine_.team.pulse(share);
  return from_grams(resamples.bundle);
}

// Between the spectra it is a quadratic form in the signs, and the product of
// two positions' signs is the sign of the XOR of their labels.
Vector Dense::from_grams(const Bundle& bundle) const {
  const std::vector<Index> cuts = bundle.cuts();
  // Each part has its own sums, so that threads change no rounding.
  std::vector<Octets> parts(cuts.size() - 1);
  std::vector<Folder> folders(machine_.team.size(), {machine_, matrices_});
  machine_.team.for_each(
      static_cast<Index>(parts.size()), [&](const Index k, const int worker) {
        parts[k] = folders[worker].fold(bundle, cuts[k], cuts[k + 1]);
      });
  Octets sums = Octets::Zero(kOctet, kBundleSize);
  for (const Octets& part : parts) sums += part;
  machine_.kernel.exact.transform(sums.data(), kBundleSize);
  return sums.colwise().sum().transpose() * (scale_ * scale_);
}

// A resample keeps subjects together, and no flip changes a sign within one.
Vector Dense::from_squares(const Resamples& resamples, Vector squares) const {
  const Vector& within_x = clean_[kX].within;
  const Vector& within_y = clean_[kY].within;
  // Most entries lie on the diagonal, where this spares looking them up.
  const Index n = subjects_.rows();
  PerSide<Vector> diagonals = {Vector(n), Vector(n)};
  for (int i = 0; i < n; ++i) {
    diagonals[kX][i] = within_x[subjects_.entry(i, i)];
    diagonals[kY][i] = within_y[subjects_.entry(i, i)];
  }
  const auto subtract_within = [&](const Index resample, int) {
    const int* const rows = resamples.views()[resample].rows[kY];
    double within = 0;
    for (Index i = 0; i < n; ++i)
      within += diagonals[kX][i] * diagonals[kY][rows[i]];
    if (subjects_.count() < n) {
      subjects_.for_each_entry([&](const int i, const int j,
                                   const Index entry) {
        if (i == j) return;
        within += within_x[entry] * within_y[subjects_.entry(rows[i], rows[j])];
      });
    }
    squares[resample] -= within;
  };
  if (resamples.bundle.flips()) {
    squares.array() -= within_x.dot(within_y);
  } else {
    machine_.team.for_each(kBundleSize, subtract_within);
  }
  return squares * (scale_ * scale_);
}

}  // namespace sccatest
