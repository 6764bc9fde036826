#ifndef STRATOPT_SOLVERS_ASK_TELL_H_
#define STRATOPT_SOLVERS_ASK_TELL_H_

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/solver.h"

namespace stratopt {

// Minimize turned inside out, for users who schedule the calls themselves.
//
//   AskTell run(problem, Auto(), {.budget = 1000});
//   while (!run.done()) {
//     for (const AskTell::Request& request : run.Ask()) {
//       run.Tell(request.id, Simulate(request.x, request.seed)).IgnoreError();
//     }
//   }
//   absl::StatusOr<Result> result = run.result();
//
// The result is that of Minimize, whatever the order of the answers. A journal
// records each answer as it is told. Its methods may be called from any thread.
class AskTell {
 public:
  struct Request {
    int64_t id;
    std::vector<double> x;
    std::vector<double> inputs;
    // As Scenario::seed.
    int32_t seed;
  };

  // The problem needs no objective. The solver runs on a thread of its own, and
  // so does any observer. Use Stop in place of options.cancel.
  AskTell(Problem problem, Solver solver, Options options);
  ~AskTell();

  // The requests not yet handed out. It is empty while the solver is waiting
  // for answers, and when the run is done.
  std::vector<Request> Ask();

  // NaN, or a `failure` that is not empty, fails the call.
  absl::Status Tell(int64_t id, double value, std::string failure = "");

  // For a problem with several outputs: all of them, the objective first. With
  // too few or too many it is an error, and the request goes on waiting.
  absl::Status TellOutputs(int64_t id, std::span<const double> outputs);

  bool done();

  // Ends the run with the best point so far, forgetting unanswered requests.
  void Stop();

  // An error until the run is done. Rethrows an exception from the observer.
  absl::StatusOr<Result> result();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASK_TELL_H_
