// The most 8-bit multiply-adds that two cores can do, with no loads.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <thread>

// Twelve independent sums hide the instructions' latency.
__attribute__((noinline)) static void spin(const long rounds, const bool vnni) {
  for (long round = 0; round < rounds; ++round) {
    if (vnni) {
      asm volatile(
          ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
          "vpdpbusd %zmm14, %zmm15, %zmm\\r\n"
          ".endr");
    } else {
      asm volatile(
          ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
          "vpmaddubsw %ymm14, %ymm15, %ymm13\n"
          "vpaddw %ymm13, %ymm\\r, %ymm\\r\n"
          ".endr");
    }
  }
}

// Returns the number of multiply-adds done, with AVX-512 VNNI or else AVX2.
// [[Rcpp::export]]
double spin_two_cores(const double rounds, const bool vnni) {
  std::thread helper(spin, static_cast<long>(rounds), vnni);
  spin(static_cast<long>(rounds), vnni);
  helper.join();
  return 2 * rounds * 12 * (vnni ? 64 : 32);
}
