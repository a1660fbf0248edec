// The most 16-bit additions that two cores can do, with no loads.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <thread>

// Twelve independent sums hide the instructions' latency.
__attribute__((noinline)) static void spin(const long rounds, const bool wide) {
  for (long round = 0; round < rounds; ++round) {
    if (wide) {
      asm volatile(
          ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
          "vpaddw %zmm15, %zmm\\r, %zmm\\r\n"
          ".endr");
    } else {
      asm volatile(
          ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
          "vpaddw %ymm15, %ymm\\r, %ymm\\r\n"
          ".endr");
    }
  }
}

// Returns the number of additions done, with AVX-512 if `wide` or else AVX2.
// [[Rcpp::export]]
double spin_two_cores(const double rounds, const bool wide) {
  std::thread helper(spin, static_cast<long>(rounds), wide);
  spin(static_cast<long>(rounds), wide);
  helper.join();
  return 2 * rounds * 12 * (wide ? 32 : 16);
}
