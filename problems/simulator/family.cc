#include "stratopt/problems/simulator/family.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace stratopt {
namespace {

namespace fs = std::filesystem;

// Processes come and go, so a file that cannot be read is no error.
std::string Contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::vector<pid_t> NumbersIn(const std::string& folder) {
  std::vector<pid_t> numbers;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (pid_t number = 0;
        absl::SimpleAtoi(entry->path().filename().native(), &number)) {
      numbers.push_back(number);
    }
  }
  return numbers;
}

// The parent of a running process, or -1.
pid_t ParentOf(pid_t process) {
  const std::string status = Contents(absl::StrCat("/proc/", process, "/stat"));
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  char state = 0;
  pid_t parent = -1;
  return fields >> state >> parent && state != 'Z' && state != 'X' ? parent
                                                                   : -1;
}

std::string FileOf(pid_t process, uint64_t descriptor) {
  std::error_code ignored;
  return fs::read_symlink(absl::StrCat("/proc/", process, "/fd/", descriptor),
                          ignored);
}

// What a thread waits on: a pipe's name, "kin" for a child or another thread,
// or nothing if it may wake by itself.
std::string WaitOf(pid_t process, pid_t thread) {
  std::istringstream fields(
      Contents(absl::StrCat("/proc/", process, "/task/", thread, "/syscall")));
  int64_t call = -1;
  uint64_t first = 0;
  uint64_t unused = 0;
  uint64_t fourth = 0;
  if (!(fields >> call >> std::hex >> first >> unused >> unused >> fourth)) {
    return "";
  }
  if (call == SYS_read || call == SYS_readv) {
    const std::string file = FileOf(process, first);
    return absl::StartsWith(file, "pipe:") ? file : "";
  }
  const bool untimed = call == SYS_futex && fourth == 0;
  return untimed || call == SYS_wait4 || call == SYS_waitid ? "kin" : "";
}

}  // namespace

bool IsRunning(pid_t process) { return ParentOf(process) >= 0; }

std::vector<pid_t> SessionOf(pid_t leader) {
  std::vector<pid_t> members = NumbersIn("/proc");
  std::erase_if(members, [&](pid_t process) {
    return getsid(process) != leader || !IsRunning(process);
  });
  return members;
}

std::vector<pid_t> FamilyOf(pid_t leader, const std::string& mark) {
  std::vector<pid_t> members;
  std::multimap<pid_t, pid_t> children;
  for (const pid_t process : NumbersIn("/proc")) {
    const pid_t parent = ParentOf(process);
    if (parent < 0) continue;
    if (getsid(process) == leader ||
        absl::StrContains(Contents(absl::StrCat("/proc/", process, "/environ")),
                          mark + '\0')) {
      members.push_back(process);
    } else {
      children.emplace(parent, process);
    }
  }
  for (size_t i = 0; i < members.size(); ++i) {
    for (auto [child, end] = children.equal_range(members[i]); child != end;
         ++child) {
      members.push_back(child->second);
    }
  }
  return members;
}

bool AllWaitFor(int pipe, const std::vector<pid_t>& processes) {
  const std::string ours = FileOf(getpid(), pipe);
  bool reading = false;
  for (const pid_t process : processes) {
    for (const pid_t thread :
         NumbersIn(absl::StrCat("/proc/", process, "/task"))) {
      const std::string wait = WaitOf(process, thread);
      if (wait.empty()) return false;
      reading = reading || wait == ours;
    }
  }
  return reading;
}

}  // namespace stratopt
