// Strips of columns, rounded and packed for the screening kernels, and the
// bound on what the rounding can do to a correlation.
//
// On a view of j samples let x be a centred column, and X its rounded copy,
// centred too. The rounding error X - x is at most e long, where e is its
// length over all rows: leaving out rows and centring both shorten a vector.
// So the angle between X and x is at most a = asin(e / |X|).
//
// A correlation is the cosine of an angle, and angles obey the triangle
// inequality. With R the correlation of the rounded columns and A = a_x + a_y,
// the true one r lies within an angle A of R. As |cos'| and |cos''| are at
// most 1,
//
//     |r - R| <= A * min(1, sqrt(1 - R^2) + A / 2).
//
// The kernels find the uncentred product S of the integers. With
// m = sum / (sqrt(j) |X|) for each column, R = S / (|X| |Y|) - m_x m_y. They
// test a weaker bound that needs one number from each column, its slack:
//
//     |r| <= |S| / (|X| |Y|) + (a_x + m_x^2 / 2) + (a_y + m_y^2 / 2).
//
// S is exact, except that a kernel which drops bits can miss it by d. That
// moves R by at most d / (|X| |Y|) <= d / (2 |X|^2) + d / (2 |Y|^2), which
// widens both bounds.
#pragma once

#include <cstdint>
#include <vector>

#include "core/scan/schedule.h"

namespace sccatest {

// What the bound needs to know of one column on one view.
struct ColumnBound {
  float weight;  // 1 / |X|, or 0 if rounding leaves nothing to go by
  float sum;
  float mean;     // m
  float angle;    // a, or negative for a column that cannot be selected
  float dropped;  // d / (2 |X|^2)
};

struct Interval {
  double lower;
  double upper;
};

// What the kernel's sums hold too much, for each unit of the scalar's sum.
inline int bias_in_sums(const kernels::Screen& screen) {
  return screen.format == kernels::Format::kBytePairs ? 0 : screen.lane_bias;
}

// |R|, given the kernel's sum for the pair.
inline double rounded_correlation(const std::int32_t sum, const int lane_bias,
                                  const ColumnBound& scalar,
                                  const ColumnBound& lane) {
  const double product = sum - lane_bias * static_cast<double>(scalar.sum);
  return std::abs(product * scalar.weight * lane.weight -
                  static_cast<double>(scalar.mean) * lane.mean);
}

// A column's slack, with room for the kernels' single-precision arithmetic.
inline float slack(const ColumnBound& bound) {
  constexpr float kKernelRounding = 1e-4F;
  const float squared_mean = bound.mean * bound.mean;
  return bound.angle + squared_mean / 2 + bound.dropped +
         kKernelRounding * (1 + squared_mean);
}

// Where |r| lies, given |R|.
Interval correlation_bounds(double rounded, const ColumnBound& scalar,
                            const ColumnBound& lane);

class Strip {
 public:
  void pack(const RoundedStrip& rounded, const Schedule& schedule);

  kernels::PackedStrip packed() const {
    return {words_.data(), fields_.data()};
  }
  Index first() const { return first_; }
  // These hold one value for each column of the strip.
  const float* field(const Index segment, const kernels::Field which) const {
    return &fields_[(segment * kernels::kFieldCount + which) * width_];
  }
  const ColumnBound* bounds(const Index segment) const {
    return &bounds_[segment * width_];
  }

  static Index bytes(const Schedule& schedule, Role role);

 private:
  void set_fields(Index segment, const RoundedStrip& rounded,
                  std::int32_t* words_end);

  Index first_ = 0;
  Index width_ = 0;
  AlignedVector<std::int32_t> words_;
  AlignedVector<float> fields_;
  AlignedVector<ColumnBound> bounds_;
};

// All the strips of one table.
std::vector<Strip> pack_table(const Problem& problem, const Schedule& schedule,
                              Role role);

}  // namespace sccatest
