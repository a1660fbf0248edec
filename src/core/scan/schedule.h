// How a scan runs through the rows. Its first view has them all. The others are
// prefixes of orderings of those rows, and within an ordering they shrink.
//
// The scan adds the rows in the first ordering, and so passes its views on the
// way to the total. For each other ordering it starts from that total, and
// takes the last rows away.
#pragma once

#include <vector>

#include "core/scan/packing.h"

namespace sccatest {

// A scan reaches one view at the end of each segment.
struct Stage {
  Index view;
  double sum_error;  // the most by which the kernel's sums miss, d in strip.h
};

struct Schedule {
  Schedule(const std::vector<View>& views, const kernels::Screen& screen);

  Index size() const { return static_cast<Index>(stages.size()); }
  Index strip_words(Role role) const;
  RoundedStrip round(const Problem& problem, Role role, Index strip) const;

  const std::vector<View>& views;
  const kernels::Screen& screen;
  std::vector<Stage> stages;
  PerSide<std::vector<SegmentRows>> rows;  // of each segment
  std::vector<kernels::Segment> segments;
};

}  // namespace sccatest
