#!/usr/bin/env bash
# Builds and runs the C++ tests in tests/cpp, for the named platforms or for all:
#
#   bash tools/test-cpp.sh [native] [arm64] [windows]
#
# docs/platforms.md lists what each needs. Eigen comes from the folder EIGEN, or
# else from the R package RcppEigen.
set -euo pipefail
cd "$(dirname "$0")/.."
export MAKEFLAGS=${MAKEFLAGS:--j2}
EIGEN=${EIGEN:-$(Rscript -e 'cat(system.file("include", package = "RcppEigen", mustWork = TRUE))')}
out=.build/cpp

build() { make -s -f tests/cpp/Makefile EIGEN="$EIGEN" OUT="$out/$platform" "$@"; }

native() {
  build
  "$out/native/run-tests"

  echo "-- Kernels under the sanitizers, the portable one without SSE2"
  local sanitize="-fsanitize=address,undefined -fno-sanitize-recover=all"
  build KERNEL_OUT="$out/sanitized" LDFLAGS="$sanitize" \
    KERNEL_CXX="${CXX:-g++} $sanitize -DSCCATEST_NO_INTRINSICS"
  "$out/sanitized/run-tests"

  if grep -qw avx2 /proc/cpuinfo && ! grep -qw avx512_vnni /proc/cpuinfo; then
    echo "-- The AVX-512 kernels' source, with loops for the instructions that are missing"
    build KERNEL_OUT="$out/pretended" \
      KERNEL_CXX="${CXX:-g++} -Wno-psabi -include tests/cpp/pretend_avx512.h"
    "$out/pretended/run-tests" avx512
  fi
}

arm64() {
  # These flags fuse multiplications with additions, as -O2 does, but compile faster.
  local gcc=(CXX=aarch64-linux-gnu-g++ CORE_FLAGS="-O1 -fexpensive-optimizations" LDFLAGS=-static)
  build "${gcc[@]}"
  echo "-- GCC, on a processor with dot products"
  qemu-aarch64 -cpu neoverse-n1 "$out/arm64/run-tests" neon
  echo "-- GCC, on a processor without them"
  qemu-aarch64 -cpu cortex-a53 "$out/arm64/run-tests"

  echo "-- Kernels from clang, for Apple's processors"
  build "${gcc[@]}" KERNEL_OUT="$out/apple" \
    KERNEL_CXX="clang++ --target=aarch64-linux-gnu -mcpu=apple-m1"
  qemu-aarch64 -cpu max "$out/apple/run-tests" neon
}

# Counts the moves that need an address aligned to 256 bits, in the AVX2 kernel
# as compiled for Windows. Debian's MinGW is patched to write none, unlike that
# of Rtools, so this machine's own GCC stands in.
aligned_moves() {
  g++ -std=c++17 -O2 -D_WIN32 "$@" -Isrc -c src/kernels/avx2.cpp -o "$out/avx2.o" || return
  objdump -d "$out/avx2.o" | awk '/vmov(ap|dqa|nt).*%ymm/ { ++count } END { print count + 0 }'
}

windows() {
  # Without inlining, MinGW takes minutes to link Eigen's many small functions.
  build CXX=x86_64-w64-mingw32-g++-posix CORE_FLAGS=-O1 LDFLAGS=-static SUFFIX=.exe

  mkdir -p "$out/unguarded/kernels"
  : >"$out/unguarded/kernels/unaligned_moves.h"
  local guarded unguarded
  guarded=$(aligned_moves)
  unguarded=$(aligned_moves -I"$out/unguarded")
  echo "-- Aligned 256-bit moves: $guarded, and $unguarded without the guard"
  ((guarded == 0 && unguarded > 0))

  local required=() status=0
  if grep -qw avx2 /proc/cpuinfo; then required=(avx2); fi
  # Wine's folder links to /, and in the checkout R's tools would follow that.
  WINEPREFIX=$(mktemp -d)
  export WINEPREFIX WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe="
  wine "$out/windows/run-tests.exe" "${required[@]}" | tr -d '\r' || status=$?
  wineserver --wait
  rm -rf "$WINEPREFIX"
  return "$status"
}

(($# > 0)) || set -- native arm64 windows
for platform in "$@"; do
  case $platform in
    native | arm64 | windows) echo "== $platform" && "$platform" ;;
    *) echo "The platforms are native, arm64 and windows, not $platform." >&2 && exit 2 ;;
  esac
done
