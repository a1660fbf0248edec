// The bodies of Kernel::exact. `Isa` supplies the vector type Doubles.
#pragma once

#include <algorithm>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

template <typename Isa>
struct ExactBody {
  using Doubles = typename Isa::Doubles;
  static constexpr std::ptrdiff_t kLanes = sizeof(Doubles) / sizeof(double);
  static constexpr std::ptrdiff_t kRadix = kWalshRadix;
  // The sums that stay in registers: so many scalars by so many vectors.
  static constexpr std::ptrdiff_t kScalars = kLanes == kOctet ? 8 : 4;
  static constexpr std::ptrdiff_t kVectors = 2;
  // Positions by which reading from memory runs ahead.
  static constexpr std::ptrdiff_t kAhead = 64;

  // The stages of a transform that join kSize vectors, `step` values apart.
  template <std::ptrdiff_t kSize>
  static SCCATEST_INLINE void join_at(const double* const source,
                                      const std::ptrdiff_t step,
                                      double* const target,
                                      const std::ptrdiff_t target_step) {
    Doubles held[kSize];
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kSize; ++k) {
      held[k] = load<Doubles>(source + k * step);
    }
    transform_vectors<kSize>(held);
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kSize; ++k) {
      store(target + k * target_step, held[k]);
    }
  }

  template <std::ptrdiff_t kSize>
  static SCCATEST_INLINE void pass(double* const values,
                                   const std::ptrdiff_t size,
                                   std::ptrdiff_t& step) {
    for (; kSize * step <= size; step *= kSize) {
      for (double* at = values; at < values + size; at += kSize * step) {
        for (std::ptrdiff_t k = 0; k < step; k += kLanes) {
          join_at<kSize>(at + k, step, at + k, step);
        }
      }
    }
  }

  static SCCATEST_TARGET void transform(double* const octets,
                                        const std::ptrdiff_t count) {
    std::ptrdiff_t step = kOctet;
    pass<8>(octets, count * kOctet, step);
    pass<4>(octets, count * kOctet, step);
    pass<2>(octets, count * kOctet, step);
  }

  // One label's sums for all pairs of the tile, as [scalar][lane].
  static SCCATEST_INLINE void sum_label(const ExactTask& task,
                                        const std::ptrdiff_t label,
                                        double* const out) {
    const std::ptrdiff_t end = task.starts[label + 1];
    const std::ptrdiff_t last = task.starts[kLabels] - 1;
    for (std::ptrdiff_t s = 0; s < kOctet; s += kScalars) {
      for (std::ptrdiff_t l = 0; l < kExactLanes; l += kVectors * kLanes) {
        Doubles sums[kScalars * kVectors] = {};
        for (std::ptrdiff_t i = task.starts[label]; i < end; ++i) {
          const double* const lanes = task.lanes + i * kExactLanes + l;
          const double* const scalars = task.scalars + i * kOctet + s;
          // The first sums fetch what later labels will need.
          if (s == 0 && l == 0) {
            const std::ptrdiff_t ahead = std::min(i + kAhead, last);
            __builtin_prefetch(task.scalars + ahead * kOctet);
            __builtin_prefetch(task.lanes + ahead * kExactLanes);
            __builtin_prefetch(task.lanes + ahead * kExactLanes + kOctet);
          }
          Doubles held[kVectors];
          SCCATEST_UNROLL
          for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
            held[v] = in_register(load<Doubles>(lanes + v * kLanes));
          }
          SCCATEST_UNROLL
          for (std::ptrdiff_t k = 0; k < kScalars * kVectors; ++k) {
            sums[k] = in_register(sums[k] +
                                  scalars[k / kVectors] * held[k % kVectors]);
          }
        }
        SCCATEST_UNROLL
        for (std::ptrdiff_t k = 0; k < kScalars * kVectors; ++k) {
          store(out + (s + k / kVectors) * kExactLanes + l +
                    k % kVectors * kLanes,
                sums[k]);
        }
      }
    }
  }

  static SCCATEST_INLINE bool any_reaches(const Doubles values,
                                          const double floor) {
    const auto reached = values >= floor;
    auto any = reached[0];
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 1; k < kLanes; ++k) any |= reached[k];
    return any != 0;
  }

  // Finishes the resamples low, low + kRadix, ... for all pairs of the tile.
  static SCCATEST_INLINE ExactHit* finish(const ExactTask& task,
                                          const std::ptrdiff_t low,
                                          double* const sums, ExactHit* hits) {
    for (std::ptrdiff_t pair = 0; pair < kExactPairs; pair += kLanes) {
      join_at<kRadix>(sums + pair * kRadix, kLanes, sums + pair * kRadix,
                      kLanes);
    }
    for (std::ptrdiff_t high = 0; high < kRadix; ++high) {
      const std::ptrdiff_t resample = high * kRadix + low;
      const double* const values = sums + high * kLanes;
      Doubles squares[2] = {};
      Doubles peaks[2] = {};
      SCCATEST_UNROLL
      for (std::ptrdiff_t k = 0; k < kExactPairs / kLanes; ++k) {
        const Doubles value = load<Doubles>(values + k * kLanes * kRadix);
        const Doubles square = value * value;
        squares[k % 2] += square * load<Doubles>(task.signs + k * kLanes);
        peaks[k % 2] = square > peaks[k % 2] ? square : peaks[k % 2];
      }
      double* const total = task.squares + resample * kOctet;
      store(total, load<Doubles>(total) + squares[0] + squares[1]);
      const double floor = task.floors[resample];
      if (!any_reaches(peaks[0] > peaks[1] ? peaks[0] : peaks[1], floor)) {
        continue;
      }
      for (std::ptrdiff_t pair = 0; pair < kExactPairs; ++pair) {
        const double value =
            values[pair / kLanes * kLanes * kRadix + pair % kLanes];
        if (value * value < floor) continue;
        *hits++ = {static_cast<int>(resample), static_cast<int>(pair), value};
      }
    }
    return hits;
  }

  static SCCATEST_TARGET int scan(const ExactTask& task, ExactHit* const hits) {
    // The scratch is [low][vector of pairs][high][lane], for resample
    // high * kRadix + low. A spare line keeps its parts in other cache sets.
    constexpr std::ptrdiff_t kPart = kExactScratch / kRadix;
    alignas(64) double sums[kRadix * kExactPairs];
    for (std::ptrdiff_t high = 0; high < kRadix; ++high) {
      for (std::ptrdiff_t low = 0; low < kRadix; ++low) {
        sum_label(task, high * kRadix + low, sums + low * kExactPairs);
      }
      for (std::ptrdiff_t pair = 0; pair < kExactPairs; pair += kLanes) {
        join_at<kRadix>(sums + pair, kExactPairs,
                        task.scratch + pair * kRadix + high * kLanes, kPart);
      }
    }
    ExactHit* end = hits;
    for (std::ptrdiff_t low = 0; low < kRadix; ++low) {
      end = finish(task, low, task.scratch + low * kPart, end);
    }
    return static_cast<int>(end - hits);
  }
};

template <typename Isa>
constexpr Exact make_exact() {
  return {ExactBody<Isa>::transform, ExactBody<Isa>::scan};
}

}  // namespace
}  // namespace sccatest::kernels
