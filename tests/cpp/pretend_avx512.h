// Lets a processor with only AVX2 run the source of the AVX-512 kernels. Given
// to the compiler by -include, it has their vectors split in halves, and puts
// plain loops in place of their own instructions.
#pragma once

#include <immintrin.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#define SCCATEST_NO_INTRINSICS
#define target(features) target("avx2,fma")
#define __builtin_cpu_supports(feature) true

#undef _mm512_range_ps
#undef _mm512_cmp_ps_mask
#define _mm512_madd_epi16(a, b) \
  pretend::dot_add<std::int16_t, std::int16_t>(__m512i{}, a, b)
#define _mm512_dpbusd_epi32 pretend::dot_add<std::uint8_t, std::int8_t>
#define _mm512_range_ps(a, b, mode) \
  ((void)(mode), pretend::larger_magnitude(a, b))
#define _mm512_cmp_ps_mask(a, b, mode) pretend::mask_at_least(a, b)
#define _mm512_cmpgt_epi16_mask pretend::mask_above
#define _mm512_set1_ps(value) (__m512{} + (value))

// Inlined, or the kernels and these would pass vectors in different ways.
#define PRETEND static inline __attribute__((always_inline))

namespace pretend {

template <typename Left, typename Right>
PRETEND __m512i dot_add(const __m512i sum, const __m512i a, const __m512i b) {
  constexpr int kPerWord = 4 / sizeof(Left);
  Left left[16 * kPerWord];
  Right right[16 * kPerWord];
  __builtin_memcpy(left, &a, sizeof a);
  __builtin_memcpy(right, &b, sizeof b);
  auto sums = __v16su(sum);
  for (int k = 0; k < 16 * kPerWord; ++k) {
    sums[k / kPerWord] += left[k] * right[k];
  }
  return __m512i(sums);
}

PRETEND __m512 larger_magnitude(__m512 a, const __m512 b) {
  for (int k = 0; k < 16; ++k) a[k] = std::max(std::abs(a[k]), std::abs(b[k]));
  return a;
}

PRETEND int mask_at_least(const __m512 a, const __m512 b) {
  int mask = 0;
  for (int k = 0; k < 16; ++k) mask |= (a[k] >= b[k] ? 1 : 0) << k;
  return mask;
}

PRETEND std::uint32_t mask_above(const __m512i a, const __m512i b) {
  std::uint32_t mask = 0;
  for (int k = 0; k < 32; ++k)
    mask |= (__v32hi(a)[k] > __v32hi(b)[k] ? 1U : 0U) << k;
  return mask;
}

}  // namespace pretend
