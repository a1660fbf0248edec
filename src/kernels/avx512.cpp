#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_AVX512_KERNEL
#define SCCATEST_TARGET __attribute__((target("avx512f,avx512bw,avx512dq,fma")))
#include "kernels/avx512.h"
#include "kernels/exact.h"
#include "kernels/products.h"
#include "kernels/steps.h"
#include "kernels/walsh.h"

namespace sccatest::kernels {
namespace {

struct Avx512 : Avx512Base, SixteenBits {
  using Shorts = std::int16_t __attribute__((vector_size(64)));
  using Doubles = double __attribute__((vector_size(64)));
  static constexpr int kColumns = 6, kProbeVectors = 3;

  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return sum + Ints(_mm512_madd_epi16(__m512i(lanes), __m512i(scalar)));
  }
#ifndef SCCATEST_NO_INTRINSICS
  static SCCATEST_INLINE Ints upper_products(const Ints lanes,
                                             const Ints scalar) {
    return Ints(_mm512_mulhi_epi16(__m512i(lanes), __m512i(scalar)));
  }
  static SCCATEST_INLINE Ints upper_halves(const Ints low, const Ints high) {
    constexpr __mmask64 kLowerBytes = 0x3333333333333333;
    const __m512i upper = _mm512_set4_epi32(0x0f0e, 0x0b0a, 0x0706, 0x0302);
    return Ints(_mm512_mask_shuffle_epi8(__m512i(high), kLowerBytes,
                                         __m512i(low), upper));
  }
#endif
  static SCCATEST_INLINE std::uint32_t positive_bits(const Shorts values) {
    return _mm512_cmpgt_epi16_mask(__m512i(values), __m512i{});
  }
};

constexpr Screen kScreen = make_screen<Avx512>();

}  // namespace

const Kernel kAvx512 = {"avx512",
                        &kScreen,
                        nullptr,
                        make_products<Avx512>(),
                        make_walsh<Avx512>(),
                        make_exact<Avx512>(),
                        make_steps<Avx512>()};
const Kernel kAvx512Vnni = {"avx512",
                            &kScreen,
                            &kVnniScreen,
                            make_products<Avx512>(),
                            make_walsh<Avx512>(),
                            make_exact<Avx512>(),
                            make_steps<Avx512>()};

}  // namespace sccatest::kernels
#endif
