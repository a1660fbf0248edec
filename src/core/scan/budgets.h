// The sizes of the buffers that make up most of the core's memory. The bindings
// report them, and R's estimates of memory rest on them.
#pragma once

#include "core/data/types.h"

namespace sccatest::budget {

// The scalar strips of a task of the pair scan, which stay in the cache.
inline constexpr Index kScanTaskBytes = 2'000'000;
// Views are scanned in batches whose packed lanes fit in this.
inline constexpr Index kScanBytes = 192'000'000;
inline constexpr Index kScanViews = 1024;

// The products of all pairs under a bundle, which the exact scan may keep.
inline constexpr Index kKeptBytes = 160'000'000;

// Greedy searches that step together share each pass over the data. Beyond
// this many, their fresh memory costs more than the sharing saves.
inline constexpr Index kGreedySearches = 48;
inline constexpr Index kGreedyBytes = 160'000'000;
// However large the searches are, there is room for so many forks of one.
inline constexpr Index kGreedyForks = 16;

// The same for selections that swap in step, and for screened steps.
inline constexpr Index kSwapProbes = 192;
inline constexpr Index kSwapBytes = 160'000'000;
inline constexpr Index kScreenedSearches = 32;
inline constexpr Index kScreenedBytes = 80'000'000;

// The products of a wider table with itself would take more than 64 MB.
inline constexpr Index kWidestKept = 4000;

// Windows are scored a tile at a time, so no p x q matrix is held.
inline constexpr PerSide<Index> kWindowTile = {512, 120};

}  // namespace sccatest::budget
