// How a test is declared and how it fails. Each test runs on every kernel.
#pragma once

#include <string>

#include "kernels/kernel.h"

namespace sccatest::test {

// A constant of this type, in any file, adds its test to the program.
struct Test {
  using Body = void (*)(const kernels::Kernel& kernel);

  Test(const char* claim, Body body);

  const char* claim;
  Body body;
};

// These end the test with a failure, unless what they expect holds.
void expect(bool holds, const std::string& what);
void expect_near(double found, double expected, const std::string& what);

}  // namespace sccatest::test
