// The body of Screen::run. `Isa` supplies the vector types Ints and Floats, the
// tile's shape kScalars x kVectors, and three operations:
//   dot_add(sum, lanes, scalar)  adds the dot product of the packed values
//   max_abs(peak, value)         the larger of peak and |value|
//   any_reaches(values, floor)   whether a lane is at or above the floor
#pragma once

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

template <typename Isa>
struct Tile {
  using Ints = typename Isa::Ints;
  using Floats = typename Isa::Floats;
  static constexpr std::ptrdiff_t kScalars = Isa::kScalars;
  static constexpr std::ptrdiff_t kVectors = Isa::kVectors;
  static constexpr std::ptrdiff_t kLanes = sizeof(Ints) / sizeof(std::int32_t);
  static constexpr std::ptrdiff_t kWidth = kVectors * kLanes;
  static constexpr std::ptrdiff_t kSize = kScalars * kWidth;

  Ints sums[kScalars * kVectors];

  SCCATEST_INLINE void read(const std::int32_t* const source) {
    SCCATEST_UNROLL
    for (std::ptrdiff_t i = 0; i < kScalars * kVectors; ++i) {
      sums[i] = load<Ints>(source + i * kLanes);
    }
  }

  SCCATEST_INLINE void write(std::int32_t* const target) const {
    SCCATEST_UNROLL
    for (std::ptrdiff_t i = 0; i < kScalars * kVectors; ++i) {
      store(target + i * kLanes, sums[i]);
    }
  }

  SCCATEST_INLINE void add_word(const std::int32_t* const scalars,
                                const std::int32_t* const lanes) {
    SCCATEST_UNROLL
    for (std::ptrdiff_t s = 0; s < kScalars; ++s) {
      SCCATEST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        Ints& sum = sums[s * kVectors + v];
        sum = Isa::dot_add(sum, load<Ints>(lanes + v * kLanes),
                           Ints{} + scalars[s]);
      }
    }
  }

  // For each lane of vector v, a bound on |correlation| over the scalars.
  SCCATEST_INLINE Floats peak(const std::ptrdiff_t v,
                              const float* const scalars,
                              const float* const lanes) const {
    Floats largest = {};
    SCCATEST_UNROLL
    for (std::ptrdiff_t s = 0; s < kScalars; ++s) {
      Floats value = __builtin_convertvector(sums[s * kVectors + v], Floats) *
                     scalars[kWeight * kScalars + s];
      if constexpr (Isa::kLaneBias != 0) {
        value += scalars[kOffset * kScalars + s];
      }
      largest = Isa::max_abs(largest, value);
    }
    return largest * load<Floats>(lanes + kWeight * kWidth + v * kLanes) +
           load<Floats>(lanes + kSlack * kWidth + v * kLanes) +
           scalars[kSlack * kScalars];
  }
};

template <typename Isa>
SCCATEST_TARGET int run_screen(PackedStrip scalars, PackedStrip lanes,
                               const Segment* const segments,
                               const int segment_count,
                               const float* const floors, const Hits hits) {
  using T = Tile<Isa>;
  alignas(64) std::int32_t totals[T::kSize] = {};
  T tile = {};
  int hit_count = 0;
  for (int segment = 0; segment < segment_count; ++segment) {
    if (segments[segment].restarts) tile.read(totals);
    std::int32_t words_left = segments[segment].words;
    do {
      tile.add_word(scalars.words, lanes.words);
      scalars.words += T::kScalars;
      lanes.words += T::kWidth;
    } while (--words_left > 0);
    if (segment == 0 && segment_count > 1) tile.write(totals);

    typename T::Floats highest = {};
    SCCATEST_UNROLL
    for (std::ptrdiff_t v = 0; v < T::kVectors; ++v) {
      const auto peak = tile.peak(v, scalars.fields, lanes.fields);
      store(hits.peaks + hit_count * T::kWidth + v * T::kLanes, peak);
      highest = Isa::max_abs(highest, peak);
    }
    if (__builtin_expect(Isa::any_reaches(highest, floors[segment]), 0)) {
      tile.write(hits.sums + hit_count * T::kSize);
      hits.segments[hit_count++] = segment;
    }
    scalars.fields += kFieldCount * T::kScalars;
    lanes.fields += kFieldCount * T::kWidth;
  }
  return hit_count;
}

template <typename Isa>
constexpr Screen make_screen() {
  return {Isa::kScalars, Tile<Isa>::kWidth, Isa::kBits, Isa::kLaneBias,
          run_screen<Isa>};
}

}  // namespace
}  // namespace sccatest::kernels
