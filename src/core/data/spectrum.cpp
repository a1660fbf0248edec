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

// Mixes two neighbouring rows of the eigenvectors.
struct Rotation {
  Index row;
  double cosine;
  double sine;
};
using Rotations = std::vector<Rotation>;

// The implicit QL steps of EISPACK's tql2, which leave the eigenvalues on the
// diagonal. Their rotations come in batches that fit in the cache.
std::vector<Rotations> diagonalise(Tridiagonal& t, Team& team) {
  constexpr std::size_t kBatch = 1 << 15;
  constexpr int kMostSweeps = 60;
  Vector& d = t.diagonal;
  Vector& e = t.below;
  const Index n = d.size();
  const double negligible = std::numeric_limits<double>::epsilon() *
                            (d.cwiseAbs() + e.cwiseAbs()).maxCoeff();
  std::vector<Rotations> batches(1);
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
        batches.back().push_back({i, cosine, sine});
      }
      d[l] -= shift;
      e[l] = g;
      e[m] = 0;
    }
    if (batches.back().size() < kBatch) continue;
    batches.back().shrink_to_fit();
    batches.emplace_back();
    team.pulse();
  }
  return batches;
}

// So many eigenvectors are worked on together, one to a row. Each starts as
// that of the diagonal matrix, and goes back through the steps that led there.
constexpr Index kAbreastVectors = 8;
using Slab = Eigen::Array<double, kAbreastVectors, Eigen::Dynamic>;
using SlabColumn = Eigen::Array<double, kAbreastVectors, 1>;

void undo_rotations(Slab& slab, const Rotations& rotations) {
  for (auto step = rotations.rbegin(); step != rotations.rend(); ++step) {
    const auto [row, cosine, sine] = *step;
    const SlabColumn first = slab.col(row);
    const SlabColumn second = slab.col(row + 1);
    slab.col(row) = cosine * first + sine * second;
    slab.col(row + 1) = cosine * second - sine * first;
  }
}

void undo_reflections(Slab& slab, const Matrix& reflections) {
  const Index n = reflections.rows();
  for (Index k = n - 2; k >= 0; --k) {
    const auto v = reflections.col(k);
    SlabColumn along = SlabColumn::Zero();
    for (Index j = k + 1; j < n; ++j) along += slab.col(j) * v[j];
    for (Index j = k + 1; j < n; ++j) slab.col(j) -= along * v[j];
  }
}

// All eigenvalues, and the first `count` eigenvectors.
Spectrum find_spectrum(Matrix matrix, const Index count, Team& team,
                       const double share) {
  const Index n = matrix.rows();
  if (n <= 1) return {matrix.diagonal(), Matrix::Ones(n, count)};
  Tridiagonal reduced = reduce(matrix, team, share / 4);
  std::vector<Rotations> batches = diagonalise(reduced, team);
  const Vector& values = reduced.diagonal;
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return values[a] > values[b]; });

  const Index slab_count = ceil_div(count, kAbreastVectors);
  std::vector<Slab> slabs(slab_count, Slab::Zero(kAbreastVectors, n));
  const auto vector = [&](const Index k) {
    return slabs[k / kAbreastVectors].row(k % kAbreastVectors);
  };
  const auto for_slabs = [&](const double part, const auto& body) {
    team.for_runs(slab_count, n > kThreadedOrder ? 1 : n,
                  [&](const Index first, const Index some) {
                    for (Index s = first; s < first + some; ++s) body(slabs[s]);
                    team.pulse(part * some / slab_count);
                  });
  };
  for (Index k = 0; k < count; ++k) vector(k)[order[k]] = 1;
  const double batch_share = share * 5 / 12 / batches.size();
  for (; !batches.empty(); batches.pop_back()) {
    for_slabs(batch_share,
              [&](Slab& slab) { undo_rotations(slab, batches.back()); });
  }
  for_slabs(share / 3, [&](Slab& slab) { undo_reflections(slab, matrix); });

  matrix.resize(n, count);
  Spectrum spectrum = {Vector(n), std::move(matrix)};
  for (Index k = 0; k < n; ++k) spectrum.values[k] = values[order[k]];
  for (Index k = 0; k < count; ++k) spectrum.vectors.col(k) = vector(k);
  return spectrum;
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

Index Spectrum::rank() const {
  if (values.size() == 0) return 0;
  const double floor =
      std::max(kCollinearTolerance * values[0], kZeroTrace * kZeroTrace);
  return (values.array() > floor).count();
}

Spectrum Spectrum::inverse_root() const {
  const Index kept = rank();
  const Vector scales = values.head(kept).array().rsqrt();
  return {values.head(kept), vectors.leftCols(kept) * scales.asDiagonal()};
}

Spectrum decompose(Matrix matrix, Team& team, const double share) {
  const Index n = matrix.rows();
  return find_spectrum(std::move(matrix), n, team, share);
}

Spectrum decompose_small(Matrix matrix, const Index count) {
  Team alone(1, [](double /*done*/) {});
  const Index wanted = std::min(count, matrix.rows());
  return find_spectrum(std::move(matrix), wanted, alone, 0);
}

}  // namespace sccatest
