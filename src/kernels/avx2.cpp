#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_AVX2_KERNEL
// This must come before all code.
#if defined(_WIN32) && !defined(__clang__)
#include "kernels/unaligned_moves.h"
#endif

#include <immintrin.h>

#define SCCATEST_TARGET __attribute__((target("avx2,fma")))
#include "kernels/byte_pairs.h"
#include "kernels/exact.h"
#include "kernels/products.h"
#include "kernels/screen.h"
#include "kernels/steps.h"
#include "kernels/walsh.h"

namespace sccatest::kernels {
namespace {

struct Avx2 : SixteenBits {
  using Ints = std::int32_t __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(32)));
  using Shorts = std::int16_t __attribute__((vector_size(32)));
  using Doubles = double __attribute__((vector_size(32)));
  static constexpr int kScalars = 4, kVectors = 2;
  static constexpr int kColumns = 4, kProbeVectors = 3;

  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return sum + Ints(_mm256_madd_epi16(__m256i(lanes), __m256i(scalar)));
  }
  static SCCATEST_INLINE Ints upper_products(const Ints lanes,
                                             const Ints scalar) {
    return Ints(_mm256_mulhi_epi16(__m256i(lanes), __m256i(scalar)));
  }
  static SCCATEST_INLINE Ints upper_halves(const Ints low, const Ints high) {
    return Ints(_mm256_blend_epi16(__m256i(low >> 16), __m256i(high), 0xaa));
  }
  static SCCATEST_INLINE std::uint32_t positive_bits(const Shorts values) {
    const auto flags = __m256i(values > 0);
    return _mm_movemask_epi8(_mm_packs_epi16(
        _mm256_castsi256_si128(flags), _mm256_extracti128_si256(flags, 1)));
  }
  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    return _mm256_max_ps(peak, Floats(Ints(value) & INT32_MAX));
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    return _mm256_movemask_ps(Floats(values >= floor)) != 0;
  }
};

constexpr Screen kScreen16 = make_screen<Avx2>();

}  // namespace

const Kernel kAvx2 = {"avx2",
                      &kScreen16,
                      &kBytePairScreen,
                      make_products<Avx2>(),
                      make_walsh<Avx2>(),
                      make_exact<Avx2>(),
                      make_steps<Avx2>()};

}  // namespace sccatest::kernels
#endif
