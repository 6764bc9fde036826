#ifndef STRATOPT_SOLVERS_ESTIMATION_TARGET_H_
#define STRATOPT_SOLVERS_ESTIMATION_TARGET_H_

#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// Tests on fresh calls whether points reach a target. The looks share the risk
// of a wrong yes, however many there are.
class TargetTest {
 public:
  // `target` is in the problem's sense.
  TargetTest(Evaluator& evaluator, double target, double confidence)
      : evaluator_(evaluator),
        target_(evaluator.goal().Signed(target)),
        risk_(1 - confidence) {}

  // Whether a point with this estimate, in the sense that is minimised, is
  // worth a test now. The tests take at most about a third of a run.
  bool Due(double estimate) const {
    return estimate <= target_ && evaluator_.calls() >= next_;
  }

  // The calls that confirm `x`, if they do. It begins with `calls`, and doubles
  // them while that may settle it. `feasible` judges the constraints, at a
  // confidence.
  std::optional<Sample> Confirm(
      const Vector& x, int64_t calls,
      absl::FunctionRef<Compliance(const Sample&, double)> feasible);

 private:
  // A few calls that agree may all have missed a rare and large loss.
  int64_t LeastCalls() const;

  Evaluator& evaluator_;
  double target_;
  double risk_;
  double looks_ = 0;
  int64_t next_ = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ESTIMATION_TARGET_H_
