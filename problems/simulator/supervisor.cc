#include "stratopt/problems/simulator/supervisor.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"

namespace stratopt {

Supervisor::Supervisor(SimulatorOptions options)
    : options_(std::move(options)) {}

absl::StatusOr<std::unique_ptr<Subprocess>> Supervisor::Start(
    const std::string& path, int32_t seed) const {
  std::string script = options_.command;
  // A command that is just a path needs no quoting from the user.
  if (std::error_code ignored;
      std::filesystem::is_regular_file(script, ignored)) {
    const std::string program = std::filesystem::absolute(script, ignored);
    script = ShellWord(program);
  }
  std::vector<std::string> arguments = {"/bin/sh", "-c", script};
  std::vector<std::string> environment = {"TERM=dumb", "NO_COLOR=1"};
  if (!path.empty()) {
    arguments.back() += " \"$1\"";
    arguments.insert(arguments.end(), {"sh", path});
    environment.push_back(absl::StrCat("STRATOPT_SEED=", seed));
  }
  absl::StatusOr<std::unique_ptr<Subprocess>> process =
      Subprocess::Start(std::move(arguments), std::move(environment));
  return process.ok() ? std::move(process)
                      : In("did not start", process.status());
}

absl::Status Supervisor::Await(Subprocess& process, absl::string_view request,
                               absl::FunctionRef<bool()> done) {
  constexpr double kTickSeconds = 0.05;
  const auto start = std::chrono::steady_clock::now();
  while (!done() && !process.finished()) {
    if (options_.cancel != nullptr && *options_.cancel) {
      return absl::CancelledError("was interrupted");
    }
    if (options_.deadline &&
        std::chrono::steady_clock::now() >= *options_.deadline) {
      return absl::CancelledError("ran out of time");
    }
    const double waited =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
            .count();
    const double left = options_.timeout_seconds.value_or(HUGE_VAL) - waited;
    if (left <= 0) {
      return absl::DeadlineExceededError(
          absl::StrCat("timed out after ", *options_.timeout_seconds, " s"));
    }
    if (!options_.timeout_seconds) NoteLongWait(waited, request, process);
    process.Exchange(std::chrono::ceil<std::chrono::milliseconds>(
        std::chrono::duration<double>(std::min(left, kTickSeconds))));
  }
  return absl::OkStatus();
}

void Supervisor::NoteLongWait(double seconds, absl::string_view request,
                              Subprocess& process) {
  double notable = notable_seconds_;
  if (seconds < notable || !options_.notify ||
      !notable_seconds_.compare_exchange_strong(notable, 6 * notable)) {
    return;
  }
  const char* const hint =
      options_.protocol == Protocol::kLines
          ? "has not answered. If it is not just slow, check that it answers "
            "each line as it arrives and ends its answer with a newline"
          : "has not finished";
  options_.notify(absl::StrCat("still waiting after ", notable,
                               " s: ", Explain(hint, request, &process)));
}

std::string Supervisor::Numbers(std::span<const double> x,
                                const Scenario& scenario) {
  return absl::StrCat(FormatPoint(x, " "), scenario.inputs().empty() ? "" : " ",
                      FormatNumbers(scenario.inputs(), " "));
}

double Supervisor::Deliver(const std::vector<double>& values,
                           absl::string_view request, Subprocess& process,
                           Scenario& scenario) const {
  if (!std::ranges::all_of(values,
                           [](double value) { return std::isfinite(value); })) {
    process.Exchange(std::chrono::milliseconds(0));
    scenario.Fail(
        Explain("answered " + FormatNumbers(values, " "), request, &process));
  }
  scenario.SetOutputs({values.begin() + 1, values.end()});
  return values[0];
}

std::string Supervisor::Explain(absl::string_view what_happened,
                                absl::string_view request,
                                Subprocess* process) const {
  std::string message = absl::StrCat("the simulator ", what_happened,
                                     "\n  command: ", options_.command,
                                     "\n  request: ", Quote(request));
  if (process == nullptr) return message;
  if (const std::string output = PlainText(process->output());
      !output.empty()) {
    absl::StrAppend(&message, "\n  stdout:  ", Quote(output));
  }
  if (const std::string errors = PlainText(process->errors());
      !errors.empty()) {
    absl::StrAppend(&message, "\n  stderr:  ",
                    absl::StrReplaceAll(errors, {{"\n", "\n           "}}));
  }
  return message;
}

}  // namespace stratopt
