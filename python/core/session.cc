#include "stratopt/python/core/session.h"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <string>
#include <utility>
#include <vector>

namespace stratopt::python {
namespace {

std::atomic<Session*> interruptible = nullptr;

void OnInterrupt(int number) {
  if (Session* const session = interruptible) session->Cancel();
  PyErr_SetInterruptEx(number);
}

}  // namespace

Session::~Session() {
  Session* self = this;
  interruptible.compare_exchange_strong(self, nullptr);
}

void Session::CancelOnInterrupt() {
  interruptible = this;
  PyOS_setsig(SIGINT, OnInterrupt);
}

void Session::SetTimeLimit(double seconds) {
  using Clock = std::chrono::steady_clock;
  deadline_ =
      Clock::now() + std::chrono::duration_cast<Clock::duration>(
                         std::chrono::duration<double>(std::min(seconds, 1e9)));
}

bool Session::Abandons() {
  if (interrupted_ ||
      (deadline_ && std::chrono::steady_clock::now() >= *deadline_)) {
    has_abandoned_ = true;
  }
  return has_abandoned_;
}

template <typename Action>
void Session::Guard(Action action) {
  const py::gil_scoped_acquire acquire;
  try {
    action();
  } catch (const py::error_already_set& error) {
    if (error.matches(PyExc_KeyboardInterrupt)) {
      // Where Ctrl-C is ours it has said so, and this may be a worker's own.
      if (interruptible != this) Cancel();
    } else if (!exception_) {
      exception_ = std::current_exception();
    }
    cancelled_ = true;
  }
}

double Session::Answer(std::span<const double> x,
                       std::span<const double> outputs, Scenario& scenario,
                       CallLog& log) {
  if (!(cancelled_ || has_abandoned_) ||
      std::ranges::any_of(outputs, [](double y) { return !std::isnan(y); })) {
    log.Add(x, scenario.seed(), outputs);
  }
  if (log.drew()) scenario.NoteDraw();
  if (outputs.size() > 1) {
    scenario.SetOutputs({outputs.begin() + 1, outputs.end()});
  }
  return outputs[0];
}

double Session::CallOnce(const py::object& call, std::span<const double> x,
                         Scenario& scenario, CallLog& log) {
  double value = NAN;
  if (cancelled_) return value;
  Guard([&] {
    const py::object answer = call(
        ToArray(x), scenario.seed(),
        scenario.inputs().empty() ? py::none() : ToArray(scenario.inputs()));
    if (py::isinstance<py::float_>(answer)) {
      value = answer.cast<double>();
      Answer(x, {&value, 1}, scenario, log);
    } else if (py::isinstance<py::str>(answer)) {
      value = scenario.Fail(answer.cast<std::string>());
      Answer(x, {&value, 1}, scenario, log);
    } else {
      value = Answer(x, ToNumbers(answer), scenario, log);
    }
  });
  return value;
}

void Session::CallBatch(const py::object& call, std::span<Call> calls,
                        CallLog& log) {
  std::vector<double> points;
  std::vector<double> inputs;
  for (const Call& each : calls) {
    points.insert(points.end(), each.x.begin(), each.x.end());
    inputs.insert(inputs.end(), each.scenario.inputs().begin(),
                  each.scenario.inputs().end());
  }
  Guard([&] {
    py::list seeds;
    for (const Call& each : calls) seeds.append(each.scenario.seed());
    const std::vector<double> answers = ToNumbers(
        call(ToArray(points, calls.size()), seeds,
             inputs.empty() ? py::none() : ToArray(inputs, calls.size())));
    const size_t width = answers.size() / calls.size();
    for (size_t i = 0; i < calls.size(); ++i) {
      calls[i].value =
          Answer(calls[i].x, std::span(answers).subspan(i * width, width),
                 calls[i].scenario, log);
    }
  });
}

void Session::Run(const std::function<void()>& action) {
  Guard([&] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    action();
  });
}

void Session::RaiseAnyException() {
  if (exception_) std::rethrow_exception(std::exchange(exception_, nullptr));
}

}  // namespace stratopt::python
