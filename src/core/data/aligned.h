// The vector and the matrix that hold the core's large buffers.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "core/data/types.h"

namespace sccatest {

inline constexpr std::size_t kHugePage = 2 << 20;

// Touching fresh small pages can take longer than filling them.
inline void prefer_huge_pages(void* data, std::size_t bytes) {
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
#ifdef MADV_HUGEPAGE
  madvise(data, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

// Its values are not yet set.
inline Matrix large_matrix(const Index rows, const Index columns) {
  Matrix matrix(rows, columns);
  prefer_huge_pages(matrix.data(), matrix.size() * sizeof(double));
  return matrix;
}

// Small buffers start on a cache line, so that no vector load straddles two.
// Large ones fill whole huge pages.
template <typename T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::size_t kCacheLine = 64;

  AlignedAllocator() = default;
  template <typename U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  static std::size_t alignment(const std::size_t count) {
    return count * sizeof(T) > kHugePage / 4 * 3 ? kHugePage : kCacheLine;
  }
  T* allocate(const std::size_t count) {
    const std::size_t unit = alignment(count);
    const std::size_t bytes = (count * sizeof(T) + unit - 1) / unit * unit;
    void* const data = ::operator new (bytes, std::align_val_t{unit});
    prefer_huge_pages(data, bytes);
    return static_cast<T*>(data);
  }
  void deallocate(T* const data, const std::size_t count) {
    ::operator delete (data, std::align_val_t{alignment(count)});
  }
  // Leaves new elements unset: their owners fill them, on their own threads.
  template <typename U>
  void construct(U* const place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
  bool operator!=(const AlignedAllocator& /*other*/) const { return false; }
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace sccatest
