// Up to macOS 12.1, which is Darwin 21.2, a signal can corrupt the mask
// registers of AVX-512 (golang/go#49233).
#pragma once

#include <cstdlib>
#include <cstring>
#include <utility>

namespace sccatest::kernels {

// Takes the system's name and release as uname() gives them.
inline bool corrupts_masks(const char* const system,
                           const char* const release) {
  constexpr std::pair<long, long> kFirstSoundDarwin{21, 3};
  if (std::strcmp(system, "Darwin") != 0) return false;
  char* rest = nullptr;
  const long major = std::strtol(release, &rest, 10);
  const long minor = *rest == '.' ? std::strtol(rest + 1, nullptr, 10) : 0;
  return std::pair{major, minor} < kFirstSoundDarwin;
}

}  // namespace sccatest::kernels
