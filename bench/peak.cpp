// The most instructions of each kind that two cores can do, with no loads.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <thread>

// Twelve independent results hide the instructions' latency.
#define SPIN(instruction, v)                                           \
  for (long round = 0; round < rounds; ++round)                        \
  asm volatile(".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n" instruction " %" v \
               "15, %" v "\\r, %" v "\\r\n.endr")

__attribute__((noinline)) static void spin(const long rounds, const bool wide,
                                           const bool doubles) {
  asm volatile("vzeroall");
  if (wide && doubles) SPIN("vfmadd231pd", "zmm");
  if (wide && !doubles) SPIN("vpaddw", "zmm");
  if (!wide && doubles) SPIN("vfmadd231pd", "ymm");
  if (!wide && !doubles) SPIN("vpaddw", "ymm");
}

// Returns the number of multiply-adds of `doubles`, or else of additions of 16
// bits. It uses AVX-512 if `wide`, or else AVX2.
// [[Rcpp::export]]
double spin_two_cores(const double rounds, const bool wide,
                      const bool doubles) {
  std::thread helper(spin, static_cast<long>(rounds), wide, doubles);
  spin(static_cast<long>(rounds), wide, doubles);
  helper.join();
  return 2 * rounds * 12 * (wide ? 64 : 32) / (doubles ? 8 : 2);
}
