#include "stratopt/solvers/evaluation/backlog.h"

#include <algorithm>
#include <utility>

namespace stratopt {

Backlog::~Backlog() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  added_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Backlog::Add(size_t count, std::function<void(size_t)> work) {
  while (workers_.size() < threads_) {
    workers_.emplace_back(&Backlog::Work, this);
  }
  const std::lock_guard lock(mutex_);
  jobs_.push_back({count, std::move(work)});
  added_.notify_all();
}

void Backlog::FinishOldest() {
  std::unique_lock lock(mutex_);
  finished_.wait(lock, [&] { return jobs_[0].finished == jobs_[0].count; });
  jobs_.pop_front();
}

void Backlog::AwaitAll() {
  std::unique_lock lock(mutex_);
  finished_.wait(lock, [&] {
    return std::ranges::all_of(
        jobs_, [](const Job& job) { return job.finished == job.count; });
  });
}

void Backlog::Work() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    const auto open = std::ranges::find_if(
        jobs_, [](const Job& job) { return job.started < job.count; });
    if (open == jobs_.end()) {
      added_.wait(lock);
      continue;
    }
    Job& job = *open;
    const size_t item = job.started++;
    lock.unlock();
    job.work(item);
    lock.lock();
    if (++job.finished == job.count) finished_.notify_one();
  }
}

}  // namespace stratopt
