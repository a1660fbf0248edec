// The 8-bit screen: one instruction multiplies and adds 64 pairs of bytes.
#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_AVX512_KERNEL
#define SCCATEST_TARGET \
  __attribute__((target("avx512f,avx512bw,avx512dq,avx512vnni,fma")))
#include "kernels/avx512.h"

namespace sccatest::kernels {
namespace {

struct Vnni : Avx512Base {
  static constexpr Format kFormat = Format::kBytes;
  static constexpr int kLargest = INT8_MAX, kLaneBias = 128;

  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    return Ints(
        _mm512_dpbusd_epi32(__m512i(sum), __m512i(lanes), __m512i(scalar)));
  }
};

}  // namespace

const Screen kVnniScreen = make_screen<Vnni>();

}  // namespace sccatest::kernels
#endif
