#include "core/search/window.h"

#include <algorithm>
#include <numeric>

#include "core/data/probes.h"
#include "core/scan/budgets.h"

namespace sccatest {
namespace {

using budget::kWindowTile;

// The weights that make each window's columns orthonormal: basis vector u of
// window w has weights(w, u * size + t) on the window's column t <= u.
Matrix window_weights(const Problem& problem, const View& view, const Side side,
                      const Index size) {
  constexpr Index kWindowsPerTile = 32;
  const Index windows = problem.width(side) - size + 1;
  Matrix weights(windows, size * size);
  Matrix basis(size, size);
  for (Index first = 0; first < windows; first += kWindowsPerTile) {
    const Index count = std::min(kWindowsPerTile, windows - first);
    const ColumnRange range = {side, first, count + size - 1};
    const Matrix tile = correlations(problem, view, range, range);
    for (Index w = 0; w < count; ++w) {
      problem.team.pulse();
      const auto gram = tile.block(w, w, size, size);
      basis.setIdentity();
      for (Index u = 0; u < size; ++u) {
        const Vector overlap = basis.leftCols(u).transpose() * gram.col(u);
        basis.col(u) -= basis.leftCols(u) * overlap;
        const double left = gram(u, u) - overlap.squaredNorm();
        basis.col(u) *= left > kCollinearTolerance ? 1 / std::sqrt(left) : 0;
      }
      weights.row(first + w) =
          Eigen::Map<const Vector>(basis.data(), basis.size()).transpose();
    }
  }
  return weights;
}

// The Pillai traces of the x windows (in rows) with the y windows of a tile.
Matrix tile_traces(const Problem& problem, const Matrix& cross,
                   const Sparsity& sparsity, const Eigen::Ref<const Matrix>& x,
                   const Eigen::Ref<const Matrix>& y) {
  Matrix traces = Matrix::Zero(x.rows(), y.rows());
  Matrix half(x.rows(), cross.cols());
  Vector coherence(x.rows());
  for (Index u = 0; u < sparsity[kX]; ++u) {
    half.setZero();
    for (Index t = 0; t <= u; ++t) {
      half += x.col(u * sparsity[kX] + t).asDiagonal() *
              cross.middleRows(t, x.rows());
    }
    for (Index w = 0; w < y.rows(); ++w) {
      problem.team.pulse();
      for (Index v = 0; v < sparsity[kY]; ++v) {
        coherence.setZero();
        for (Index t = 0; t <= v; ++t) {
          coherence += y(w, v * sparsity[kY] + t) * half.col(w + t);
        }
        traces.col(w) += coherence.cwiseAbs2();
      }
    }
  }
  return traces;
}

}  // namespace

Fit search_windows(const Problem& problem, const View& view,
                   const Sparsity& sparsity, const double share) {
  const Matrix x = window_weights(problem, view, kX, sparsity[kX]);
  const Matrix y = window_weights(problem, view, kY, sparsity[kY]);
  const auto pairs = static_cast<double>(x.rows() * y.rows());
  Pair best;
  for (Index b = 0; b < y.rows(); b += kWindowTile[kY]) {
    const Index y_count = std::min(kWindowTile[kY], y.rows() - b);
    for (Index a = 0; a < x.rows(); a += kWindowTile[kX]) {
      const Index x_count = std::min(kWindowTile[kX], x.rows() - a);
      const Matrix traces = tile_traces(
          problem,
          correlations(problem, view, {kX, a, x_count + sparsity[kX] - 1},
                       {kY, b, y_count + sparsity[kY] - 1}),
          sparsity, x.middleRows(a, x_count), y.middleRows(b, y_count));
      for (Index j = 0; j < y_count; ++j) {
        for (Index i = 0; i < x_count; ++i) {
          if (traces(i, j) < best.score - kTieTolerance) continue;
          const Pair pair = {{a + i, b + j}, traces(i, j)};
          if (pair.beats(best)) best = pair;
        }
      }
      problem.team.pulse(share * static_cast<double>(traces.size()) / pairs);
    }
  }

  PerSide<std::vector<Index>> columns;
  for (const Side side : kSides) {
    columns[side].resize(best.found() ? sparsity[side] : 0);
    std::iota(columns[side].begin(), columns[side].end(), best.columns[side]);
  }
  return fit_columns(problem, view, columns);
}

}  // namespace sccatest
