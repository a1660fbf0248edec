// The vocabulary of the core, and every tolerance that it uses.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <vector>

namespace sccatest {

using Index = Eigen::Index;
using Array = Eigen::ArrayXd;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

enum Side : int { kX, kY };
inline constexpr std::array<Side, 2> kSides = {kX, kY};
constexpr Side other(const Side side) { return side == kX ? kY : kX; }

// One value for each table, indexed by Side.
template <typename T>
using PerSide = std::array<T, 2>;

// How many variables to select in each table.
using Sparsity = PerSide<Index>;

inline constexpr Index kNoColumn = -1;

struct Flip;

// The samples that one search sees. Sample i is row rows[kX][i] of x with row
// rows[kY][i] of y. The search uses the first `size` samples, and its fit then
// scores those up to `horizon`. A view with a flip has all rows, in order.
struct View {
  PerSide<const int*> rows;
  Index size;
  Index horizon;
  const Flip* flip = nullptr;
};

// A column is constant where its spread is below this share of its size.
inline constexpr double kConstantTolerance = 1e-12;
// A column is collinear once less than this share of its variance is left.
inline constexpr double kCollinearTolerance = 1e-10;
// What covariates leave of a column is rounding error below this share of it.
inline constexpr double kExplainedTolerance = 1e-7;
// A Gram matrix is clean once this share is left of its part within subjects.
inline constexpr double kGramTolerance = 1e-12;
// Scores this close are tied.
inline constexpr double kTieTolerance = 0x1p-32;
// What is left of a column's variance is known to this share of the whole. So
// the score of a nearly collinear column is less sure, and ties more widely.
inline constexpr double kResidualRounding = 1e-14;
// Below this root-Pillai trace, its gradient is the limit at zero.
inline constexpr double kZeroTrace = 1e-12;
// No checkpoint's weight is above the inverse of this.
inline constexpr double kSmallestSigma = 1e-8;

// Tied scores share a grade, so the best is the same in any order of visit.
inline double grade(const double score) {
  return std::floor(score / kTieTolerance + 0.5);
}

// A column, or a window, of each table.
struct Pair {
  PerSide<Index> columns = {kNoColumn, kNoColumn};
  double score = -1;

  bool found() const { return score >= 0; }
  // Ties go to the lowest x column, then the lowest y column.
  bool beats(const Pair& rival) const {
    const double own = grade(score);
    const double theirs = grade(rival.score);
    return own != theirs ? own > theirs : columns < rival.columns;
  }
  void keep_better(const Pair& rival) {
    if (rival.score >= score - kTieTolerance && rival.beats(*this))
      *this = rival;
  }
};

// The pairs that a scan keeps: the best, and up to `count` in all of those
// whose |correlation| reaches `least`.
struct Shortlist {
  Index count = 1;
  double least = 1;
};

// For each view, its pairs, best first.
using Rankings = std::vector<std::vector<Pair>>;

constexpr Index ceil_div(const Index count, const Index size) {
  return (count + size - 1) / size;
}

}  // namespace sccatest
