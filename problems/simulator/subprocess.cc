#include "stratopt/problems/simulator/subprocess.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <thread>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/problems/simulator/family.h"
#include "stratopt/problems/simulator/spawn_mutex.h"

namespace stratopt {
namespace {

constexpr size_t kKeptErrorBytes = 2000;

struct Channel {
  Descriptor reader;
  Descriptor writer;
};

absl::Status SystemError(absl::string_view what, int number) {
  return absl::UnavailableError(
      absl::StrCat("cannot ", what, ": ", std::strerror(number)));
}

absl::StatusOr<Channel> OpenPipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    return SystemError("open a pipe", errno);
  }
  return Channel{Descriptor(ends[0]), Descriptor(ends[1])};
}

// Falls back to a pipe on a system without pseudo-terminals.
absl::StatusOr<Channel> OpenTerminal() {
  constexpr int kFlags = O_RDWR | O_NOCTTY | O_CLOEXEC;
  Descriptor reader(posix_openpt(kFlags));
  std::array<char, 128> name{};
  if (!reader.is_open() || grantpt(reader.number()) != 0 ||
      unlockpt(reader.number()) != 0 ||
      ptsname_r(reader.number(), name.data(), name.size()) != 0) {
    return OpenPipe();
  }
  Descriptor writer(open(name.data(), kFlags));
  termios mode{};
  if (!writer.is_open() || tcgetattr(writer.number(), &mode) != 0) {
    return OpenPipe();
  }
  cfmakeraw(&mode);
  tcsetattr(writer.number(), TCSANOW, &mode);
  return Channel{std::move(reader), std::move(writer)};
}

std::vector<char*> Pointers(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1, nullptr);
  for (size_t i = 0; i < strings.size(); ++i) pointers[i] = strings[i].data();
  return pointers;
}

void InheritEnvironment(Launch& launch) {
  std::vector<std::string>& environment = launch.environment;
  const std::vector<std::string> overrides = environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const absl::string_view name(*entry, std::strcspn(*entry, "=") + 1);
    const auto hides = [&](const std::string& start) {
      // This permission is the user's own, and a nested mpirun needs it too.
      return absl::StartsWith(name, start) &&
             !absl::StrContains(name, "ALLOW_RUN_AS_ROOT");
    };
    if (std::ranges::none_of(launch.hidden, hides) &&
        std::ranges::none_of(overrides, [&](const std::string& set) {
          return absl::StartsWith(set, name);
        })) {
      environment.emplace_back(*entry);
    }
  }
}

// A session of its own keeps Ctrl-C from reaching the child directly, and lets
// us find its descendants.
absl::StatusOr<pid_t> Spawn(Launch& launch, std::array<int, 3> standard_files) {
  std::vector<std::string>& arguments = launch.arguments;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (!launch.folder.empty()) {
    posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
  }
  for (int target = 0; target < 3; ++target) {
    posix_spawn_file_actions_adddup2(&actions, standard_files[target], target);
  }
  // Opening the terminal by name makes it the child's controlling one, so that
  // the child is hung up even if we are killed outright.
  std::array<char, 128> terminal{};
  if (ttyname_r(standard_files[1], terminal.data(), terminal.size()) == 0) {
    posix_spawn_file_actions_addopen(&actions, 1, terminal.data(), O_RDWR, 0);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  for (const int number : {SIGHUP, SIGPIPE, SIGTERM, SIGXFSZ}) {
    sigaddset(&signals, number);
  }
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID |
                                            POSIX_SPAWN_SETSIGMASK |
                                            POSIX_SPAWN_SETSIGDEF);
  pid_t pid = 0;
  const int error = posix_spawn(&pid, arguments[0].c_str(), &actions,
                                &attributes, Pointers(arguments).data(),
                                Pointers(launch.environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return SystemError("start " + arguments[0], error);
  return pid;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Subprocess>> Subprocess::Start(Launch launch) {
  // Starting takes twice the descriptors that running does, so only one starts
  // at a time.
  const std::lock_guard lock(SpawnMutex());
  STRATOPT_ASSIGN_OR_RETURN(Channel input, OpenPipe());
  STRATOPT_ASSIGN_OR_RETURN(Channel output, OpenTerminal());
  STRATOPT_ASSIGN_OR_RETURN(Channel errors, OpenPipe());
  for (const Descriptor* ours :
       {&input.writer, &output.reader, &errors.reader}) {
    fcntl(ours->number(), F_SETFL, O_NONBLOCK);
  }
  std::unique_ptr<Subprocess> process(new Subprocess());
  process->mark_ =
      absl::StrCat("STRATOPT_PROCESS=", getpid(), "-",
                   std::chrono::steady_clock::now().time_since_epoch().count());
  process->log_ = launch.log;
  process->grace_seconds_ = launch.grace_seconds;
  launch.environment.push_back(process->mark_);
  InheritEnvironment(launch);
  STRATOPT_ASSIGN_OR_RETURN(
      process->pid_,
      Spawn(launch, {input.reader.number(), output.writer.number(),
                     errors.writer.number()}));
  process->input_ = std::move(input.writer);
  process->input_far_end_ = std::move(input.reader);
  process->terminal_ = std::move(output.reader);
  process->error_pipe_ = std::move(errors.reader);
  return process;
}

Subprocess::~Subprocess() {
  using std::chrono::steady_clock;
  constexpr auto kTick = std::chrono::milliseconds(2);
  if (pid_ < 0) return;
  Terminate();
  const auto deadline =
      *terminated_at_ + std::chrono::duration<double>(grace_seconds_);
  while ((!finished() || !survivors_.empty()) &&
         steady_clock::now() < deadline) {
    Exchange(kTick);
    output_.clear();
    // What is left may be blocked on its output.
    if (finished() && !Read(terminal_, output_) &&
        !Read(error_pipe_, errors_)) {
      std::this_thread::sleep_for(kTick);
    }
    if (std::ranges::none_of(survivors_, IsRunning)) survivors_ = Survivors();
  }
  // They may start others as fast as they are killed.
  for (int round = 0; round < 100 && (round == 0 || !survivors_.empty());
       ++round) {
    Signal(SIGKILL);
    if (survivors_.empty()) break;
    std::this_thread::sleep_for(kTick);
    survivors_ = Survivors();
  }
  while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void Subprocess::Terminate() {
  if (terminated_at_) return;
  terminated_at_ = std::chrono::steady_clock::now();
  cut_short_ = !finished();
  // This leaves room to read /proc with.
  input_far_end_.Close();
  survivors_ = Survivors();
  Signal(SIGTERM);
  Signal(SIGCONT);
  unsent_.clear();
  input_.Close();
}

std::vector<pid_t> Subprocess::Survivors() const {
  return cut_short_ ? FamilyOf(pid_, mark_) : SessionOf(pid_);
}

void Subprocess::Signal(int number) const {
  // The child has not been reaped, so its number still names only its group.
  kill(-pid_, number);
  for (const pid_t process : survivors_) {
    if (const pid_t group = getpgid(process); group > 0 && group != pid_) {
      kill(process, number);
    }
  }
}

bool Subprocess::Starved() const {
  return input_.is_open() && UnreadBytes() == 0 &&
         AllWaitFor(input_.number(), SessionOf(pid_)) &&
         AllWaitFor(input_.number(), FamilyOf(pid_, mark_));
}

void Subprocess::Send(absl::string_view text) {
  unsent_.append(text.data(), text.size());
  Write();
}

void Subprocess::CloseInput() {
  closing_ = true;
  Write();
}

size_t Subprocess::UnreadBytes() const {
  int in_pipe = 0;
  ioctl(input_far_end_.number(), FIONREAD, &in_pipe);
  return unsent_.size() + in_pipe;
}

void Subprocess::Write() {
  const ssize_t written =
      write(input_.number(), unsent_.data(), unsent_.size());
  if (written > 0) unsent_.erase(0, written);
  if (closing_ && unsent_.empty()) input_.Close();
}

bool Subprocess::Read(Descriptor& from, std::string& to) {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(from.number(), buffer.data(), buffer.size());
  if (count > 0) to.append(buffer.data(), count);
  // A log that cannot be written is no reason to lose the call.
  if (count > 0 && &to == &errors_ && log_ >= 0 &&
      write(log_, buffer.data(), count) < 0) {
    log_ = -1;
  }
  if (errors_.size() > kKeptErrorBytes) {
    errors_.erase(0, errors_.size() - kKeptErrorBytes);
  }
  // A terminal reports its end as EIO.
  if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) {
    from.Close();
  }
  return count > 0;
}

void Subprocess::Exchange(std::chrono::milliseconds patience) {
  if (finished()) return;
  std::array<pollfd, 3> files = {
      {{terminal_.number(), POLLIN, 0},
       {error_pipe_.number(), POLLIN, 0},
       {unsent_.empty() ? -1 : input_.number(), POLLOUT, 0}}};
  // With its output closed it is about to exit, and nothing would wake us.
  const timespec wait = terminal_.is_open()
                            ? timespec{patience.count() / 1000,
                                       patience.count() % 1000 * 1'000'000}
                            : timespec{0, 200'000};
  ppoll(files.data(), files.size(), &wait, nullptr);
  const bool printed = files[0].revents != 0 && Read(terminal_, output_);
  if (files[1].revents != 0) Read(error_pipe_, errors_);
  if (files[2].revents != 0) Write();
  if (!printed) CheckForExit();
}

void Subprocess::CheckForExit() {
  siginfo_t exit{};
  const int result = waitid(P_PID, pid_, &exit, WEXITED | WNOHANG | WNOWAIT);
  if (result == 0 && exit.si_pid == 0) return;
  // Bounded, since a descendant may still be writing.
  for (int round = 0;
       round < 64 && (Read(terminal_, output_) || Read(error_pipe_, errors_));
       ++round) {
  }
  // If the program ignores SIGCHLD, the status is gone.
  succeeded_ =
      result != 0 || (exit.si_code == CLD_EXITED && exit.si_status == 0);
  ending_ = result != 0 || exit.si_code == CLD_EXITED
                ? absl::StrCat("exited with status ", exit.si_status)
                : absl::StrCat("was killed by signal ", exit.si_status, " (",
                               strsignal(exit.si_status), ")");
}

}  // namespace stratopt
