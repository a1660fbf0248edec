// The bodies of Kernel::steps. `Isa` is that of the 16-bit screen.
#pragma once

#include <algorithm>
#include <utility>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

template <typename Isa, typename = std::make_index_sequence<
                            std::size_t{Isa::kScalars} * Isa::kVectors>>
struct StepsBody;

// Sum I is of probe I / kVectors with vector I % kVectors, as in screen.h.
template <typename Isa, std::size_t... I>
struct StepsBody<Isa, std::index_sequence<I...>> {
  using Ints = typename Isa::Ints;
  using Floats = typename Isa::Floats;
  static constexpr std::ptrdiff_t kProbes = Isa::kScalars;
  static constexpr std::ptrdiff_t kVectors = Isa::kVectors;
  static constexpr std::ptrdiff_t kLanes = sizeof(Ints) / sizeof(std::int32_t);
  static constexpr std::ptrdiff_t kWidth = kVectors * kLanes;
  static_assert(kPanelWidth % kWidth == 0);

  // A strip from `column` on, with a tile of probes, over one run of words.
  static SCCATEST_INLINE void multiply_tile(const RoundedTask& task,
                                            const std::ptrdiff_t column,
                                            const std::ptrdiff_t first_word,
                                            const std::ptrdiff_t first_probe) {
    const std::ptrdiff_t count =
        std::min(kProbes, task.probe_count - first_probe);
    // A tile that overhangs the edge repeats the last probe.
    const std::int32_t* probes[kProbes];
    SCCATEST_UNROLL
    for (std::ptrdiff_t p = 0; p < kProbes; ++p) {
      probes[p] = task.probes[first_probe + std::min(p, count - 1)].words;
    }
    const std::int32_t* lanes =
        task.lanes + column * task.words + first_word * kWidth;
    const std::ptrdiff_t end = std::min(task.words, first_word + kRunWords);
    Ints sums[sizeof...(I)] = {};
    // The tiles of probes share the fetching of the next run from memory.
    const std::ptrdiff_t ahead =
        kRunWords * kWidth + first_probe / kProbes % kVectors * kLanes;
    std::ptrdiff_t word = first_word;
    do {
      __builtin_prefetch(lanes + ahead, 0, 2);
      ((sums[I] = in_register(
            Isa::dot_add(sums[I], load<Ints>(lanes + I % kVectors * kLanes),
                         Ints{} + probes[I / kVectors][word]))),
       ...);
      lanes += kWidth;
    } while (++word < end);

    Floats found[sizeof...(I)];
    ((found[I] = __builtin_convertvector(sums[I], Floats)), ...);
    for (std::ptrdiff_t p = 0; p < count; ++p) {
      const RoundedProbe& probe = task.probes[first_probe + p];
      float* const out = task.out + probe.place + column;
      SCCATEST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        Floats value = found[p * kVectors + v] * probe.tick *
                       load<Floats>(task.ticks + column + v * kLanes);
        // Not fused with the product, so that all kernels round alike.
        if (first_word > 0)
          value = in_register(value) + load<Floats>(out + v * kLanes);
        store(out + v * kLanes, value);
      }
    }
  }

  static SCCATEST_TARGET void multiply(const RoundedTask& task) {
    for (std::ptrdiff_t word = 0; word < task.words; word += kRunWords) {
      for (std::ptrdiff_t c = 0; c < task.columns; c += kWidth) {
        for (std::ptrdiff_t p = 0; p < task.probe_count; p += kProbes) {
          multiply_tile(task, c, word, p);
        }
      }
    }
  }

  // Adds the squares of the greatest magnitudes that the rows of the map from
  // `first` to `end` can have. Returns the rest of the map.
  static SCCATEST_INLINE const float* add_squares(
      const BoundTask& task, const std::ptrdiff_t column, const float* map,
      const int first, const int end, Floats* const squares) {
    for (int row = first; row < end; ++row) {
      Floats sums[kVectors] = {};
      for (int k = 0; k <= row; ++k) {
        const float* const products = task.products + task.places[k] + column;
        SCCATEST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          sums[v] += map[k] * load<Floats>(products + v * kLanes);
        }
      }
      SCCATEST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        const Floats most = Floats(Ints(sums[v]) & INT32_MAX) + map[row + 1];
        squares[v] += most * most;
      }
      map += row + 2;
    }
    return map;
  }

  static SCCATEST_TARGET float bound(const BoundTask& task) {
    constexpr float kTiny = 1e-20F;
    Floats peak = {};
    for (std::ptrdiff_t c = 0; c < task.columns; c += kWidth) {
      Floats own[kVectors] = {};
      Floats cross[kVectors] = {};
      const float* const rest =
          add_squares(task, c, task.map, 0, task.own, own);
      add_squares(task, c, rest, task.own, task.count, cross);
      SCCATEST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        const Floats left = 1 - own[v];
        const Floats most = cross[v] / (left > kTiny ? left : Floats{} + kTiny);
        store(task.bounds + c + v * kLanes, most);
        peak = Isa::max_abs(peak, most);
      }
    }
    float highest = 0;
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kLanes; ++k) {
      highest = peak[k] > highest ? peak[k] : highest;
    }
    return highest;
  }
};

template <typename Isa>
constexpr Steps make_steps() {
  using Body = StepsBody<Isa>;
  return {Body::kWidth, Body::multiply, Body::bound};
}

}  // namespace
}  // namespace sccatest::kernels
