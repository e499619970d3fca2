#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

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
    running_ = true;
    try {
      thread_ = std::thread([this, function = std::move(function)]() mutable { run(function); });
    } catch (const std::system_error& error) {
      running_ = false;
      throw Error(Code::kLimit, std::string("Cannot start a thread: ") + error.what());
    }
  }

  bool running() const { return running_; }

  // Calls `listener` once the function has ended: on its thread, or at once.
  void whenEnded(std::function<void()> listener) {
    const std::lock_guard lock(mutex_);
    if (!running_) return listener();
    listeners_.push_back(std::move(listener));
  }

  void join() {
    if (thread_.joinable()) thread_.join();
  }

  // Waits for the function, and throws what it threw.
  void finish() {
    join();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  template <class Function>
  void run(Function& function) {
    try {
      function();
    } catch (...) {
      failure_ = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    running_ = false;
    for (const auto& listener : listeners_) listener();
    listeners_.clear();
  }

  std::thread thread_;
  std::exception_ptr failure_;
  std::atomic<bool> running_{false};
  std::mutex mutex_;
  std::vector<std::function<void()>> listeners_;
};

}  // namespace lookaside
