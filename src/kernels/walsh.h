// The body of Walsh::run. `Isa` supplies the vector types Ints and Shorts, and
// the 16-bit dot_add() of screen.h. Each word of a vector holds the sums of two
// lanes.
#pragma once

#include <utility>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

template <typename Isa>
struct WalshBody {
  using Ints = typename Isa::Ints;
  using Shorts = typename Isa::Shorts;
  static constexpr std::ptrdiff_t kWords = sizeof(Ints) / sizeof(std::int32_t);
  static constexpr std::ptrdiff_t kRadix = kWalshRadix;

  static SCCATEST_INLINE Shorts magnitude(const Shorts a) {
    return a < 0 ? -a : a;
  }

  static SCCATEST_INLINE void add_word(WalshTask& at, Ints& low, Ints& high) {
    const Ints scalar = Ints{} + *at.scalar++;
    low = Isa::dot_add(low, load<Ints>(at.lanes), scalar);
    high = Isa::dot_add(high, load<Ints>(at.lanes + kWords), scalar);
    at.lanes += 2 * kWords;
  }

  // The branches repeat for every pair, so the processor learns them.
  static SCCATEST_INLINE void add_label(WalshTask& at, Ints& low, Ints& high) {
    const std::int32_t more = *at.more_words++;
    add_word(at, low, high);
    if (__builtin_expect(more > 0, 0)) {
      for (int word = 0; word < more; ++word) add_word(at, low, high);
    }
  }

  // Sums the next label's products in 32 bits, and keeps the upper halves.
  template <Rows kRows>
  static SCCATEST_INLINE Shorts sum_label(WalshTask& at) {
    if (kRows == Rows::kFew && __builtin_expect(*at.more_words < 0, 1)) {
      const Ints lanes = load<Ints>(at.lanes);
      at.lanes += kWords;
      ++at.more_words;
      return Shorts(Isa::upper_products(lanes, Ints{} + *at.scalar++));
    }
    Ints low = {};
    Ints high = {};
    add_label(at, low, high);
    return Shorts(Isa::upper_halves(low, high));
  }

  // Sums and transforms the next few labels in 32 bits.
  template <std::size_t... I>
  static SCCATEST_INLINE void join_labels(
      WalshTask& at, Shorts* const values,
      std::index_sequence<I...> /*labels*/) {
    Ints low[sizeof...(I)] = {};
    Ints high[sizeof...(I)] = {};
    for (int rounds = *at.more_words++; rounds > 0; --rounds) {
      (add_word(at, low[I], high[I]), ...);
    }
    (add_label(at, low[I], high[I]), ...);
    transform_vectors<sizeof...(I)>(low);
    transform_vectors<sizeof...(I)>(high);
    ((values[I] = Shorts(Isa::upper_halves(low[I], high[I]))), ...);
  }

  // The transform of the next kSize labels' sums. Depth first, it stays in
  // registers.
  template <std::ptrdiff_t kSize, Rows kRows>
  static SCCATEST_INLINE void sum_and_transform(WalshTask& at,
                                                Shorts* const values) {
    if constexpr (kSize == 1) {
      *values = sum_label<kRows>(at);
    } else if constexpr (kSize == kJoinedLabels && kRows == Rows::kMany) {
      join_labels(at, values, std::make_index_sequence<kJoinedLabels>());
    } else {
      sum_and_transform<kSize / 2, kRows>(at, values);
      sum_and_transform<kSize / 2, kRows>(at, values + kSize / 2);
      join_halves<kSize>(values);
    }
  }

  // No resample of the set exceeds this. The last three stages only add and
  // subtract eight values, so their magnitudes' sum spares doing them.
  static SCCATEST_INLINE Shorts peak(const Shorts* const set) {
    Shorts even = {};
    Shorts odd = {};
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kRadix; k += 2) {
      even += magnitude(set[k] + set[k + 1]);
      odd += magnitude(set[k] - set[k + 1]);
    }
    return larger(even, odd);
  }

  static SCCATEST_INLINE WalshHit* list_hits(Shorts* const set,
                                             const std::ptrdiff_t first,
                                             const std::int16_t* const floors,
                                             WalshHit* hits) {
    transform_vectors<kRadix>(set);
    std::int16_t sizes[kRadix][2 * kWords];
    std::uint32_t above[kRadix];
    std::uint32_t resamples = 0;
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kRadix; ++k) {
      store(sizes[k], magnitude(set[k]));
      above[k] = Isa::positive_bits(magnitude(set[k]) - floors[first + k]);
      resamples |= (above[k] != 0 ? 1U : 0U) << k;
    }
    for (; resamples != 0; resamples &= resamples - 1) {
      const int k = __builtin_ctz(resamples);
      for (std::uint32_t bits = above[k]; bits != 0; bits &= bits - 1) {
        const int half = __builtin_ctz(bits);
        *hits++ = {static_cast<std::uint8_t>(first + k),
                   static_cast<std::uint8_t>(half / 2 + half % 2 * kWords),
                   sizes[k][half]};
      }
    }
    return hits;
  }

  // The first half of the transform's stages.
  template <Rows kRows>
  static SCCATEST_INLINE void sum_labels(WalshTask at, Shorts* const sums) {
#pragma GCC unroll 1
    for (std::ptrdiff_t low = 0; low < kRadix; ++low) {
      Shorts values[kRadix];
      sum_and_transform<kRadix, kRows>(at, values);
      SCCATEST_UNROLL
      for (std::ptrdiff_t k = 0; k < kRadix; ++k) {
        sums[k * kRadix + low] = values[k];
      }
    }
  }

  static SCCATEST_TARGET int run(const WalshTask& task, WalshHit* const hits) {
    Shorts sums[kLabels];
    if (task.rows == Rows::kFew) {
      sum_labels<Rows::kFew>(task, sums);
    } else if (task.rows == Rows::kSome) {
      sum_labels<Rows::kSome>(task, sums);
    } else {
      sum_labels<Rows::kMany>(task, sums);
    }

    Shorts excess[kRadix];
    Shorts most = {};
#pragma GCC unroll 1
    for (std::ptrdiff_t set = 0; set < kRadix; ++set) {
      excess[set] = peak(sums + set * kRadix) -
                    Shorts(Ints{} + task.floors->of_sets[set]);
      most = larger(most, excess[set]);
    }
    if (__builtin_expect(Isa::positive_bits(most) == 0, 1)) return 0;

    std::uint32_t sets = 0;
    SCCATEST_UNROLL
    for (std::ptrdiff_t set = 0; set < kRadix; ++set)
      sets |= (Isa::positive_bits(excess[set]) != 0 ? 1U : 0U) << set;
    WalshHit* end = hits;
    for (; sets != 0; sets &= sets - 1) {
      const std::ptrdiff_t set = __builtin_ctz(sets);
      end = list_hits(sums + set * kRadix, set * kRadix,
                      task.floors->of_resamples, end);
    }
    return static_cast<int>(end - hits);
  }
};

template <typename Isa>
constexpr Walsh make_walsh() {
  using Body = WalshBody<Isa>;
  return {2 * Body::kWords, Body::run};
}

}  // namespace
}  // namespace sccatest::kernels
