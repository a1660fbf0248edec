// The most 8-bit multiply-adds that two cores with AVX-512 VNNI can do.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <thread>

// Twelve independent sums hide the instruction's latency.
__attribute__((target("avx512f,avx512vnni"))) static void spin(
    const long rounds) {
  for (long round = 0; round < rounds; ++round) {
    asm volatile(
        ".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
        "vpdpbusd %%zmm14, %%zmm15, %%zmm\\r\n"
        ".endr" ::
            : "memory");
  }
}

// Returns the number of multiply-adds done.
// [[Rcpp::export]]
double spin_two_cores(const double rounds) {
  std::thread helper(spin, static_cast<long>(rounds));
  spin(static_cast<long>(rounds));
  helper.join();
  return 2 * rounds * 12 * 64;
}
