#include "stratopt/tools/cli/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <mutex>

#include "absl/strings/str_format.h"

namespace stratopt {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<int> interrupt_signal = 0;

std::mutex console_mutex;
bool bar_is_shown = false;
bool silent = false;

absl::Status& KeptReason() {
  static auto* const reason = new absl::Status();
  return *reason;
}

void EraseBar() {
  if (bar_is_shown) std::fputs("\r\033[K", stderr);
  bar_is_shown = false;
}

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0
             ? size.ws_col
             : 80;
}

void OnInterrupt(int number) {
  interrupt_signal = number;
  interrupted = true;
}

}  // namespace

void Silence() { silent = true; }

void Note(absl::string_view message) {
  if (silent) return;
  const std::lock_guard lock(console_mutex);
  EraseBar();
  absl::FPrintF(stderr, "stratopt: %s\n", message);
}

bool WantsProgress() {
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  return is_terminal;
}

void ShowProgress(double fraction, absl::string_view label) {
  using Clock = std::chrono::steady_clock;
  constexpr int kBarWidth = 20;
  static Clock::time_point next_drawing;
  if (!WantsProgress()) return;
  const std::lock_guard lock(console_mutex);
  if (Clock::now() < next_drawing) return;
  next_drawing = Clock::now() + std::chrono::milliseconds(100);
  const int filled =
      std::clamp(static_cast<int>(fraction * kBarWidth), 0, kBarWidth);
  const std::string line =
      absl::StrFormat("[%-*s] %3.0f%%  %s", kBarWidth, std::string(filled, '#'),
                      100 * fraction, label);
  absl::FPrintF(stderr, "\r%s\033[K", line.substr(0, TerminalWidth() - 1));
  bar_is_shown = true;
}

void ClearProgress() {
  const std::lock_guard lock(console_mutex);
  EraseBar();
}

void CatchInterrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup, a hang-up is meant to be ignored.
    if (std::signal(number, OnInterrupt) == SIG_IGN && number == SIGHUP) {
      std::signal(number, SIG_IGN);
    }
  }
  // A closed pipe must not kill us before the simulators have been ended.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& InterruptFlag() { return interrupted; }

int InterruptSignal() { return interrupt_signal; }

void Abort(const absl::Status& reason) {
  const std::lock_guard lock(console_mutex);
  KeptReason().Update(reason);
  interrupted = true;
}

absl::Status AbortReason() {
  const std::lock_guard lock(console_mutex);
  return KeptReason();
}

}  // namespace stratopt
