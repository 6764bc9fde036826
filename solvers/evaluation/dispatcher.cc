#include "stratopt/solvers/evaluation/dispatcher.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "stratopt/solvers/journal/journal.h"

namespace stratopt {
namespace {

// A batch shorter than this is not worth handing over.
constexpr double kLeastSharedSeconds = 40e-6;
// How much of a batch a thread takes at a time.
constexpr double kGrainSeconds = 5e-6;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

}  // namespace

Dispatcher::Dispatcher(const Problem& problem, const internal::Goal& goal,
                       uint64_t key, int64_t threads,
                       const std::atomic<bool>* cancel, Journal* journal,
                       bool retry_failed)
    : problem_(problem),
      goal_(goal),
      key_(key),
      cancel_(cancel),
      journal_(journal),
      retry_failed_(retry_failed),
      pool_(threads) {}

bool Dispatcher::Run(std::vector<QueuedCall>& queue) {
  CatchUp();
  abandoned_ = false;
  Admit(queue);
  Make(queue);
  queue.clear();
  if (exception_) std::rethrow_exception(exception_);
  return calls_ == numbered_ && !abandoned_;
}

void Dispatcher::Begin(std::vector<QueuedCall> queue) {
  Admit(queue);
  const std::span<const QueuedCall> batch =
      ahead_.emplace_back(std::move(queue));
  if (!in_background()) return;
  pool_.Add(batch.size(), [this, batch](size_t begin, size_t end) {
    RunInOrder(batch.subspan(begin, end - begin));
  });
}

bool Dispatcher::FinishOldest() {
  if (in_background()) {
    pool_.FinishOldest();
  } else if (!ahead_.front().empty()) {
    CatchUp();
  }
  ahead_.pop_front();
  if (!halted()) return true;
  CatchUp();
  if (exception_) std::rethrow_exception(exception_);
  return false;
}

void Dispatcher::SkipTo(int64_t calls) {
  const int64_t skipped = std::max<int64_t>(0, calls - this->calls());
  calls_ += skipped;
  numbered_ += skipped;
}

bool Dispatcher::drew() const {
  return drew_ || (journal_ != nullptr && journal_->draws());
}

std::string Dispatcher::first_failure() const {
  const std::lock_guard lock(mutex_);
  return first_failure_;
}

void Dispatcher::Admit(std::vector<QueuedCall>& queue) {
  numbered_ = calls();
  for (QueuedCall& queued : queue) {
    queued.call = numbered_++;
    queued.purpose = purpose_;
  }
  if (journal_ == nullptr || halted()) return;
  std::erase_if(queue,
                [this](const QueuedCall& queued) { return Replay(queued); });
  if (keeps_to_journal_ &&
      std::ranges::any_of(queue, [this](const QueuedCall& queued) {
        return journal_->contents().Conflicts(queued.call, retry_failed_);
      })) {
    left_journal_ = true;
    Halt();
  }
}

void Dispatcher::Make(std::span<const QueuedCall> queue) {
  if (queue.empty()) return;
  if (problem_.batch_objective) {
    RunBatch(queue);
  } else if (pool_.threads() > 1) {
    RunThreaded(queue);
  } else {
    RunInOrder(queue);
  }
}

// Without threads to make them, the calls that have begun go as one batch.
void Dispatcher::CatchUp() {
  if (ahead_.empty()) return;
  if (in_background()) return pool_.AwaitAll();
  std::vector<QueuedCall> queue;
  for (std::vector<QueuedCall>& batch : ahead_) {
    queue.insert(queue.end(), batch.begin(), batch.end());
    batch.clear();
  }
  Make(queue);
}

std::string Dispatcher::Request(const QueuedCall& queued) const {
  return journal::FormatRequest(queued.call,
                                Scenario(key_, queued.scenario).seed(),
                                queued.x, queued.inputs);
}

bool Dispatcher::Replay(const QueuedCall& queued) {
  const journal::Contents& contents = journal_->contents();
  if (replayed_calls_ == contents.size()) return false;
  const std::optional<journal::Answer> answer = contents.Find(Request(queued));
  if (!answer) return false;
  const std::string fault =
      Fault(answer->value, answer->outputs, answer->failure);
  if (!fault.empty()) {
    if (retry_failed_) return false;
    ++replayed_failures_;
  }
  Record(queued, answer->value, answer->outputs, fault);
  ++calls_;
  ++replayed_calls_;
  return true;
}

void Dispatcher::RunBatch(std::span<const QueuedCall> queue) {
  if (halted()) return;
  std::vector<Call> calls;
  std::vector<char> finished(queue.size());
  const auto finish = [&](size_t i) {
    if (std::exchange(finished[i], 1) == 0) {
      Finish(queue[i], calls[i].value, calls[i].scenario);
    }
  };
  calls.reserve(queue.size());
  for (size_t i = 0; i < queue.size(); ++i) {
    calls.push_back({queue[i].x,
                     Scenario(key_, queue[i].scenario, queue[i].inputs), kNan,
                     [&finish, i] { finish(i); }});
  }
  problem_.batch_objective(calls);
  calls_ += std::ssize(queue);
  for (size_t i = 0; i < queue.size(); ++i) finish(i);
}

void Dispatcher::RunThreaded(std::span<const QueuedCall> queue) {
  const auto start = std::chrono::steady_clock::now();
  const auto count = static_cast<double>(queue.size());
  size_t threads = 1;
  if (queue.size() == 1 || count * seconds_per_call_ < kLeastSharedSeconds) {
    RunInOrder(queue);
  } else {
    threads = std::min(pool_.threads(), queue.size());
    const auto grain =
        static_cast<size_t>(std::ceil(kGrainSeconds / seconds_per_call_));
    pool_.ForEach(queue.size(), grain, [&](size_t begin, size_t end) {
      RunInOrder(queue.subspan(begin, end - begin));
    });
  }
  const std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - start;
  seconds_per_call_ = elapsed.count() * static_cast<double>(threads) / count;
}

void Dispatcher::RunInOrder(std::span<const QueuedCall> queue) {
  size_t done = 0;
  try {
    for (; done < queue.size() && !halted(); ++done) {
      const QueuedCall& queued = queue[done];
      Scenario scenario(key_, queued.scenario, queued.inputs);
      const double value = problem_.objective(queued.x, scenario);
      Finish(queued, value, scenario);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!exception_ || queue[done].call < first_throwing_call_) {
      first_throwing_call_ = queue[done].call;
      exception_ = std::current_exception();
    }
    broken_ = true;
  }
  calls_ += static_cast<int64_t>(done);
}

std::string Dispatcher::Fault(double value, std::span<const double> outputs,
                              const std::string& failure) const {
  if (!failure.empty()) return failure;
  const std::vector<bool>& needed = goal_.space().question().needed;
  const auto finite = [](double output) { return std::isfinite(output); };
  if (!finite(value) && (needed[0] || std::ranges::none_of(outputs, finite))) {
    return absl::StrCat("the objective returned ", value);
  }
  if (outputs.size() + 1 != needed.size()) {
    return absl::StrCat(
        "the call set ", outputs.size(),
        problem_.observed.empty()
            ? " outputs beside the objective, but the problem names "
            : " outputs beside the first, but the observations after the first "
              "are ",
        needed.size() - 1);
  }
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (finite(outputs[i]) || !needed[i + 1]) continue;
    return absl::StrCat("the output ", OutputNames(problem_)[i + 1], " is ",
                        outputs[i]);
  }
  return "";
}

void Dispatcher::Finish(const QueuedCall& queued, double value,
                        const Scenario& scenario) {
  const std::vector<double>& outputs = scenario.outputs();
  const std::string fault = Fault(value, outputs, scenario.failure());
  // A call that gave up because the run is ending says nothing of the
  // objective, and must be made again on resuming.
  if (!fault.empty() && (cancelled() || out_of_time())) {
    abandoned_ = true;
    return;
  }
  if (scenario.drew() && !drew_.load(std::memory_order_relaxed)) {
    drew_ = true;
    if (journal_ != nullptr) journal_->NoteDraws();
  }
  if (journal_ != nullptr &&
      !journal_->Append(Request(queued), {value, fault, outputs},
                        queued.purpose)) {
    broken_ = true;
  }
  Record(queued, value, outputs, fault);
}

void Dispatcher::Record(const QueuedCall& queued, double value,
                        std::span<const double> outputs, std::string fault) {
  if (fault.empty()) {
    fault = goal_.Store(queued.x, value, outputs, queued.value, queued.outputs);
    if (fault.empty()) return;
  }
  *queued.value = kNan;
  std::fill_n(queued.outputs, goal_.further(), kNan);
  CountFailure(queued.call, fault);
}

void Dispatcher::CountFailure(int64_t call, const std::string& failure) {
  const std::lock_guard lock(mutex_);
  if (failed_calls_++ == 0 || call < first_failed_call_) {
    first_failed_call_ = call;
    first_failure_ = failure;
  }
}

}  // namespace stratopt
