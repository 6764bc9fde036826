#include "stratopt/problems/simulator/supervisor.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"
#include "stratopt/problems/simulator/shell_command.h"

namespace stratopt {
namespace {

// bc and many hand-made readers take no exponent.
void AppendDecimal(double value, std::string& text) {
  std::array<char, 64> digits{};
  const double size = std::abs(value);
  const auto format = size == 0 || (size >= 1e-20 && size < 1e21)
                          ? std::chars_format::fixed
                          : std::chars_format::scientific;
  if (!text.empty()) text += ' ';
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(),
                            value == 0 ? 0 : value, format)
                  .ptr);
}

}  // namespace

Supervisor::Supervisor(SupervisorOptions options)
    : options_(std::move(options)) {}

double Supervisor::Call(absl::string_view request, Scenario& scenario,
                        Attempt attempt) {
  absl::StatusOr<std::unique_ptr<Worker>> worker = workers_.Take();
  if (!worker.ok()) return Fail(worker.status(), request, nullptr, scenario);
  const absl::StatusOr<std::vector<double>> values = attempt(**worker);
  // Whether a call can do without some of its outputs is for the run to say.
  const bool finite =
      values.ok() && std::ranges::any_of(*values, [](double value) {
        return std::isfinite(value);
      });
  std::unique_ptr<Subprocess>& process = (*worker)->process;
  const double objective =
      values.ok() ? values->front()
                  : Fail(values.status(), request, process.get(), scenario);
  if (values.ok()) {
    answered_ = true;
    if (!finite) {
      process->Exchange(std::chrono::milliseconds(0));
      scenario.Fail(Explain("answered " + FormatNumbers(*values, " "), request,
                            process.get()));
    }
    scenario.SetOutputs({values->begin() + 1, values->end()});
    process->errors().clear();
  }
  if (!values.ok() || process->finished()) process.reset();
  workers_.Give(*std::move(worker));
  return objective;
}

double Supervisor::Fail(const absl::Status& status, absl::string_view request,
                        Subprocess* process, Scenario& scenario) const {
  if (absl::IsUnavailable(status)) {
    const absl::Status fault = absl::UnavailableError(
        absl::StrCat(status.message(), ". That is not the simulator's fault",
                     options_.on_fault ? ", so the run stops" : ""));
    if (options_.on_fault) options_.on_fault(fault);
    return scenario.Fail(std::string(fault.message()));
  }
  std::string message = Explain(status.message(), request, process);
  if (absl::IsFailedPrecondition(status) && options_.on_fault) {
    options_.on_fault(Invalid(message));
  }
  return scenario.Fail(std::move(message));
}

std::string Supervisor::Script(const Worker& worker, bool has_file) const {
  namespace fs = std::filesystem;
  std::string script = options_.command;
  std::optional<std::string> filled;
  std::error_code ignored;
  // A command that is just a path needs no quoting from the user.
  if (const fs::path own = fs::path(worker.folder.path()) / script;
      fs::is_regular_file(own, ignored)) {
    script = ShellWord(fs::absolute(own, ignored).native());
  } else if (fs::is_regular_file(script, ignored)) {
    script = ShellWord(fs::absolute(script, ignored).native());
  } else if (has_file) {
    filled = FillPlaceholders(script);
  }
  if (has_file) script = filled.value_or(script + " \"$1\"");
  // If the shell died first, its terminal would hang up on a program that is
  // still saving.
  return "trap 'exit 143' TERM; " + script;
}

absl::Status Supervisor::Start(Worker& worker, const std::string& path,
                               int32_t seed) const {
  // A shortage of processes or files may be over in a moment.
  constexpr int kAttempts = 4;
  Launch launch = {
      .arguments = {"/bin/sh", "-c", Script(worker, !path.empty())},
      .environment = {"TERM=dumb", "NO_COLOR=1",
                      absl::StrCat("STRATOPT_WORKER=", worker.number)},
      .hidden = options_.hidden_variables,
      .folder = worker.folder.path(),
      .log = worker.log.number(),
      .grace_seconds = options_.grace_seconds};
  if (!path.empty()) {
    launch.arguments.insert(launch.arguments.end(), {"sh", path});
    launch.environment.push_back(absl::StrCat("STRATOPT_SEED=", seed));
  }
  // Python holds back what it prints into a pipe.
  if (path.empty() && !LastOfSeveral(options_.command).empty()) {
    launch.environment.emplace_back("PYTHONUNBUFFERED=1");
  }
  worker.process.reset();
  absl::StatusOr<std::unique_ptr<Subprocess>> process =
      Subprocess::Start(launch);
  for (int attempt = 1; !process.ok() && attempt < kAttempts; ++attempt) {
    std::this_thread::sleep_for(attempt * std::chrono::milliseconds(200));
    process = Subprocess::Start(launch);
  }
  STRATOPT_ASSIGN_OR_RETURN(worker.process, std::move(process));
  return absl::OkStatus();
}

absl::Status Supervisor::Await(Subprocess& process, absl::string_view request,
                               absl::FunctionRef<bool(double)> done) {
  constexpr double kTickSeconds = 0.05;
  const auto start = std::chrono::steady_clock::now();
  for (double waited = 0; !done(waited) && !process.finished();) {
    if (options_.cancel != nullptr && *options_.cancel) {
      return absl::CancelledError("was interrupted");
    }
    if (options_.deadline &&
        std::chrono::steady_clock::now() >= *options_.deadline) {
      return absl::CancelledError("ran out of time");
    }
    waited =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
            .count();
    const double left = options_.timeout_seconds.value_or(HUGE_VAL) - waited;
    if (left <= 0) {
      return absl::DeadlineExceededError(absl::StrCat(
          "timed out after ", *options_.timeout_seconds, " s", SilenceHint()));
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
  if (seconds < notable || !options_.on_warning ||
      !notable_seconds_.compare_exchange_strong(notable, 6 * notable)) {
    return;
  }
  Notify(absl::StrCat("still waiting after ", notable, " s: ",
                      Explain(absl::StrCat("has not answered", SilenceHint()),
                              request, &process)));
}

const char* Supervisor::SilenceHint() const {
  return options_.protocol == SimulatorProtocol::kFile || answered_
             ? ""
             : ". If it is not just slow, it must answer each line as it "
               "arrives, and end with a newline: loop over stdin rather than "
               "reading it all, give mawk -W interactive, and flush any output "
               "that goes into a pipe";
}

std::string Supervisor::Words(std::span<const double> x,
                              const Scenario& scenario) const {
  const auto& choices = options_.choices;
  std::string text;
  for (size_t i = 0; i < x.size(); ++i) {
    if (i < choices.size() && !choices[i].empty()) {
      absl::StrAppend(&text, text.empty() ? "" : " ",
                      choices[i].at(static_cast<size_t>(x[i])));
    } else {
      AppendDecimal(x[i], text);
    }
  }
  for (const double value : scenario.inputs()) AppendDecimal(value, text);
  return text;
}

std::string Supervisor::Explain(absl::string_view what_happened,
                                absl::string_view request,
                                Subprocess* process) const {
  std::string message = absl::StrCat("the simulator ", what_happened,
                                     "\n  command: ", options_.command,
                                     "\n  request: ", Quote(request));
  if (!options_.template_folder.empty()) {
    absl::StrAppend(&message, "\n  folder:  a copy of ",
                    options_.template_folder);
  }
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
