#include "core/data/team.h"

#include <algorithm>
#include <exception>
#include <future>
#include <mutex>
#include <utility>
#include <vector>

namespace sccatest {
namespace {

constexpr std::chrono::milliseconds kReportInterval{50};
constexpr double kProgressUnits = 0x1p50;

// Unwinds a task after another has failed.
struct Stopped : std::exception {};

}  // namespace

Team::Team(const int threads, Report report)
    : threads_(threads), report_(std::move(report)) {}

void Team::pulse(const double share) {
  if (stopping_) throw Stopped();
  if (share != 0) {
    progress_ += static_cast<std::int64_t>(share * kProgressUnits);
  }
  if (std::this_thread::get_id() != caller_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_report_ < kReportInterval) return;
  last_report_ = now;
  report_(std::min(1.0, static_cast<double>(progress_) / kProgressUnits));
}

void Team::for_each(const std::ptrdiff_t task_count, const Body& body) {
  std::atomic<std::ptrdiff_t> next_task{0};
  std::exception_ptr failure;
  std::mutex failure_lock;
  const auto guarded = [&](const auto& work) {
    try {
      work();
    } catch (const Stopped&) {
      return;
    } catch (...) {
      const std::lock_guard<std::mutex> lock(failure_lock);
      // The caller's failure may be an interrupt, which must not be lost.
      if (!failure || std::this_thread::get_id() == caller_) {
        failure = std::current_exception();
      }
      stopping_ = true;
    }
  };
  const auto take_tasks = [&](const int worker) {
    for (auto task = next_task++; task < task_count; task = next_task++) {
      pulse();
      body(task, worker);
    }
  };

  std::vector<std::future<void>> helpers;
  guarded([&] {
    for (int worker = 1; worker < threads_ && worker < task_count; ++worker) {
      helpers.push_back(std::async(std::launch::async, [&, worker] {
        guarded([&] { take_tasks(worker); });
      }));
    }
    take_tasks(0);
    for (const std::future<void>& helper : helpers) {
      while (helper.wait_for(kReportInterval) != std::future_status::ready) {
        pulse();
      }
    }
  });
  for (const std::future<void>& helper : helpers) helper.wait();
  stopping_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sccatest
