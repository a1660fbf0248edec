// The body of Screen::run, with exact sums of 32 bits. `Isa` supplies the
// vector types Ints and Floats, the tile's shape kScalars x kVectors, and three
// operations:
//   dot_add(sum, lanes, scalar)  adds the dot product of the packed values
//   max_abs(peak, value)         the larger of peak and |value|
//   any_reaches(values, floor)   whether a lane is at or above the floor
#pragma once

#include <utility>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

// The usual format of values, for an Isa to inherit.
struct SixteenBits {
  static constexpr Format kFormat = Format::kShorts;
  static constexpr int kLargest = INT16_MAX, kLaneBias = 0;

  // For walsh.h: in each word, the upper half of `low` below that of `high`.
  template <typename Ints>
  static SCCATEST_INLINE Ints upper_halves(const Ints low, const Ints high) {
    return ((low >> 16) & 0xffff) | (high & ~0xffff);
  }

  // The upper 16 bits of each 16-bit value's product with the scalar, which
  // fills both halves of its words.
  template <typename Ints>
  static SCCATEST_INLINE Ints upper_products(const Ints lanes,
                                             const Ints scalar) {
    const Ints low = ((lanes & 0xffff) ^ 0x8000) - 0x8000;
    return upper_halves(low * (scalar >> 16), (lanes >> 16) * (scalar >> 16));
  }

  // A bit for each 16-bit value that is above zero, the first lowest.
  template <typename Shorts>
  static SCCATEST_INLINE std::uint32_t positive_bits(const Shorts values) {
    std::uint64_t quads[sizeof(Shorts) / sizeof(std::uint64_t)];
    store(quads, Shorts((values > 0) & 1));
    std::uint32_t bits = 0;
    SCCATEST_UNROLL
    for (std::size_t k = 0; k < sizeof quads / sizeof *quads; ++k) {
      // The product gathers the four bits in its top 16.
      bits |= static_cast<std::uint32_t>(quads[k] * 0x0001000200040008 >> 48)
              << 4 * k;
    }
    return bits;
  }
};

template <typename Isa, typename = std::make_index_sequence<
                            std::size_t{Isa::kScalars} * Isa::kVectors>>
struct Tile;

// Sum I is of scalar I / kVectors with vector I % kVectors. Folds over I stand
// in for loops, which the compiler unrolls too late to keep sums in registers.
template <typename Isa, std::size_t... I>
struct Tile<Isa, std::index_sequence<I...>> {
  using Ints = typename Isa::Ints;
  using Floats = typename Isa::Floats;
  static constexpr std::ptrdiff_t kScalars = Isa::kScalars;
  static constexpr std::ptrdiff_t kVectors = Isa::kVectors;
  static constexpr std::ptrdiff_t kLanes = sizeof(Ints) / sizeof(std::int32_t);
  static constexpr std::ptrdiff_t kWidth = kVectors * kLanes;
  static constexpr std::ptrdiff_t kSize = kScalars * kWidth;

  Ints sums[sizeof...(I)];

  SCCATEST_INLINE void read(const std::int32_t* const source) {
    ((sums[I] = load<Ints>(source + I * kLanes)), ...);
  }

  SCCATEST_INLINE void write(std::int32_t* const target) const {
    (store(target + I * kLanes, sums[I]), ...);
  }

  SCCATEST_INLINE void step(const std::int32_t* const scalars,
                            const std::int32_t* const lanes) {
    ((sums[I] = Isa::dot_add(sums[I], load<Ints>(lanes + I % kVectors * kLanes),
                             Ints{} + scalars[I / kVectors])),
     ...);
  }

  // A sum over the length of its scalar column, whose fields are given.
  static SCCATEST_INLINE Floats weigh(const Ints sum,
                                      const float* const fields) {
    const Floats value =
        __builtin_convertvector(sum, Floats) * fields[kWeight * kScalars];
    return Isa::kLaneBias == 0 ? value : value + fields[kOffset * kScalars];
  }

  // Bounds each lane's |correlation| over the scalars, and returns the highest
  // bounds of the vectors.
  SCCATEST_INLINE Floats bound(const float* const scalars,
                               const float* const lanes,
                               float* const peaks) const {
    Floats largest[kVectors] = {};
    ((largest[I % kVectors] = Isa::max_abs(
          largest[I % kVectors], weigh(sums[I], scalars + I / kVectors))),
     ...);
    Floats highest = {};
    SCCATEST_UNROLL
    for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
      const Floats peak =
          largest[v] * load<Floats>(lanes + kWeight * kWidth + v * kLanes) +
          load<Floats>(lanes + kSlack * kWidth + v * kLanes) +
          scalars[kSlack * kScalars];
      store(peaks + v * kLanes, peak);
      highest = Isa::max_abs(highest, peak);
    }
    return highest;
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
      tile.step(scalars.words, lanes.words);
      scalars.words += T::kScalars;
      lanes.words += T::kWidth;
    } while (--words_left > 0);
    if (segments[segment].saves) tile.write(totals);

    const auto highest = tile.bound(scalars.fields, lanes.fields,
                                    hits.peaks + hit_count * T::kWidth);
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
  return {Isa::kScalars,    Tile<Isa>::kWidth, Isa::kFormat,   Isa::kLargest,
          kLongestIn32Bits, Isa::kLaneBias,    run_screen<Isa>};
}

}  // namespace
}  // namespace sccatest::kernels
