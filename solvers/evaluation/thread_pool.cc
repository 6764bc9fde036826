#include "stratopt/solvers/evaluation/thread_pool.h"

#include <algorithm>
#include <chrono>

namespace stratopt {

ThreadPool::~ThreadPool() {
  closing_ = true;
  ++generation_;
  Notify(started_);
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::ForEach(size_t count, size_t grain,
                         absl::FunctionRef<void(size_t, size_t)> body) {
  while (workers_.size() + 1 < std::min(threads_, count)) {
    workers_.emplace_back([this] { Work(); });
  }
  Loop loop = {count, grain, body};
  loop_ = &loop;
  ++generation_;
  Notify(started_);
  loop.Drain();
  // A worker counts itself busy before it looks for the loop, so a late one
  // either is waited for or finds nothing.
  loop_ = nullptr;
  Await(finished_, [this] { return busy_ == 0; });
}

void ThreadPool::Loop::Drain() {
  for (size_t begin = 0; (begin = next.fetch_add(grain)) < count;) {
    body(begin, std::min(count, begin + grain));
  }
}

void ThreadPool::Work() {
  for (uint64_t seen = 0;;) {
    Await(started_, [&] { return generation_ != seen; });
    seen = generation_;
    if (closing_) return;
    ++busy_;
    if (Loop* const loop = loop_) loop->Drain();
    if (--busy_ == 0) Notify(finished_);
  }
}

void ThreadPool::Await(std::condition_variable& signal,
                       absl::FunctionRef<bool()> ready) {
  using Clock = std::chrono::steady_clock;
  const auto patience = Clock::now() + std::chrono::microseconds(200);
  while (Clock::now() < patience) {
    if (ready()) return;
    std::this_thread::yield();
  }
  std::unique_lock lock(mutex_);
  signal.wait(lock, ready);
}

void ThreadPool::Notify(std::condition_variable& signal) {
  // Taking the lock orders the change before a waiter's last look at it.
  {
    const std::lock_guard lock(mutex_);
  }
  signal.notify_all();
}

}  // namespace stratopt
