// Runs every test on every kernel that the processor has. The arguments name
// kernels that it must have.
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <vector>

#include "test.h"

namespace sccatest::test {
namespace {

std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}

struct Tally {
  int passed = 0;
  int failed = 0;
};

void run_tests(const kernels::Kernel& kernel, const std::string& label,
               Tally& tally) {
  std::printf("Kernel %s\n", label.c_str());
  for (const Test& test : all_tests()) {
    std::fflush(stdout);  // in case the test crashes
    try {
      test.body(kernel);
      ++tally.passed;
    } catch (const std::exception& failure) {
      std::printf("  FAILED: %s: %s\n", test.claim, failure.what());
      ++tally.failed;
    }
  }
}

Tally run_kernels() {
  Tally tally;
  for (const std::string name : {"avx512", "avx2", "neon", "portable"}) {
    const kernels::Kernel* const kernel = kernels::find_kernel(name.c_str());
    if (kernel == nullptr) continue;
    // Small tables would not reach both screens by themselves.
    kernels::Kernel single = *kernel;
    single.screen8 = nullptr;
    run_tests(single, name + ", 16 bits", tally);
    if (kernel->screen8 == nullptr) continue;
    single.screen16 = kernel->screen8;
    run_tests(single, name + ", 8 bits", tally);
  }
  return tally;
}

}  // namespace

Test::Test(const char* const claim, const Body body)
    : claim(claim), body(body) {
  all_tests().push_back(*this);
}

void expect(const bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error(what);
}

void expect_near(const double found, const double expected,
                 const std::string& what) {
  constexpr double kTolerance = 1e-9;
  if (std::abs(found - expected) <= kTolerance) return;
  char values[80];
  std::snprintf(values, sizeof values, " is %.12g, not %.12g", found, expected);
  throw std::runtime_error(what + values);
}

}  // namespace sccatest::test

int main(const int count, char** const arguments) {
  auto [passed, failed] = sccatest::test::run_kernels();
  for (int k = 1; k < count; ++k) {
    if (sccatest::kernels::find_kernel(arguments[k]) != nullptr) continue;
    std::printf("FAILED: there is no kernel %s\n", arguments[k]);
    ++failed;
  }
  std::printf("%d passed, %d failed\n", passed, failed);
  return passed > 0 && failed == 0 ? 0 : 1;
}
