#include "core/data/spectrum.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace sccatest {
namespace {

// Smaller matrices are not worth a thread.
constexpr Index kThreadedOrder = 256;

struct Tridiagonal {
  Vector diagonal;
  Vector below;
};

// Turns a column into the v of a reflection I - v v' that zeroes all of it but
// its first value, and returns what that becomes.
double make_reflection(Eigen::Ref<Vector> column) {
  const double length = std::copysign(column.norm(), column[0]);
  if (std::abs(length) < 1e-140) {
    column.setZero();
    return 0;
  }
  column[0] += length;
  column /= std::sqrt(length * column[0]);
  return -length;
}

// Householder's reduction. Each pass over the matrix applies one reflection and
// takes the product that the next one needs. They are left below the diagonal.
Tridiagonal reduce(Matrix& a, Team& team, const double share) {
  const Index n = a.rows();
  Tridiagonal result = {Vector(n), Vector::Zero(n)};
  Vector v = Vector::Zero(n);
  Vector w = Vector::Zero(n);
  const auto reflect = [&](const Index j) {
    a.col(j).tail(n - j) -= v.tail(n - j) * w[j] + w.tail(n - j) * v[j];
  };
  for (Index k = 0; k < n; ++k) {
    reflect(k);
    result.diagonal[k] = a(k, k);
    const Index left = n - k - 1;
    if (left == 0) break;
    const auto next = a.col(k);
    result.below[k] = make_reflection(a.col(k).tail(left));
    // Each part has its own sums, so that threads change no rounding.
    Matrix sums = Matrix::Zero(n, left > kThreadedOrder ? 4 : 1);
    team.for_each(sums.cols(), [&](const Index part, int) {
      for (Index j = k + 1 + part; j < n; j += sums.cols()) {
        reflect(j);
        sums(j, part) += a.col(j).tail(n - j).dot(next.tail(n - j));
        sums.col(part).tail(n - j - 1) += a.col(j).tail(n - j - 1) * next[j];
      }
    });
    v.tail(left) = next.tail(left);
    w.tail(left) = sums.bottomRows(left).rowwise().sum();
    w.tail(left) -= v.tail(left) * (v.tail(left).dot(w.tail(left)) / 2);
    team.pulse(share * 3 * left * left / std::pow(n, 3));
  }
  return result;
}

// Mixes two neighbouring columns of the eigenvectors.
struct Rotation {
  Index column;
  double cosine;
  double sine;
};

// The implicit QL steps of EISPACK's tql2, which leave the eigenvalues on the
// diagonal. Calls use(rotations) with some of them at a time.
template <typename Use>
void diagonalise(Tridiagonal& t, const Use& use) {
  constexpr std::size_t kBatch = 1 << 17;
  constexpr int kMostSweeps = 60;
  Vector& d = t.diagonal;
  Vector& e = t.below;
  const Index n = d.size();
  const double negligible = std::numeric_limits<double>::epsilon() *
                            (d.cwiseAbs() + e.cwiseAbs()).maxCoeff();
  std::vector<Rotation> rotations;
  for (Index l = 0; l < n; ++l) {
    for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
      Index m = l;
      while (m < n - 1 && std::abs(e[m]) > negligible) ++m;
      if (m == l) break;
      const double gap = (d[l + 1] - d[l]) / (2 * e[l]);
      double g =
          d[m] - d[l] + e[l] / (gap + std::copysign(std::hypot(gap, 1), gap));
      double sine = 1;
      double cosine = 1;
      double shift = 0;
      for (Index i = m - 1; i >= l; --i) {
        const double f = sine * e[i];
        const double b = cosine * e[i];
        const double length = std::sqrt(f * f + g * g);
        e[i + 1] = length;
        sine = length > 0 ? f / length : 0;
        cosine = length > 0 ? g / length : 1;
        g = d[i + 1] - shift;
        const double r = (d[i] - g) * sine + 2 * cosine * b;
        shift = sine * r;
        d[i + 1] = g + shift;
        g = cosine * r - b;
        rotations.push_back({i, cosine, sine});
      }
      d[l] -= shift;
      e[l] = g;
      e[m] = 0;
    }
    if (rotations.size() >= kBatch || l == n - 1) {
      use(rotations, l + 1);
      rotations.clear();
    }
  }
}

// So many rows of the eigenvectors are worked on together, in the cache.
constexpr Index kSlabRows = 8;
using Slab = Eigen::Array<double, kSlabRows, Eigen::Dynamic>;
using SlabColumn = Eigen::Array<double, kSlabRows, 1>;

// The rows from `top` of the product of the reflections.
Slab reflected_rows(const Matrix& reflections, const Index top) {
  const Index n = reflections.rows();
  Slab slab = Slab::Zero(kSlabRows, n);
  for (Index i = top; i < std::min(n, top + kSlabRows); ++i) {
    slab(i - top, i) = 1;
  }
  for (Index k = 0; k < n - 1; ++k) {
    const auto v = reflections.col(k);
    SlabColumn along = SlabColumn::Zero();
    for (Index j = k + 1; j < n; ++j) along += slab.col(j) * v[j];
    for (Index j = k + 1; j < n; ++j) slab.col(j) -= along * v[j];
  }
  return slab;
}

void rotate(Slab& slab, const std::vector<Rotation>& rotations) {
  for (const auto& [column, cosine, sine] : rotations) {
    const SlabColumn first = slab.col(column);
    const SlabColumn second = slab.col(column + 1);
    slab.col(column + 1) = sine * first + cosine * second;
    slab.col(column) = cosine * first - sine * second;
  }
}

}  // namespace

Matrix Spectrum::with_values(const Array& others) const {
  Matrix sum = Matrix::Zero(vectors.rows(), vectors.rows());
  for (Index k = 0; k < others.size(); ++k) {
    for (Index j = 0; j < sum.cols(); ++j) {
      sum.col(j) += vectors.col(k) * (others[k] * vectors(j, k));
    }
  }
  return sum;
}

Spectrum decompose(Matrix matrix, Team& team, const double share) {
  const Index n = matrix.rows();
  if (n <= 1) return {matrix.diagonal(), Matrix::Ones(n, n)};
  Tridiagonal reduced = reduce(matrix, team, share / 4);
  std::vector<Slab> slabs(ceil_div(n, kSlabRows));
  const auto for_slabs = [&](const double part, const auto& body) {
    const auto count = static_cast<Index>(slabs.size());
    team.for_runs(count, n > kThreadedOrder ? 1 : count,
                  [&](const Index first, const Index some) {
                    for (Index s = first; s < first + some; ++s) body(s);
                    team.pulse(part * some / count);
                  });
  };
  for_slabs(share / 3, [&](const Index s) {
    slabs[s] = reflected_rows(matrix, s * kSlabRows);
  });
  Index settled = 0;
  diagonalise(reduced, [&](const auto& rotations, const Index now) {
    const double done = std::pow(n - settled, 2) - std::pow(n - now, 2);
    for_slabs(share * 5 / 12 * done / n / n,
              [&](const Index s) { rotate(slabs[s], rotations); });
    settled = now;
  });

  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](const Index a, const Index b) {
                     return reduced.diagonal[a] > reduced.diagonal[b];
                   });
  Spectrum spectrum = {Vector(n), std::move(matrix)};
  for (Index k = 0; k < n; ++k) {
    spectrum.values[k] = reduced.diagonal[order[k]];
    for (Index i = 0; i < n; ++i) {
      spectrum.vectors(i, k) = slabs[i / kSlabRows](i % kSlabRows, order[k]);
    }
  }
  return spectrum;
}

}  // namespace sccatest
