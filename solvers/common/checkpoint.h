#ifndef STRATOPT_SOLVERS_COMMON_CHECKPOINT_H_
#define STRATOPT_SOLVERS_COMMON_CHECKPOINT_H_

#include <cstdint>

#include "stratopt/solvers/run/search.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// A safety net for solvers that minimise one common sample. A handful of
// scenarios can reward running off to infinity, as a few lucky returns reward
// unlimited leverage, and nothing in the sample itself shows it.
class Checkpoint {
 public:
  explicit Checkpoint(Search& search) : search_(search) {}

  // Call it once an iteration. When the incumbent has doubled its distance from
  // the start, this compares it with the last point reviewed on eight times as
  // many scenarios, and puts that point and its step back if it is the better.
  // Returns false if the evaluator refuses.
  [[nodiscard]] bool Review(Sample& incumbent, double& step);

  // Above every sample size that has proved misleading.
  int64_t least_size() const { return least_size_; }

 private:
  Search& search_;
  Sample saved_;
  double saved_step_ = 0;
  int64_t least_size_ = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_COMMON_CHECKPOINT_H_
