// Columns rounded to the small integers that a screening kernel takes, a strip
// of a few columns at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "core/data/aligned.h"
#include "core/data/table.h"

namespace sccatest {

// A strip's columns are either broadcast one by one or fill the vectors.
enum class Role { kScalars, kLanes };

inline Index strip_width(const kernels::Screen& screen, const Role role) {
  return role == Role::kScalars ? screen.scalar_width : screen.lane_width;
}

// The wider table supplies the scalars.
inline Side side_of(const Problem& problem, const Role role) {
  return role == Role::kScalars ? problem.wider_side()
                                : other(problem.wider_side());
}

inline Index strip_count(const Problem& problem, const kernels::Screen& screen,
                         const Role role) {
  return ceil_div(problem.width(side_of(problem, role)),
                  strip_width(screen, role));
}

// The rows of one segment, which join the sums or are `leaving` them.
struct SegmentRows {
  const int* rows;
  Index count;
  bool leaving;
};

// The columns of one strip as integers, scaled to suit the rows of `view`. They
// will be packed in these `segments`, or with none given, in any order.
struct RoundedStrip {
  RoundedStrip(const Problem& problem, Role role, Index strip, const View& view,
               const kernels::Screen& screen,
               const std::vector<SegmentRows>& segments = {});

  // The mean of e / |X| over the columns that vary.
  double typical_angle() const;

  const kernels::Screen& screen;
  const Table& table;
  Side side;
  Role role;
  Index first;
  Index width;
  // The values in steps of the grid: [row][column], then a row of zeros.
  AlignedVector<std::int32_t> ticks;
  std::vector<double> errors;  // e for each column
};

}  // namespace sccatest
