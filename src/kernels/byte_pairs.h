// The 8-bit screen for AVX2, whose instruction multiplies pairs of bytes into
// sums of only 16 bits. Widening those would cost a third of the time, so all
// sums stay that short: the products of a step are summed exactly, and lose
// their lowest bits as they join the tile's sums. BytePairs in kernel.h has the
// limits that rule out overflow, and core/scan/packing.h the layout.
#pragma once

#include <immintrin.h>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

struct BytePairTile {
  using Shorts = std::int16_t __attribute__((vector_size(32)));
  // A step's sums may wrap around until the lanes' bias has cancelled.
  using Wrapping = std::uint16_t __attribute__((vector_size(32)));
  using Ints = std::int32_t __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(32)));
  static constexpr std::ptrdiff_t kScalars = 32, kVectors = 2, kLanes = 8;
  // Lanes c and c + kHalf share a word.
  static constexpr std::ptrdiff_t kHalf = kVectors * kLanes, kWidth = 2 * kHalf;
  // So many scalars' products fit in the registers.
  static constexpr std::ptrdiff_t kAtOnce = 4;

  Shorts sums[kScalars][kVectors];

  static SCCATEST_INLINE Shorts spread(const std::int32_t word) {
    return Shorts(Ints{} + word);
  }
  static SCCATEST_INLINE Shorts larger(const Shorts a, const Shorts b) {
    return a > b ? a : b;
  }
  static SCCATEST_INLINE Ints widen(const Shorts values, const bool upper) {
    return Ints(upper ? __m256i(values)
                      : _mm256_slli_epi32(__m256i(values), 16)) >>
           16;
  }

  // Adds one step to the sums `before`. A step that ends a segment also finds
  // each lane's largest weighted |sum|, while the sums are in registers.
  template <bool kEnds>
  SCCATEST_INLINE void step(const BytePairTile& before,
                            const std::int32_t* const scalars,
                            const std::int32_t* const lanes,
                            const std::ptrdiff_t words, Shorts* const largest) {
    Shorts high[kVectors] = {};
    Shorts low[kVectors] = {};
#pragma GCC unroll 1
    for (std::ptrdiff_t first = 0; first < kScalars; first += kAtOnce) {
      // The empty statements keep GCC from hoisting loads and putting off
      // additions, which would run it out of registers.
      asm volatile("" ::: "memory");
      const std::int32_t* scalar = scalars + first;
      Wrapping partial[kAtOnce][kVectors];
      SCCATEST_UNROLL
      for (std::ptrdiff_t s = 0; s < kAtOnce; ++s) {
        partial[s][0] = partial[s][1] = Wrapping(spread(scalar[s]));
      }
      scalar += kScalars;
#pragma GCC unroll 10
      for (std::ptrdiff_t w = 0; w < words; ++w, scalar += kScalars) {
        const __m256i held[kVectors] = {
            load<__m256i>(lanes + w * kHalf),
            load<__m256i>(lanes + w * kHalf + kLanes)};
        SCCATEST_UNROLL
        for (std::ptrdiff_t s = 0; s < kAtOnce; ++s) {
          SCCATEST_UNROLL
          for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
            partial[s][v] += Wrapping(
                _mm256_maddubs_epi16(held[v], __m256i(spread(scalar[s]))));
            asm volatile("" : "+x"(partial[s][v]));
          }
        }
      }
      SCCATEST_UNROLL
      for (std::ptrdiff_t s = 0; s < kAtOnce; ++s) {
        SCCATEST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          const Shorts sum = before.sums[first + s][v] +
                             (Shorts(partial[s][v]) >> BytePairs::kDroppedBits);
          sums[first + s][v] = sum;
          if constexpr (kEnds) {
            const auto weighted = Shorts(
                _mm256_mulhi_epi16(__m256i(sum), __m256i(spread(scalar[s]))));
            high[v] = larger(high[v], weighted);
            low[v] = low[v] < weighted ? low[v] : weighted;
            asm volatile("" : "+x"(high[v]), "+x"(low[v]));
          }
        }
      }
    }
    // Weighting rounded down.
    SCCATEST_UNROLL
    for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
      largest[v] = larger(high[v] + 1, -low[v]);
    }
  }

  // Bounds each lane's |correlation| over the scalars, and returns whether a
  // bound reaches the floor.
  static SCCATEST_INLINE bool reaches(const Shorts* const largest,
                                      const float* const scalars,
                                      const float* const lanes,
                                      const float floor, float* const peaks) {
    const float unit =
        scalars[kWeight * kScalars] * (1 << BytePairs::kDroppedBits);
    Floats highest = {};
    SCCATEST_UNROLL
    for (std::ptrdiff_t c = 0; c < kWidth; c += kLanes) {
      const Ints sum = widen(largest[c % kHalf / kLanes], c >= kHalf);
      const Floats peak = __builtin_convertvector(sum, Floats) * unit *
                              load<Floats>(lanes + kWeight * kWidth + c) +
                          load<Floats>(lanes + kSlack * kWidth + c) +
                          scalars[kSlack * kScalars];
      store(peaks + c, peak);
      highest = _mm256_max_ps(highest, peak);
    }
    return _mm256_movemask_ps(Floats(highest >= floor)) != 0;
  }

  SCCATEST_INLINE void write(std::int32_t* const target) const {
    for (std::ptrdiff_t s = 0; s < kScalars; ++s) {
      SCCATEST_UNROLL
      for (std::ptrdiff_t c = 0; c < kWidth; c += kLanes) {
        store(target + s * kWidth + c,
              widen(sums[s][c % kHalf / kLanes], c >= kHalf) *
                  (1 << BytePairs::kDroppedBits));
      }
    }
  }
};

SCCATEST_TARGET inline int run_byte_pairs(
    PackedStrip scalars, PackedStrip lanes, const Segment* const segments,
    const int segment_count, const float* const floors, const Hits hits) {
  using T = BytePairTile;
  constexpr std::ptrdiff_t kStep = BytePairs::kStepRows / 2;
  static constexpr T kZero = {};
  T totals;
  T running;
  const T* before = &kZero;
  int hit_count = 0;
  for (int segment = 0; segment < segment_count; ++segment) {
    if (segments[segment].restarts) before = &totals;
    T& tile = segments[segment].saves ? totals : running;
    T::Shorts largest[T::kVectors];
    std::ptrdiff_t words = segments[segment].words;
    for (; words > kStep; words -= kStep, before = &tile) {
      tile.step<false>(*before, scalars.words, lanes.words, kStep, largest);
      scalars.words += (1 + kStep) * T::kScalars;
      lanes.words += kStep * T::kHalf;
    }
    // A constant count lets the compiler unroll the usual case.
    if (words == kStep) {
      tile.step<true>(*before, scalars.words, lanes.words, kStep, largest);
    } else {
      tile.step<true>(*before, scalars.words, lanes.words, words, largest);
    }
    before = &tile;
    if (__builtin_expect(
            T::reaches(largest, scalars.fields, lanes.fields, floors[segment],
                       hits.peaks + hit_count * T::kWidth),
            0)) {
      tile.write(hits.sums + hit_count * T::kScalars * T::kWidth);
      hits.segments[hit_count++] = segment;
    }
    scalars.words += (2 + words) * T::kScalars;
    lanes.words += words * T::kHalf;
    scalars.fields += kFieldCount * T::kScalars;
    lanes.fields += kFieldCount * T::kWidth;
  }
  return hit_count;
}

constexpr Screen kBytePairScreen = {
    BytePairTile::kScalars, BytePairTile::kWidth, Format::kBytePairs,
    BytePairs::kLargest,    BytePairs::kLongest,  BytePairs::kLargest,
    run_byte_pairs};

}  // namespace
}  // namespace sccatest::kernels
