#include "stratopt/solvers/evaluation/thread_pool.h"

#include <algorithm>
#include <chrono>

namespace stratopt {

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    ++generation_;
  }
  added_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

ThreadPool::Job& ThreadPool::Start(size_t count, size_t grain, size_t seats,
                                   Body body) {
  while (workers_.size() < seats) workers_.emplace_back([this] { Work(); });
  std::unique_lock lock(mutex_);
  Job& job = jobs_.emplace_back(count, grain, seats, std::move(body));
  ++generation_;
  lock.unlock();
  added_.notify_all();
  return job;
}

void ThreadPool::FinishOldest() {
  const Job& job = jobs_.front();
  const auto lock = Await(finished_, [&] { return job.done(); });
  jobs_.pop_front();
}

void ThreadPool::AwaitAll() {
  for (const Job& job : jobs_) Await(finished_, [&] { return job.done(); });
}

void ThreadPool::ForEach(size_t count, size_t grain, Body body) {
  if (count == 0) return;
  AwaitAll();
  Job& job =
      Start(count, grain, std::min(threads_, count) - 1, std::move(body));
  Drain(job);
  const auto lock = Await(finished_, [&] { return job.done(); });
  jobs_.pop_back();
}

void ThreadPool::Drain(Job& job) {
  for (size_t begin = 0;
       !closing_ && (begin = job.next.fetch_add(job.grain)) < job.count;) {
    job.body(begin, std::min(job.count, begin + job.grain));
  }
}

void ThreadPool::Work() {
  for (uint64_t seen = 0; !closing_;) {
    std::unique_lock lock = Await(added_, [&] { return generation_ != seen; });
    const auto open = std::ranges::find_if(jobs_, [](const Job& job) {
      return job.next < job.count && job.busy < job.seats;
    });
    if (open == jobs_.end()) {
      seen = generation_;
      continue;
    }
    Job& job = *open;
    ++job.busy;
    lock.unlock();
    Drain(job);
    lock.lock();
    if (--job.busy == 0) finished_.notify_all();
  }
}

std::unique_lock<std::mutex> ThreadPool::Await(
    std::condition_variable& signal, absl::FunctionRef<bool()> ready) {
  using Clock = std::chrono::steady_clock;
  const auto patience = Clock::now() + std::chrono::microseconds(200);
  while (!ready() && Clock::now() < patience) std::this_thread::yield();
  std::unique_lock lock(mutex_);
  signal.wait(lock, ready);
  return lock;
}

}  // namespace stratopt
