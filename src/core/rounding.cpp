#include "core/rounding.h"

#include <algorithm>

namespace sccatest {
namespace {

using kernels::BytePairs;

// The grid is never finer than this share of the values, so a column that
// counts as constant also rounds to a constant.
constexpr double kFinestGrid = 1e3 * kConstantTolerance;

// At least the length of any kStepRows of the values. Each square is at most
// a cut-off plus its excess over that; the cut-off here suits normal data.
double longest_step(const Vector& values) {
  const auto size = static_cast<double>(values.size());
  constexpr double kRows = BytePairs::kStepRows;
  const auto squares = values.array().square();
  const double cutoff =
      squares.mean() * std::max(0.0, 2 * std::log(size / kRows) - 2);
  return std::sqrt(std::min(kRows * cutoff + (squares - cutoff).max(0).sum(),
                            kRows * squares.maxCoeff()));
}

// The finest grid on which centred values keep the screen's limits. Rounding
// adds up to half a unit to each value.
double finest_grid(const Vector& values, const kernels::Screen& screen) {
  const double grid =
      std::max(values.cwiseAbs().maxCoeff() / screen.largest,
               values.norm() / (screen.longest - std::sqrt(values.size()) / 2));
  if (screen.format != kernels::Format::kBytePairs) return grid;
  return std::max(grid,
                  longest_step(values) / (BytePairs::kLongestStep -
                                          std::sqrt(BytePairs::kStepRows) / 2));
}

}  // namespace

RoundedStrip::RoundedStrip(const Problem& problem, const Role role,
                           const Index strip, const View& view,
                           const kernels::Screen& screen)
    : screen(screen),
      block(problem.blocks[side_of(problem, role)]),
      side(side_of(problem, role)),
      role(role),
      first(strip * strip_width(screen, role)),
      width(strip_width(screen, role)),
      levels((block.rows() + 1) * width),
      errors(width) {
  std::fill(levels.begin(), levels.end(), 0);
  const int* const rows = view.rows[side];
  Vector column(view.size);
  Array whole(view.size);
  for (Index c = 0; c < std::min(width, block.width() - first); ++c) {
    block.gather(first + c, rows, column);
    auto values = column.array();
    const double mean = values.mean();
    values -= mean;
    const double grid =
        std::max(finest_grid(column, screen), kFinestGrid * std::abs(mean));
    if (grid < 1e-140) continue;  // squares would underflow
    values *= 1 / grid;
    // Adding 1.5 * 2^52 pushes out the fraction, and is faster than round().
    whole = (values + 0x1.8p52) - 0x1.8p52;
    for (Index i = 0; i < view.size; ++i) {
      levels[rows[i] * width + c] = static_cast<std::int32_t>(whole[i]);
    }
    values -= whole;
    errors[c] = std::sqrt((values - values.mean()).square().sum());
  }
}

double RoundedStrip::typical_angle() const {
  const Eigen::Map<const Eigen::MatrixXi> columns(levels.data(), width,
                                                  block.rows());
  const Array lengths = columns.cast<double>().rowwise().norm();
  const Eigen::Map<const Array> error(errors.data(), width);
  const auto varying = static_cast<double>((lengths > 0).count());
  return (error / lengths.max(1)).sum() / std::max(varying, 1.0);
}

}  // namespace sccatest
