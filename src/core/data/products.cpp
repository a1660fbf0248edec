#include "core/data/products.h"

#include <algorithm>

#include "core/data/probes.h"

namespace sccatest {
namespace {

constexpr Index kProductColumns = 120;
constexpr Index kProductRows = 48;
constexpr Index kPanelColumns = 504;

constexpr Index kWithinColumns = 16;
using WithinPanel = Eigen::Matrix<double, kWithinColumns, Eigen::Dynamic>;

// Adds the products within subjects of a few columns, one to a row of `panel`.
// Those above the diagonal are left out.
void add_within(const WithinPanel& panel, const Subjects& subjects,
                Eigen::Ref<Vector> sums) {
  for (Index g = 0; g < subjects.count(); ++g) {
    const int* const rows = subjects.members(g);
    for (Index j = 0; j < subjects.size(g); ++j) {
      double* sum = &sums[subjects.entry(rows[j], rows[j])];
      for (Index i = j; i < subjects.size(g); ++i) {
        *sum++ += panel.col(rows[i]).dot(panel.col(rows[j]));
      }
    }
  }
}

}  // namespace

Columns columns_of(const Eigen::Ref<const Matrix>& matrix) {
  Columns columns(matrix.cols());
  for (Index c = 0; c < matrix.cols(); ++c) columns[c] = matrix.col(c).data();
  return columns;
}

Matrix column_products(const Machine& machine, const Columns& columns,
                       const Eigen::Ref<const Matrix>& vectors) {
  Matrix products(columns.size(), vectors.cols());
  if (products.size() == 0) return products;
  const PackedProbes probes(machine.kernel, vectors);
  machine.team.for_runs(products.rows(), kProductColumns,
                        [&](const Index first, const Index count) {
                          std::vector<kernels::Column> some(count);
                          for (Index c = 0; c < count; ++c)
                            some[c] = {columns[first + c], 1, 0};
                          products.middleRows(first, count) =
                              probes.multiply(some);
                        });
  return products;
}

Matrix combine_columns(const Machine& machine, const Columns& columns,
                       const Index rows,
                       const Eigen::Ref<const Matrix>& weights) {
  Matrix sums = Matrix::Zero(rows, weights.cols());
  if (sums.size() == 0) return sums;
  for (Index first = 0; first < weights.rows(); first += 8 * kPanelColumns) {
    const Index end = std::min(weights.rows(), first + 8 * kPanelColumns);
    machine.team.for_runs(
        rows, kProductRows, [&](const Index top, const Index height) {
          for (Index start = first; start < end; start += kPanelColumns) {
            const Index count = std::min(kPanelColumns, end - start);
            Columns parts(count);
            for (Index c = 0; c < count; ++c) {
              parts[c] = columns[start + c] + top;
            }
            sums.middleRows(top, height) +=
                PackedProbes(machine.kernel, parts, height)
                    .multiply(weights.middleRows(start, count))
                    .transpose();
          }
        });
  }
  return sums;
}

Matrix inner(const Machine& machine, const Eigen::Ref<const Matrix>& a,
             const Eigen::Ref<const Matrix>& b) {
  return column_products(machine, columns_of(a), b);
}

Matrix times(const Machine& machine, const Eigen::Ref<const Matrix>& a,
             const Eigen::Ref<const Matrix>& b) {
  return combine_columns(machine, columns_of(a), a.rows(), b);
}

// A fixed number of parts have their own sums, so threads change no rounding.
Vector within_products(Team& team, const Columns& columns,
                       const Subjects& subjects) {
  constexpr Index kParts = 4;
  const Index n = subjects.rows();
  const auto width = static_cast<Index>(columns.size());
  Matrix sums = Matrix::Zero(subjects.entries(), kParts);
  team.for_each(kParts, [&](const Index part, int) {
    WithinPanel panel(kWithinColumns, n);
    for (Index first = part * kWithinColumns; first < width;
         first += kParts * kWithinColumns) {
      team.pulse();
      const Index count = std::min(kWithinColumns, width - first);
      for (Index i = 0; i < n; ++i) {
        for (Index c = 0; c < kWithinColumns; ++c)
          panel(c, i) = c < count ? columns[first + c][i] : 0;
      }
      add_within(panel, subjects, sums.col(part));
    }
  });
  Vector entries = sums.rowwise().sum();
  subjects.for_each_entry([&](const int i, const int j, const Index entry) {
    if (i < j) entries[entry] = entries[subjects.entry(j, i)];
  });
  return entries;
}

// Gram and Schmidt's steps on the small matrix of products, twice over.
OrderedBasis ordered_basis(const Machine& machine,
                           const Eigen::Ref<const Matrix>& columns,
                           const double shortest) {
  const auto orthogonalise = [&](const Eigen::Ref<const Matrix>& tall,
                                 const double least) {
    const Matrix gram = inner(machine, tall, tall);
    Matrix weights(gram.rows(), gram.cols());
    Matrix products(gram.rows(), gram.cols());
    std::vector<int> kept;
    for (int c = 0; c < gram.cols(); ++c) {
      const auto rank = static_cast<Index>(kept.size());
      Vector own = Vector::Unit(gram.rows(), c);
      Vector product = gram.col(c);
      for (Index k = 0; k < rank; ++k) {
        const double shared = products.col(k).dot(own);
        own -= shared * weights.col(k);
        product -= shared * products.col(k);
      }
      const double square = own.dot(product);
      if (!(square > least * least)) continue;
      weights.col(rank) = own / std::sqrt(square);
      products.col(rank) = product / std::sqrt(square);
      kept.push_back(c);
    }
    const auto rank = static_cast<Index>(kept.size());
    return OrderedBasis{times(machine, tall, weights.leftCols(rank)), kept};
  };
  OrderedBasis found = orthogonalise(columns, shortest);
  found.basis = orthogonalise(found.basis, 0).basis;
  return found;
}

void SignedColumns::add(const Eigen::Ref<const Matrix>& more,
                        const Vector& their_signs) {
  values.conservativeResize(more.rows(), values.cols() + more.cols());
  values.rightCols(more.cols()) = more;
  signs.conservativeResize(values.cols());
  signs.tail(more.cols()) = their_signs;
}

// It is a difference of squares, which like sizes keep accurate.
void SignedColumns::subtract_symmetric(const Matrix& q, const Matrix& b) {
  const double balance = std::sqrt(std::max(b.norm(), 1e-100));
  for (const double sign : {1.0, -1.0}) {
    add(Matrix((q * balance - b * (sign / balance)) * std::sqrt(0.5)),
        Vector::Constant(q.cols(), sign));
  }
}

Vector SignedColumns::within(const Subjects& subjects) const {
  return subjects.symmetric_product(values, values * signs.asDiagonal()) / 2;
}

Matrix Gram::weigh(const Eigen::Ref<const Matrix>& vectors) const {
  if (weights.size() == 0) return vectors;
  return subjects->multiply(weights, vectors);
}

Vector Gram::weigh_within(Vector entries) const {
  if (weights.size() == 0) return entries;
  return subjects->sandwich(weights, entries);
}

Matrix Gram::times(const Machine& machine, const Matrix& vectors) const {
  const Matrix products = column_products(machine, columns, weigh(vectors));
  const Matrix more =
      extra.signs.asDiagonal() * inner(machine, extra.values, vectors);
  return weigh(combine_columns(machine, columns, rows(), products)) +
         sccatest::times(machine, extra.values, more);
}

Vector Gram::within(Team& team, const Subjects& parts) const {
  Vector entries = extra.within(parts);
  if (weights.size() == 0) {
    return entries + within_products(team, columns, parts);
  }
  const Vector whole = weigh_within(within_products(team, columns, *subjects));
  parts.for_each_entry([&](const int i, const int j, const Index entry) {
    entries[entry] += whole[subjects->entry(i, j)];
  });
  return entries;
}

}  // namespace sccatest
