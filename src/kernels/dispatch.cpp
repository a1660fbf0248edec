#include <cstring>

#include "kernels/darwin.h"
#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_AVX512_KERNEL
#include <sys/utsname.h>
#endif
#if defined(SCCATEST_HAS_NEON_KERNEL) && !defined(__ARM_FEATURE_DOTPROD)
#include <sys/auxv.h>
#endif

namespace sccatest::kernels {
namespace {

#ifdef SCCATEST_HAS_AVX512_KERNEL
bool can_run_avx512() {
  utsname system{};
  return __builtin_cpu_supports("avx512f") &&
         __builtin_cpu_supports("avx512bw") &&
         __builtin_cpu_supports("avx512dq") && uname(&system) == 0 &&
         !corrupts_masks(system.sysname, system.release);
}
#endif

}  // namespace

const Kernel* find_kernel(const char* const name) {
#ifdef SCCATEST_HAS_AVX512_KERNEL
  if (std::strcmp(name, kAvx512.name) == 0 && can_run_avx512()) {
    return __builtin_cpu_supports("avx512vnni") ? &kAvx512Vnni : &kAvx512;
  }
#endif
#ifdef SCCATEST_HAS_AVX2_KERNEL
  if (std::strcmp(name, kAvx2.name) == 0 && __builtin_cpu_supports("avx2") &&
      __builtin_cpu_supports("fma")) {
    return &kAvx2;
  }
#endif
#ifdef SCCATEST_HAS_NEON_KERNEL
  if (std::strcmp(name, kNeon.name) == 0) {
#ifdef __ARM_FEATURE_DOTPROD
    return &kNeon;
#else
    return (getauxval(AT_HWCAP) & HWCAP_ASIMDDP) != 0 ? &kNeon : nullptr;
#endif
  }
#endif
  return std::strcmp(name, kPortable.name) == 0 ? &kPortable : nullptr;
}

}  // namespace sccatest::kernels
