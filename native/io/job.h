#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <system_error>
#include <thread>

#include "io/error.h"

namespace lookaside {

// What long work and the thread that watches it share: how far it has come, and whether it should stop.
class Progress {
 public:
  struct Cancelled : std::exception {};

  // Where cancelled work stops, so every long loop calls this or `advance`.
  void check() const {
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  }
  void advance(uint64_t amount) {
    check();
    done_.fetch_add(amount, std::memory_order_relaxed);
  }
  uint64_t done() const { return done_.load(std::memory_order_relaxed); }
  void cancel() { cancelled_ = true; }

 private:
  std::atomic<uint64_t> done_{0};
  std::atomic<bool> cancelled_{false};
};

// Runs one function at a time on a thread of its own. Declare it after all that the function uses: its destructor
// waits for the thread.
class Job {
 public:
  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { join(); }

  template <class Function>
  void start(Function function) {
    finish();
    std::packaged_task<void()> task(std::move(function));
    std::shared_future<void> outcome = task.get_future().share();
    try {
      thread_ = std::thread(std::move(task));
    } catch (const std::system_error& error) {
      throw Error(Code::kLimit, std::string("Cannot start a thread: ") + error.what());
    }
    outcome_ = std::move(outcome);
  }

  bool running() const {
    return outcome_.valid() && outcome_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
  }

  void join() {
    if (thread_.joinable()) thread_.join();
  }

  // Waits for the function, and throws what it threw.
  void finish() {
    join();
    if (outcome_.valid()) outcome_.get();
  }

  // Lets another thread wait, even after this object is gone.
  std::shared_future<void> outcome() const { return outcome_; }

 private:
  std::thread thread_;
  std::shared_future<void> outcome_;
};

}  // namespace lookaside
