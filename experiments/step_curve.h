#ifndef STRATOPT_EXPERIMENTS_STEP_CURVE_H_
#define STRATOPT_EXPERIMENTS_STEP_CURVE_H_

#include <vector>

namespace stratopt {

// A function of the share of the budget spent, from 0 to 1, that holds each
// value until the next time. Every metric is read off one.
struct StepCurve {
  double At(double time) const;
  double Area() const;
  // Infinite if it never gets there.
  double FirstTimeBelow(double level) const;

  std::vector<double> times;  // Rising, from 0.
  std::vector<double> values;
};

}  // namespace stratopt

#endif  // STRATOPT_EXPERIMENTS_STEP_CURVE_H_
