#include "core/scan/rounding.h"

#include <algorithm>

namespace sccatest {
namespace {

using kernels::BytePairs;

// The grid is never finer than this share of the values, so a column that
// counts as constant also rounds to a constant.
constexpr double kFinestGrid = 1e3 * kConstantTolerance;

// Columns are rounded four at a time, which divides every strip's width.
constexpr Index kQuad = 4;
using Quad = Eigen::Array<double, kQuad, 1>;
using QuadRows = Eigen::Array<double, kQuad, Eigen::Dynamic>;

// Returns the means. Eigen's own sums of rows are not vectorised.
Quad centre(QuadRows& values) {
  Quad mean = Quad::Zero();
  for (Index i = 0; i < values.cols(); ++i) mean += values.col(i);
  mean /= static_cast<double>(values.cols());
  for (Index i = 0; i < values.cols(); ++i) values.col(i) -= mean;
  return mean;
}

Quad lengths(const QuadRows& values) {
  Quad squares = Quad::Zero();
  for (Index i = 0; i < values.cols(); ++i) squares += values.col(i).square();
  return squares.sqrt();
}

// Centres on the mean of all but the outliers, and returns it. Else the views
// that leave out an outlier would lie off centre, where the bound is weak.
Quad centre_without_outliers(QuadRows& values) {
  const Quad mean = centre(values);
  const Quad limit = lengths(values) / 3;
  Quad shift = Quad::Zero();
  for (Index i = 0; i < values.cols(); ++i) {
    shift += (values.col(i).abs() < limit).select(values.col(i), 0);
  }
  shift /= static_cast<double>(values.cols());
  for (Index i = 0; i < values.cols(); ++i) values.col(i) -= shift;
  return mean + shift;
}

// The greatest length of the columns in any step of Format::kBytePairs.
Quad longest_step(const QuadRows& values,
                  const std::vector<SegmentRows>& segments) {
  const Eigen::Array4Xf squares = values.square().cast<float>();
  Eigen::Array4f largest = Eigen::Array4f::Zero();
  for (const SegmentRows& segment : segments) {
    for (Index done = 0; done < segment.count; done += BytePairs::kStepRows) {
      const Index end = std::min(segment.count, done + BytePairs::kStepRows);
      Eigen::Array4f sum = Eigen::Array4f::Zero();
      for (Index i = done; i < end; ++i) {
        // A lone segment is the view itself, which need not have all rows.
        sum += squares.col(segments.size() > 1 ? segment.rows[i] : i);
      }
      largest = largest.max(sum);
    }
  }
  return largest.cast<double>().sqrt();
}

// The finest grid on which centred values keep the screen's limits. Rounding
// adds up to half a unit to each value.
Quad finest_grid(const QuadRows& values, const kernels::Screen& screen,
                 const std::vector<SegmentRows>& segments) {
  Quad largest = Quad::Zero();
  for (Index i = 0; i < values.cols(); ++i) {
    largest = largest.max(values.col(i).abs());
  }
  const Quad length = lengths(values);
  Quad grid =
      (largest / screen.largest)
          .max(length / (screen.longest - std::sqrt(values.cols()) / 2));
  if (screen.format != kernels::Format::kBytePairs) return grid;
  const double root_rows = std::sqrt(BytePairs::kStepRows);
  const Quad step = segments.empty() ? Quad(length.min(root_rows * largest))
                                     : longest_step(values, segments);
  return grid.max(step / (BytePairs::kLongestStep - root_rows / 2));
}

}  // namespace

RoundedStrip::RoundedStrip(const Problem& problem, const Role role,
                           const Index strip, const View& view,
                           const kernels::Screen& screen,
                           const std::vector<SegmentRows>& segments)
    : screen(screen),
      table(problem.tables[side_of(problem, role)]),
      side(side_of(problem, role)),
      role(role),
      first(strip * strip_width(screen, role)),
      width(strip_width(screen, role)),
      ticks((table.rows() + 1) * width),
      errors(width) {
  std::fill(ticks.begin(), ticks.end(), 0);
  const int* const rows = view.rows[side];
  QuadRows values(kQuad, view.size);
  for (Index c = 0; c < std::min(width, table.width() - first); c += kQuad) {
    for (Index k = 0; k < kQuad; ++k) {
      // The last column stands in for any beyond it.
      const kernels::Column column =
          table.column(std::min(first + c + k, table.width() - 1));
      for (Index i = 0; i < view.size; ++i) {
        values(k, i) = value_at(column, rows[i]);
      }
    }
    const Quad mean =
        segments.size() > 1 ? centre_without_outliers(values) : centre(values);
    const Quad grid =
        finest_grid(values, screen, segments).max(kFinestGrid * mean.abs());
    // On a finer grid, squares would have underflowed.
    const Quad scale = (grid < 1e-140).select(0, grid.inverse());
    for (Index i = 0; i < view.size; ++i) {
      const Quad exact = values.col(i) * scale;
      // Adding 1.5 * 2^52 pushes out the fraction, and is faster than round().
      const Quad whole = (exact + 0x1.8p52) - 0x1.8p52;
      Eigen::Array4i::Map(&ticks[rows[i] * width + c]) = whole.cast<int>();
      values.col(i) = exact - whole;
    }
    centre(values);
    Quad::Map(&errors[c]) = lengths(values);
  }
}

double RoundedStrip::typical_angle() const {
  const Eigen::Map<const Eigen::MatrixXi> columns(ticks.data(), width,
                                                  table.rows());
  const Array norms = columns.cast<double>().rowwise().norm();
  const Eigen::Map<const Array> error(errors.data(), width);
  const auto varying = static_cast<double>((norms > 0).count());
  return (error / norms.max(1)).sum() / std::max(varying, 1.0);
}

}  // namespace sccatest
