#include <cstring>

#include "kernels/kernel.h"

namespace sccatest::kernels {

const Kernel* find_kernel(const char* const name) {
#ifdef SCCATEST_HAS_AVX_KERNELS
  if (std::strcmp(name, kAvx512.name) == 0 &&
      __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq")) {
    return __builtin_cpu_supports("avx512vnni") ? &kAvx512Vnni : &kAvx512;
  }
  if (std::strcmp(name, kAvx2.name) == 0 && __builtin_cpu_supports("avx2") &&
      __builtin_cpu_supports("fma")) {
    return &kAvx2;
  }
#endif
  return std::strcmp(name, kPortable.name) == 0 ? &kPortable : nullptr;
}

}  // namespace sccatest::kernels
