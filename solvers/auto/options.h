#ifndef STRATOPT_SOLVERS_AUTO_OPTIONS_H_
#define STRATOPT_SOLVERS_AUTO_OPTIONS_H_

#include <cstdint>
#include <optional>

namespace stratopt {

// None of these needs tuning.
struct AutoOptions {
  // The first probes' length. Unset, a quarter of a variable's typical size.
  std::optional<double> initial_step;

  // The fewest scenarios per step. A step is one batch of this many times
  // 2d + 1 calls, so raise it to keep many workers busy.
  int64_t scenarios = 1;

  // Each turns off one part, to show what that part contributes.
  bool learn_metric = true;
  bool adapt_level = true;
  bool line_search = true;
  bool anneal = true;
  bool rescale = true;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_OPTIONS_H_
