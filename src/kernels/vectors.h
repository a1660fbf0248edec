// Helpers for the kernel bodies. A kernel's source file defines SCCATEST_TARGET
// and then includes the bodies, which are so compiled for its instructions.
// They have internal linkage, or the linker might keep the AVX copy for all.
#pragma once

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

}  // namespace sccatest::kernels
