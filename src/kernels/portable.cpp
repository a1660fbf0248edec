// 128-bit vectors, which every 64-bit processor has.
#define SCCATEST_TARGET
#include "kernels/exact.h"
#include "kernels/products.h"
#include "kernels/screen.h"
#include "kernels/steps.h"
#include "kernels/walsh.h"

#if defined(__SSE2__) && !defined(SCCATEST_NO_INTRINSICS)
#define SCCATEST_USE_SSE2 1
#include <emmintrin.h>
#endif

namespace sccatest::kernels {
namespace {

struct Portable : SixteenBits {
  using Ints = std::int32_t __attribute__((vector_size(16)));
  using Floats = float __attribute__((vector_size(16)));
  using Shorts = std::int16_t __attribute__((vector_size(16)));
  using Doubles = double __attribute__((vector_size(16)));
  static constexpr int kScalars = 4, kVectors = 2;
  static constexpr int kColumns = 3, kProbeVectors = 3;

#ifdef SCCATEST_USE_SSE2
  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return sum + Ints(_mm_madd_epi16(__m128i(lanes), __m128i(scalar)));
  }
  static SCCATEST_INLINE Ints upper_products(const Ints lanes,
                                             const Ints scalar) {
    return Ints(_mm_mulhi_epi16(__m128i(lanes), __m128i(scalar)));
  }
  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    return _mm_max_ps(peak, Floats(Ints(value) & INT32_MAX));
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    return _mm_movemask_ps(Floats(values >= floor)) != 0;
  }
#else
  static SCCATEST_INLINE Ints low_half(const Ints words) {
    return ((words & 0xffff) ^ 0x8000) - 0x8000;
  }
  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return sum + low_half(lanes) * low_half(scalar) +
           (lanes >> 16) * (scalar >> 16);
  }
  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    const Ints size = Ints(value) & INT32_MAX;
    const Ints larger = Floats(size) > peak;
    return Floats((larger & size) | (~larger & Ints(peak)));
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    const Ints reached = values >= floor;
    return (reached[0] | reached[1] | reached[2] | reached[3]) != 0;
  }
#endif
};

constexpr Screen kScreen = make_screen<Portable>();

}  // namespace

const Kernel kPortable = {"portable",
                          &kScreen,
                          nullptr,
                          make_products<Portable>(),
                          make_walsh<Portable>(),
                          make_exact<Portable>(),
                          make_steps<Portable>()};

}  // namespace sccatest::kernels
