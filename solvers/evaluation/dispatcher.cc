#include "stratopt/solvers/evaluation/dispatcher.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"

namespace stratopt {
namespace {

// A batch shorter than this is not worth handing over.
constexpr double kLeastSharedSeconds = 40e-6;
// How much of a batch a thread takes at a time.
constexpr double kGrainSeconds = 5e-6;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

}  // namespace

Dispatcher::Dispatcher(const Problem& problem,
                       const internal::Question& question, uint64_t key,
                       int64_t threads, const std::atomic<bool>* cancel,
                       Journal* journal, bool retry_failed)
    : problem_(problem),
      question_(question),
      has_expressions_(
          question.objective ||
          std::ranges::any_of(question.constraints,
                              [](const internal::Constraint& constraint) {
                                return constraint.expression.has_value();
                              })),
      key_(key),
      cancel_(cancel),
      journal_(journal),
      retry_failed_(retry_failed),
      pool_(threads),
      backlog_(threads) {}

bool Dispatcher::Run(std::vector<Task>& tasks) {
  CatchUp();
  abandoned_ = false;
  Admit(tasks);
  Make(tasks);
  tasks.clear();
  if (exception_) std::rethrow_exception(exception_);
  return calls_ == numbered_ && !abandoned_;
}

void Dispatcher::Begin(std::vector<Task> tasks) {
  Admit(tasks);
  const std::span<const Task> batch = ahead_.emplace_back(std::move(tasks));
  if (!in_background()) return;
  backlog_.Add(batch.size(),
               [this, batch](size_t i) { RunInOrder(batch.subspan(i, 1)); });
}

bool Dispatcher::FinishOldest() {
  if (in_background()) {
    backlog_.FinishOldest();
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

std::string Dispatcher::first_failure() const {
  const std::lock_guard lock(mutex_);
  return first_failure_;
}

void Dispatcher::Admit(std::vector<Task>& tasks) {
  numbered_ = calls();
  for (Task& task : tasks) {
    task.call = numbered_++;
    task.purpose = purpose_;
  }
  if (journal_ == nullptr || halted()) return;
  std::erase_if(tasks, [this](const Task& task) { return Replay(task); });
  if (keeps_to_journal_ && std::ranges::any_of(tasks, [this](const Task& task) {
        return journal_->contents().Conflicts(task.call, retry_failed_);
      })) {
    left_journal_ = true;
    Halt();
  }
}

void Dispatcher::Make(std::span<const Task> tasks) {
  if (tasks.empty()) return;
  if (problem_.batch_objective) {
    RunBatch(tasks);
  } else if (pool_.threads() > 1) {
    RunThreaded(tasks);
  } else {
    RunInOrder(tasks);
  }
}

// Without threads to make them, the calls that have begun go as one batch.
void Dispatcher::CatchUp() {
  if (ahead_.empty()) return;
  if (in_background()) return backlog_.AwaitAll();
  std::vector<Task> tasks;
  for (std::vector<Task>& batch : ahead_) {
    tasks.insert(tasks.end(), batch.begin(), batch.end());
    batch.clear();
  }
  Make(tasks);
}

std::string Dispatcher::Request(const Task& task) const {
  return journal::FormatRequest(task.call, Scenario(key_, task.scenario).seed(),
                                task.x, task.inputs);
}

bool Dispatcher::Replay(const Task& task) {
  const journal::Contents& contents = journal_->contents();
  if (replayed_calls_ == contents.size()) return false;
  const std::optional<journal::Answer> answer = contents.Find(Request(task));
  if (!answer) return false;
  const std::string fault =
      Fault(answer->value, answer->outputs, answer->failure);
  if (!fault.empty()) {
    if (retry_failed_) return false;
    ++replayed_failures_;
  }
  Record(task, answer->value, answer->outputs, fault);
  ++calls_;
  ++replayed_calls_;
  return true;
}

void Dispatcher::RunBatch(std::span<const Task> tasks) {
  if (halted()) return;
  std::vector<Call> calls;
  std::vector<char> finished(tasks.size());
  const auto finish = [&](size_t i) {
    if (std::exchange(finished[i], 1) == 0) {
      Finish(tasks[i], calls[i].value, calls[i].scenario);
    }
  };
  calls.reserve(tasks.size());
  for (size_t i = 0; i < tasks.size(); ++i) {
    calls.push_back({tasks[i].x,
                     Scenario(key_, tasks[i].scenario, tasks[i].inputs), kNan,
                     [&finish, i] { finish(i); }});
  }
  problem_.batch_objective(calls);
  calls_ += std::ssize(tasks);
  for (size_t i = 0; i < tasks.size(); ++i) finish(i);
}

void Dispatcher::RunThreaded(std::span<const Task> tasks) {
  const auto start = std::chrono::steady_clock::now();
  const auto count = static_cast<double>(tasks.size());
  size_t threads = 1;
  if (tasks.size() == 1 || count * seconds_per_call_ < kLeastSharedSeconds) {
    RunInOrder(tasks);
  } else {
    threads = std::min(pool_.threads(), tasks.size());
    const auto grain =
        static_cast<size_t>(std::ceil(kGrainSeconds / seconds_per_call_));
    pool_.ForEach(tasks.size(), grain, [&](size_t begin, size_t end) {
      RunInOrder(tasks.subspan(begin, end - begin));
    });
  }
  const std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - start;
  seconds_per_call_ = elapsed.count() * static_cast<double>(threads) / count;
}

void Dispatcher::RunInOrder(std::span<const Task> tasks) {
  size_t done = 0;
  try {
    for (; done < tasks.size() && !halted(); ++done) {
      const Task& task = tasks[done];
      Scenario scenario(key_, task.scenario, task.inputs);
      const double value = problem_.objective(task.x, scenario);
      Finish(task, value, scenario);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!exception_ || tasks[done].call < first_throwing_call_) {
      first_throwing_call_ = tasks[done].call;
      exception_ = std::current_exception();
    }
    broken_ = true;
  }
  calls_ += static_cast<int64_t>(done);
}

std::string Dispatcher::Fault(double value, std::span<const double> outputs,
                              const std::string& failure) const {
  if (!failure.empty()) return failure;
  const std::vector<bool>& needed = question_.needed;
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

void Dispatcher::Finish(const Task& task, double value,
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
      !journal_->Append(Request(task), {value, fault, outputs}, task.purpose)) {
    broken_ = true;
  }
  Record(task, value, outputs, fault);
}

void Dispatcher::Record(const Task& task, double value,
                        std::span<const double> outputs, std::string fault) {
  std::vector<double> all;
  if (has_expressions_ && fault.empty()) {
    all.push_back(value);
    all.insert(all.end(), outputs.begin(), outputs.end());
    fault = question_.FaultOfCall(task.x, all);
    value = question_.ValueOfCall(task.x, all);
    if (question_.objective) outputs = all;
  }
  if (fault.empty()) {
    *task.value = problem_.sense == Sense::kMaximize ? -value : value;
    std::ranges::transform(outputs, task.outputs, [](double output) {
      return std::isfinite(output) ? output : kNan;
    });
    return;
  }
  *task.value = kNan;
  std::fill_n(task.outputs,
              question_.needed.size() - (question_.objective ? 0 : 1), kNan);
  CountFailure(task.call, fault);
}

void Dispatcher::CountFailure(int64_t call, const std::string& failure) {
  const std::lock_guard lock(mutex_);
  if (failed_calls_++ == 0 || call < first_failed_call_) {
    first_failed_call_ = call;
    first_failure_ = failure;
  }
}

}  // namespace stratopt
