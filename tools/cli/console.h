// The command's side of the terminal: notes, the progress bar and Ctrl-C.

#ifndef STRATOPT_TOOLS_CLI_CONSOLE_H_
#define STRATOPT_TOOLS_CLI_CONSOLE_H_

#include <atomic>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace stratopt {

// Prints a line on stderr, clear of the progress bar. Safe from any thread.
void Note(absl::string_view message);

// Drops all later notes, for a process that would only repeat another's.
void Silence();

// Draws a bar on stderr if that is a terminal, at most ten times a second.
bool WantsProgress();
void ShowProgress(double fraction, absl::string_view label);
void ClearProgress();

// Makes SIGINT, SIGTERM and SIGHUP set the flag instead of killing the process.
void CatchInterrupts();
const std::atomic<bool>& InterruptFlag();
// The signal that set the flag, or 0.
int InterruptSignal();

// Sets the flag too. The first reason is kept, and is the command's own error.
// Both are safe from any thread.
void Abort(const absl::Status& reason);
absl::Status AbortReason();

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_CONSOLE_H_
