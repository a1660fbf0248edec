#include "core/search/fit.h"

#include <algorithm>

#include "core/data/subjects.h"

namespace sccatest {
namespace {

constexpr Index kRowsInCache = 1024;
// So many columns stay in the cache for all orderings.
constexpr Index kColumnsInCache = 64;

// Summed column by column, which is the order in memory.
Array squared_row_norms(const Eigen::Ref<const Matrix>& matrix) {
  Array norms = Array::Zero(matrix.rows());
  for (Index c = 0; c < matrix.cols(); ++c) {
    norms += matrix.col(c).array().square();
  }
  return norms;
}

}  // namespace

Fit::Fit(const Problem& problem, const View& view, const Sparsity& capacity)
    : problem_(&problem),
      view_(view),
      bases_(problem.rows() * (capacity[kX] + capacity[kY])),
      coherence_(Matrix::Zero(capacity[kX], capacity[kY])) {}

void Fit::restart(const View& view) {
  view_ = view;
  columns_ = {};
  steps_.clear();
  pillai_ = 0;
}

bool Fit::add(const Side side, const Index column) {
  const std::vector<Index>& held = columns_[side];
  if (std::find(held.begin(), held.end(), column) != held.end()) return false;
  const Index position = count(side);
  Eigen::Map<Vector> added(&bases_[offset(side) + position * problem_->rows()],
                           view_.horizon);
  const auto searched = added.head(view_.size);
  problem_->tables[side].gather(column, view_.rows[side], added);
  const double typical = added[0];
  added.array() -= typical;
  added.array() -= searched.mean();
  const double total =
      unless_constant(searched.squaredNorm(), view_.size, typical);

  // Gram-Schmidt, once more if the first pass cancelled most of the column.
  double left = total;
  for (int pass = 0; pass < 2 && position > 0; ++pass) {
    const Vector overlap = basis(side).transpose() * searched;
    added.noalias() -= basis(side, view_.horizon) * overlap;
    left = searched.squaredNorm();
    if (left > total / 16) break;
    added.array() -= searched.mean();
  }
  if (total == 0 || left <= kCollinearTolerance * total) return false;
  added *= 1 / std::sqrt(left);

  Vector flipped;
  if (view_.flip != nullptr) flipped = facing(side, position);
  const Vector cross =
      basis(other(side)).transpose() *
      Vector::Map(view_.flip != nullptr ? flipped.data() : added.data(),
                  view_.size);
  if (side == kX) {
    coherence_.row(position).head(cross.size()) = cross.transpose();
  } else {
    coherence_.col(position).head(cross.size()) = cross;
  }
  columns_[side].push_back(column);
  record_step(side, column, cross.squaredNorm());
  return true;
}

Vector Fit::facing(const Side side, const Index k) const {
  const Eigen::Map<const Vector> vector(
      &bases_[offset(side) + k * problem_->rows()], view_.size);
  return view_.flip == nullptr ? Vector(vector) : view_.flip->apply(vector);
}

void Fit::undo() {
  for (const Side side : kSides) {
    if (steps_.back().columns[side] != kNoColumn) columns_[side].pop_back();
  }
  steps_.pop_back();
  pillai_ = 0;
  for (const Step& step : steps_) pillai_ += step.increment;
}

void Fit::record_step(const Side side, const Index column,
                      const double increment) {
  const bool completes_first_pair = steps_.size() == 1 && count(side) == 1;
  if (!completes_first_pair) steps_.push_back({{kNoColumn, kNoColumn}, 0});
  steps_.back().columns[side] = column;
  steps_.back().increment = increment;
  pillai_ += increment;
}

// With a sample whitened to u and v, and coherence C, the paper's gradient of
// the Pillai trace is 2 u'Cv - |C'u|^2 - |Cv|^2.
Array Fit::gradient(const bool root) const {
  if (count(kX) == 0 || count(kY) == 0) return Array::Zero(view_.horizon);
  const auto size = static_cast<double>(view_.size);
  const Basis u = basis(kX, view_.horizon);
  const Basis v = basis(kY, view_.horizon);
  const double trace = std::sqrt(pillai_);
  if (root && trace < kZeroTrace) {
    // The limit depends on the direction of approach: take the first pair's.
    return size * u.col(0).array() * v.col(0).array();
  }
  const auto coherence = coherence_.topLeftCorner(count(kX), count(kY));
  Array result(view_.horizon);
  for (Index first = 0; first < result.size(); first += kRowsInCache) {
    const Index rows = std::min(kRowsInCache, result.size() - first);
    const auto some_v = v.middleRows(first, rows);
    const Matrix from_x = u.middleRows(first, rows) * coherence;
    auto some = result.segment(first, rows);
    some = -squared_row_norms(some_v * coherence.transpose());
    for (Index c = 0; c < count(kY); ++c) {
      some +=
          from_x.col(c).array() * (2 * some_v.col(c) - from_x.col(c)).array();
    }
  }
  return result * (root ? size / (2 * trace) : size);
}

double Fit::joint_leverage() const {
  double largest = 0;
  for (Index first = 0; first < view_.size; first += kRowsInCache) {
    const Index rows = std::min(kRowsInCache, view_.size - first);
    const Array products =
        squared_row_norms(basis(kX).middleRows(first, rows)) *
        squared_row_norms(basis(kY).middleRows(first, rows));
    largest = std::max(largest, products.maxCoeff());
  }
  return std::sqrt(largest);
}

void measure_columns(const Problem& problem, const std::vector<View>& views,
                     const Side side, const SquaresHandler& use) {
  const Table& table = problem.tables[side];
  for (Index first = 0; first < table.width(); first += kColumnsInCache) {
    problem.team.pulse();
    const Index count = std::min(kColumnsInCache, table.width() - first);
    for (auto end = static_cast<Index>(views.size()), k = end; end > 0;
         end = k) {
      const int* const rows = views[end - 1].rows[side];
      std::vector<Index> sizes;
      while (k > 0 && views[k - 1].rows[side] == rows) {
        sizes.push_back(views[--k].size);
      }
      const Matrix squares = table.sums_of_squares(first, count, rows, sizes);
      for (Index j = 0; j < squares.cols(); ++j)
        use(end - 1 - j, first, squares.col(j));
    }
  }
}

Fit fit_columns(const Problem& problem, const View& view,
                const PerSide<std::vector<Index>>& columns) {
  const Sparsity sizes = {static_cast<Index>(columns[kX].size()),
                          static_cast<Index>(columns[kY].size())};
  Fit fit(problem, view, sizes);
  PerSide<Index> next = {0, 0};
  while (next != sizes) {
    problem.team.pulse();
    for (const Side side : kSides) {
      while (next[side] < sizes[side]) {
        if (fit.add(side, columns[side][next[side]++])) break;
      }
    }
  }
  return fit;
}

}  // namespace sccatest
