#ifndef STRATOPT_SOLVERS_AUTO_SMOOTHNESS_H_
#define STRATOPT_SOLVERS_AUTO_SMOOTHNESS_H_
#include <cstdint>
#include <span>

#include "stratopt/solvers/core/sample.h"
namespace stratopt {

// Whether each scenario's own objective is smooth on the scale of the probes.
// If it is, the noise in a bend grows as fast as the bend, and widening the
// probes to beat it would never end.
class Smoothness {
 public:
  // Call it once a step. Tests become rare once they agree.
  bool Due() { return --steps_to_test_ < 0; }

  // Takes an opposite pair of probes, and the pair at half their length, all on
  // the centre's scenarios.
  void Observe(const Sample& center, std::span<const Sample> pair,
               std::span<const Sample> half_pair);

  bool smooth() const;

 private:
  // The recent share of scenarios that looked smooth.
  double share_ = 0.5;
  int64_t interval_ = 1;
  int64_t steps_to_test_ = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_AUTO_SMOOTHNESS_H_
