#include "stratopt/problems/simulator/supervisor.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/reply.h"

namespace stratopt {

Supervisor::Supervisor(SimulatorOptions options)
    : options_(std::move(options)) {}

absl::StatusOr<std::unique_ptr<Subprocess>> Supervisor::Start() const {
  std::string script = options_.command;
  // A command that is just a path needs no quoting from the user.
  if (std::error_code ignored;
      std::filesystem::is_regular_file(script, ignored)) {
    const std::string path = std::filesystem::absolute(script, ignored);
    script =
        absl::StrCat("'", absl::StrReplaceAll(path, {{"'", "'\\''"}}), "'");
  }
  return Subprocess::Start({"/bin/sh", "-c", script},
                           {"TERM=dumb", "NO_COLOR=1"});
}

absl::Status Supervisor::Await(Subprocess& process, absl::string_view request,
                               absl::FunctionRef<bool()> done) {
  constexpr double kTickSeconds = 0.05;
  const auto start = std::chrono::steady_clock::now();
  while (!done() && !process.finished()) {
    if (options_.cancel != nullptr && *options_.cancel) {
      return absl::CancelledError("was interrupted");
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
  options_.notify(absl::StrCat(
      "still waiting after ", notable, " s: ",
      Explain("has not answered. If it is not just slow, check that it answers "
              "each line as it arrives and ends its answer with a newline",
              request, &process)));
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
