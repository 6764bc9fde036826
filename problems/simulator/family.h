// Finds the processes that a child has started. It reads /proc, and finds none
// where there is no such thing.

#ifndef STRATOPT_PROBLEMS_SIMULATOR_FAMILY_H_
#define STRATOPT_PROBLEMS_SIMULATOR_FAMILY_H_

#include <sys/types.h>

#include <string>
#include <vector>

namespace stratopt {

// The running processes in the session that `leader` leads.
std::vector<pid_t> SessionOf(pid_t leader);

// With those that have left it: the ones whose environment has the entry
// `mark`, and all their descendants. It is far slower.
std::vector<pid_t> FamilyOf(pid_t leader, const std::string& mark);

bool IsRunning(pid_t process);

// Whether one of them is reading from `pipe`, a descriptor of ours, and every
// one waits for something that only the others or that pipe could bring.
bool AllWaitFor(int pipe, const std::vector<pid_t>& processes);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_FAMILY_H_
