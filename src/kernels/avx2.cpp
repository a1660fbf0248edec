#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_AVX_KERNELS
#include <immintrin.h>

#define SCCATEST_TARGET __attribute__((target("avx2,fma")))
#include "kernels/products.h"
#include "kernels/screen.h"

namespace sccatest::kernels {
namespace {

struct Avx2 : SixteenBits {
  using Ints = std::int32_t __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(32)));
  using Doubles = double __attribute__((vector_size(32)));
  static constexpr int kScalars = 4, kVectors = 2;
  static constexpr int kColumns = 3, kProbes = 4;

  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return sum + Ints(_mm256_madd_epi16(__m256i(lanes), __m256i(scalar)));
  }
  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    return _mm256_max_ps(peak, Floats(Ints(value) & INT32_MAX));
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    return _mm256_movemask_ps(Floats(values >= floor)) != 0;
  }
  static SCCATEST_INLINE double total(const Doubles sums) {
    const __m128d half =
        _mm256_castpd256_pd128(sums) + _mm256_extractf128_pd(sums, 1);
    return half[0] + half[1];
  }
};

// AVX2 multiplies bytes into sums of only 16 bits. Small values let those run
// for five words, 20 rows, before they are widened.
struct Avx2Bytes : Avx2 {
  using Shorts = std::int16_t __attribute__((vector_size(32)));
  static constexpr int kBits = 8, kLargest = 40, kLaneBias = kLargest;
  static constexpr int kScalars = 16, kWordsPerStep = 5;
  static_assert(2 * kWordsPerStep * (kLargest + kLaneBias) * kLargest <=
                INT16_MAX);

  // The lanes stay in registers, and the tile's sums in the cache.
  static SCCATEST_INLINE void add_words(Ints* const sums,
                                        const std::int32_t* const scalars,
                                        const std::int32_t* const lanes) {
    constexpr std::ptrdiff_t kLanes = sizeof(Ints) / sizeof(std::int32_t);
    constexpr std::ptrdiff_t kHeld = std::ptrdiff_t{kWordsPerStep} * kVectors;
    __m256i held[kHeld];
    SCCATEST_UNROLL
    for (std::ptrdiff_t k = 0; k < kHeld; ++k) {
      held[k] = load<__m256i>(lanes + k * kLanes);
    }
#pragma GCC unroll 2
    for (std::ptrdiff_t s = 0; s < kScalars; ++s) {
      Shorts partial[kVectors] = {};
      SCCATEST_UNROLL
      for (std::ptrdiff_t w = 0; w < kWordsPerStep; ++w) {
        const __m256i scalar = _mm256_set1_epi32(scalars[w * kScalars + s]);
        SCCATEST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          partial[v] +=
              Shorts(_mm256_maddubs_epi16(held[w * kVectors + v], scalar));
          // Or GCC puts off the additions, and runs out of registers.
          asm("" : "+x"(partial[v]));
        }
      }
      SCCATEST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        sums[s * kVectors + v] +=
            Ints(_mm256_madd_epi16(__m256i(partial[v]), _mm256_set1_epi16(1)));
      }
    }
  }
};

constexpr Screen kScreen16 = make_screen<Avx2>();
constexpr Screen kScreen8 = make_screen<Avx2Bytes>();

}  // namespace

const Kernel kAvx2 = {"avx2", &kScreen16, &kScreen8, run_products<Avx2>};

}  // namespace sccatest::kernels
#endif
