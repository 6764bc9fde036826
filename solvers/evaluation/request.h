#ifndef STRATOPT_SOLVERS_EVALUATION_REQUEST_H_
#define STRATOPT_SOLVERS_EVALUATION_REQUEST_H_

#include <vector>

#include "stratopt/solvers/samples/sample.h"

namespace stratopt::internal {

// Calls that a search asks for.
struct Request {
  enum class State { kNew, kUnderWay, kAnswered, kRefused };

  // If it is refused, for lack of budget or because the run has halted, the
  // samples are left as they were.
  std::vector<Growth> batch;
  // It holds them itself if the search goes on planning while the calls are
  // made. Such requests are answered in the order in which they came.
  std::vector<Sample> held;
  State state = State::kNew;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EVALUATION_REQUEST_H_
