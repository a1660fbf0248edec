// Helpers for the kernel bodies. A kernel's source file defines SCCATEST_TARGET
// and then includes the bodies, which are so compiled for its instructions.
// They have internal linkage, or the linker might keep the AVX copy for all.
#pragma once

#include <cstddef>

#define SCCATEST_INLINE SCCATEST_TARGET inline __attribute__((always_inline))

// Tiles stay in registers only if the loops over them are unrolled.
#define SCCATEST_UNROLL _Pragma("GCC unroll 16")

namespace sccatest::kernels {

template <typename Vector>
static SCCATEST_INLINE Vector load(const void* const source) {
  Vector vector;
  __builtin_memcpy(&vector, source, sizeof vector);
  return vector;
}

template <typename Vector>
static SCCATEST_INLINE void store(void* const target, const Vector vector) {
  __builtin_memcpy(target, &vector, sizeof vector);
}

template <typename Vector>
static SCCATEST_INLINE Vector larger(const Vector a, const Vector b) {
  return a > b ? a : b;
}

// Keeps GCC from loading a vector anew for each use, or moving it about.
template <typename Vector>
static SCCATEST_INLINE Vector in_register(Vector vector) {
#if defined(__x86_64__) && !defined(SCCATEST_NO_INTRINSICS)
  asm volatile("" : "+v"(vector));
#elif defined(__aarch64__)
  asm volatile("" : "+w"(vector));
#endif
  return vector;
}

// The last stage of a transform of kSize vectors, whose halves are done.
template <std::ptrdiff_t kSize, typename Vector>
static SCCATEST_INLINE void join_halves(Vector* const values) {
  SCCATEST_UNROLL
  for (std::ptrdiff_t k = 0; k < kSize / 2; ++k) {
    const Vector first = values[k];
    values[k] = first + values[k + kSize / 2];
    values[k + kSize / 2] = first - values[k + kSize / 2];
  }
}

// The Walsh-Hadamard transform of kSize vectors.
template <std::ptrdiff_t kSize, typename Vector>
static SCCATEST_INLINE void transform_vectors(Vector* const values) {
  if constexpr (kSize > 1) {
    transform_vectors<kSize / 2>(values);
    transform_vectors<kSize / 2>(values + kSize / 2);
    join_halves<kSize>(values);
  }
}

}  // namespace sccatest::kernels
