// What the 16-bit and the 8-bit AVX-512 screens share.
#pragma once

#include <immintrin.h>

#include "kernels/screen.h"

namespace sccatest::kernels {
namespace {

struct Avx512Base {
  using Ints = std::int32_t __attribute__((vector_size(64)));
  using Floats = float __attribute__((vector_size(64)));
  static constexpr int kScalars = 8, kVectors = 3;

  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    constexpr int kLargerMagnitudeWithoutSign = 0b1011;
    return _mm512_range_ps(peak, value, kLargerMagnitudeWithoutSign);
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    return _mm512_cmp_ps_mask(values, _mm512_set1_ps(floor), _CMP_GE_OQ) != 0;
  }
};

}  // namespace
}  // namespace sccatest::kernels
