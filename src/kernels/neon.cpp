// arm64 with dot products: one instruction multiplies and adds 16 pairs of
// signed bytes.
#include "kernels/kernel.h"

#ifdef SCCATEST_HAS_NEON_KERNEL
#include <arm_neon.h>

#if defined(__ARM_FEATURE_DOTPROD)
#define SCCATEST_TARGET
#elif defined(__clang__)
#define SCCATEST_TARGET __attribute__((target("dotprod")))
#else
#define SCCATEST_TARGET __attribute__((target("arch=armv8.2-a+dotprod")))
#endif
#include "kernels/exact.h"
#include "kernels/products.h"
#include "kernels/screen.h"
#include "kernels/steps.h"
#include "kernels/walsh.h"

namespace sccatest::kernels {
namespace {

struct NeonBase {
  using Ints = std::int32_t __attribute__((vector_size(16)));
  using Floats = float __attribute__((vector_size(16)));
  static constexpr int kScalars = 4, kVectors = 4;

  static SCCATEST_INLINE Floats max_abs(const Floats peak, const Floats value) {
    return vmaxq_f32(peak, vabsq_f32(value));
  }
  static SCCATEST_INLINE bool any_reaches(const Floats values,
                                          const float floor) {
    return vmaxvq_f32(values) >= floor;
  }
};

struct Neon : NeonBase, SixteenBits {
  using Shorts = std::int16_t __attribute__((vector_size(16)));
  using Doubles = double __attribute__((vector_size(16)));
  static constexpr int kColumns = 4, kProbeVectors = 4;

  // A tile's scalars share the splitting of the lanes into their two rows.
  static SCCATEST_INLINE Ints dot_add(const Ints sum, const Ints lanes,
                                      const Ints scalar) {
    const auto rows = int16x8_t(scalar);
    return vmlal_laneq_s16(vmlal_laneq_s16(sum, vmovn_s32(lanes), rows, 0),
                           vshrn_n_s32(lanes, 16), rows, 1);
  }
};

struct NeonBytes : NeonBase {
  static constexpr Format kFormat = Format::kBytes;
  static constexpr int kLargest = INT8_MAX, kLaneBias = 0;

  // Before version 16, clang hides this intrinsic from a target attribute.
  static SCCATEST_INLINE Ints dot_add(Ints sum, const Ints lanes,
                                      const Ints scalar) {
    asm("sdot %0.4s, %1.16b, %2.16b" : "+w"(sum) : "w"(lanes), "w"(scalar));
    return sum;
  }
};

constexpr Screen kScreen16 = make_screen<Neon>();
constexpr Screen kScreen8 = make_screen<NeonBytes>();

}  // namespace

const Kernel kNeon = {"neon",
                      &kScreen16,
                      &kScreen8,
                      make_products<Neon>(),
                      make_walsh<Neon>(),
                      make_exact<Neon>(),
                      make_steps<Neon>()};

}  // namespace sccatest::kernels
#endif
