#include "stratopt/solvers/ask_tell.h"

#include <atomic>
#include <cmath>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "absl/functional/function_ref.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/run_solver.h"
#include "stratopt/solvers/timed_budget.h"

namespace stratopt {

struct AskTell::State {
  // On the solver's thread: offers the calls, and waits until all are answered.
  void Offer(std::span<Call> calls) {
    std::unique_lock lock(mutex);
    batch = calls;
    answered.assign(calls.size(), false);
    unanswered = calls.size();
    handed_out = false;
    changed.notify_all();
    changed.wait(lock, [&] { return unanswered == 0 || stop; });
    first_id += std::ssize(batch);
    batch = {};
    unanswered = 0;
  }

  absl::Status Answer(int64_t id, absl::FunctionRef<void(Call&)> fill) {
    const std::lock_guard lock(mutex);
    const int64_t index = id - first_id;
    if (!handed_out || index < 0 || index >= std::ssize(batch) ||
        answered[index]) {
      return Invalid("request ", id, " is not waiting for an answer");
    }
    fill(batch[index]);
    batch[index].finish();
    answered[index] = true;
    if (--unanswered == 0) changed.notify_all();
    return absl::OkStatus();
  }

  // Waits until the solver either wants answers or has finished.
  std::unique_lock<std::mutex> Settled() {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return finished || (unanswered > 0 && !stop); });
    return lock;
  }

  size_t output_count = 1;
  std::mutex mutex;
  std::condition_variable changed;
  std::span<Call> batch;
  std::vector<bool> answered;
  size_t unanswered = 0;
  int64_t first_id = 0;
  bool handed_out = false;
  std::atomic<bool> stop = false;
  bool finished = false;
  absl::StatusOr<Result> result;
  std::exception_ptr exception;
  std::thread thread;
};

AskTell::AskTell(Problem problem, Solver solver, Options options)
    : state_(std::make_unique<State>()) {
  State* const state = state_.get();
  state->output_count = OutputNames(problem).size();
  problem.batch_objective = [state](std::span<Call> calls) {
    state->Offer(calls);
  };
  options.cancel = &state->stop;
  state->thread = std::thread([state, problem = std::move(problem),
                               solver = std::move(solver),
                               options = std::move(options)]() mutable {
    try {
      state->result = RunWithinTime(options, problem.start.size(),
                                    [&](const Options& stage) {
                                      return Minimize(problem, solver, stage);
                                    });
    } catch (...) {
      state->exception = std::current_exception();
    }
    const std::lock_guard lock(state->mutex);
    state->finished = true;
    state->changed.notify_all();
  });
}

AskTell::~AskTell() {
  Stop();
  state_->thread.join();
}

std::vector<AskTell::Request> AskTell::Ask() {
  const std::unique_lock lock = state_->Settled();
  std::vector<Request> requests;
  if (std::exchange(state_->handed_out, true)) return requests;
  for (const Call& call : state_->batch) {
    const std::span inputs = call.scenario.inputs();
    requests.push_back({state_->first_id + std::ssize(requests),
                        {call.x.begin(), call.x.end()},
                        {inputs.begin(), inputs.end()},
                        call.scenario.seed()});
  }
  return requests;
}

absl::Status AskTell::Tell(int64_t id, double value, std::string failure) {
  if (failure.empty() && std::isfinite(value)) {
    return TellOutputs(id, {&value, 1});
  }
  return state_->Answer(id, [&](Call& call) {
    call.value =
        failure.empty() ? value : call.scenario.Fail(std::move(failure));
  });
}

absl::Status AskTell::TellOutputs(int64_t id, std::span<const double> outputs) {
  if (outputs.size() != state_->output_count) {
    return Invalid("request ", id, " was told ", outputs.size(),
                   " outputs, but the problem has ", state_->output_count);
  }
  return state_->Answer(id, [&](Call& call) {
    call.value = outputs[0];
    call.scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
  });
}

bool AskTell::done() {
  const std::unique_lock lock = state_->Settled();
  return state_->finished;
}

void AskTell::Stop() {
  const std::lock_guard lock(state_->mutex);
  state_->stop = true;
  state_->changed.notify_all();
}

absl::StatusOr<Result> AskTell::result() {
  if (!done()) {
    return absl::FailedPreconditionError(
        "the run is still waiting for answers");
  }
  if (state_->exception) std::rethrow_exception(state_->exception);
  return state_->result;
}

}  // namespace stratopt
