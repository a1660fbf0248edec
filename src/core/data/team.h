// The one parallel loop, with progress and cancellation.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <thread>

namespace sccatest {

// Threads start and end within each loop, so a forked process inherits none.
class Team {
 public:
  // Receives the share of the job that is done, on the calling thread alone.
  // It cancels the job by throwing.
  using Report = std::function<void(double)>;
  using Body = std::function<void(std::ptrdiff_t task, int worker)>;

  Team(int threads, Report report);

  int size() const { return threads_; }

  // Runs every task, or rethrows a failure once all threads have stopped.
  void for_each(std::ptrdiff_t task_count, const Body& body);

  // Calls body(first, size) for runs of at most `most` of `count` items.
  template <typename RunBody>
  void for_runs(const std::ptrdiff_t count, const std::ptrdiff_t most,
                const RunBody& body) {
    for_each((count + most - 1) / most, [&](const std::ptrdiff_t task, int) {
      body(task * most, std::min(most, count - task * most));
    });
  }

  // Long tasks call this often, with the share of the job done since.
  void pulse(double share = 0);

 private:
  using Clock = std::chrono::steady_clock;

  const int threads_;
  const Report report_;
  const std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point last_report_ = Clock::now();
  std::atomic<std::int64_t> progress_{0};
  std::atomic<bool> stopping_{false};
};

}  // namespace sccatest
