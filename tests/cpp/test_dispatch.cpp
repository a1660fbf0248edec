#include <string>

#include "kernels/darwin.h"
#include "test.h"

namespace sccatest::test {
namespace {

const Test kMasks(
    "AVX-512 is refused on macOS before 12.2, and nowhere else",
    [](const kernels::Kernel& /*kernel*/) {
      using kernels::corrupts_masks;
      for (const char* const old : {"19.6.0", "20.6.0", "21.2.0", "21", ""}) {
        expect(corrupts_masks("Darwin", old), std::string("trusts ") + old);
      }
      for (const char* const sound : {"21.3.0", "21.10.0", "22.1.0", "25"}) {
        expect(!corrupts_masks("Darwin", sound),
               std::string("refuses ") + sound);
      }
      expect(!corrupts_masks("Linux", "6.1.0-18-amd64"), "refuses Linux");
    });

}  // namespace
}  // namespace sccatest::test
