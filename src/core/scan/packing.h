// Lays out a rounded strip's rows as the words that a kernel reads.
//
// With Format::kShorts or kBytes, a word holds two or four rows of one column,
// and the words run [word][column]. Scalars are negated in rows that the kernel
// must take away, and lanes get the screen's bias.
//
// With kBytePairs, half a word holds two rows. A scalar's word has them twice,
// and lane c shares its word with the lane half a strip on. The scalars have
// two more kinds of word: before each step its starting sum, which cancels the
// lanes' bias, and after each segment a weight.
#pragma once

#include <cstdint>
#include <vector>

#include "core/scan/rounding.h"

namespace sccatest {

// The words of rows that one column has in a segment.
inline Index word_count(const kernels::Screen& screen, const Index rows) {
  return ceil_div(rows, screen.format == kernels::Format::kBytes ? 4 : 2);
}

// How often the kernel drops bits from its sums in a segment.
inline Index step_count(const kernels::Screen& screen, const Index rows) {
  return screen.format == kernels::Format::kBytePairs
             ? ceil_div(rows, kernels::BytePairs::kStepRows)
             : 0;
}

// All the words that one strip has in a segment.
Index packed_size(const kernels::Screen& screen, Role role, Index rows);

// Each column's sums over the rows of a view.
struct Moments {
  explicit Moments(const Index width) : sums(width), squares(width) {}

  std::vector<std::int32_t> sums;
  std::vector<std::int32_t> squares;
};

// Writes the segment's words, less any weights, and updates the moments.
void pack_segment(const RoundedStrip& rounded, const SegmentRows& segment,
                  Moments& moments, std::int32_t* out);

// Writes the scalars' weights for kBytePairs, rounded up to 16 bits. Returns
// the weight that 2^16 stands for.
float pack_weights(const float* weights, Index width, std::int32_t* out);

}  // namespace sccatest
