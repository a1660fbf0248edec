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
  // Sums that run side by side, so that none waits for its last addition.
  static constexpr std::ptrdiff_t kChains = 4;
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
    const double* const first_lanes =
        task.lanes + task.starts[label] * kExactLanes;
    const double* const first_scalars =
        task.scalars + task.starts[label] * kOctet;
    const std::ptrdiff_t end =
        (task.starts[label + 1] - task.starts[label]) * kOctet;
    SCCATEST_UNROLL
    for (std::ptrdiff_t s = 0; s < kOctet; s += kScalars) {
      SCCATEST_UNROLL
      for (std::ptrdiff_t l = 0; l < kExactLanes; l += kVectors * kLanes) {
        Doubles sums[kScalars * kVectors] = {};
#pragma GCC unroll 2
        for (std::ptrdiff_t i = 0; i < end; i += kOctet) {
          const double* const lanes =
              first_lanes + i * (kExactLanes / kOctet) + l;
          const double* const scalars = first_scalars + i + s;
          // The first sums fetch what later labels will need.
          if (l == 0 && s + kScalars == kOctet) {
            __builtin_prefetch(scalars + kAhead * kOctet);
          }
          Doubles held[kVectors];
          SCCATEST_UNROLL
          for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
            held[v] = in_register(load<Doubles>(lanes + v * kLanes));
            if (s == 0 && (l + v * kLanes) % kOctet == 0) {
              __builtin_prefetch(lanes + v * kLanes + kAhead * kExactLanes);
            }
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

  static SCCATEST_INLINE void keep(const double* const values,
                                   float* const out) {
    // NOLINTNEXTLINE(modernize-use-using): GCC drops this size from an alias.
    typedef float Singles __attribute__((vector_size(sizeof(Doubles) / 2)));
    for (std::ptrdiff_t pair = 0; pair < kExactPairs; pair += kLanes) {
      const Singles singles = __builtin_convertvector(
          load<Doubles>(values + pair * kRadix), Singles);
      __builtin_memcpy(out + pair, &singles, sizeof singles);
    }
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
      Doubles squares[kChains] = {};
      Doubles peaks[kChains] = {};
      for (std::ptrdiff_t pair = 0; pair < kExactPairs;
           pair += kChains * kLanes) {
        SCCATEST_UNROLL
        for (std::ptrdiff_t k = 0; k < kChains; ++k) {
          const std::ptrdiff_t at = pair + k * kLanes;
          const Doubles value = load<Doubles>(values + at * kRadix);
          const Doubles square = value * value;
          squares[k] += square * load<Doubles>(task.signs + at);
          peaks[k] = larger(peaks[k], square);
        }
      }
      double* const total = task.squares + resample * kOctet;
      store(total, load<Doubles>(total) + (squares[0] + squares[1]) +
                       (squares[2] + squares[3]));
      if (task.kept != nullptr)
        keep(values, task.kept + resample * kExactPairs);
      const double floor = task.floors[resample];
      if (!any_reaches(
              larger(larger(peaks[0], peaks[1]), larger(peaks[2], peaks[3])),
              floor)) {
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
