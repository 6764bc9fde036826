#include "stratopt/experiments/step_curve.h"

#include <algorithm>
#include <cmath>

namespace stratopt {

double StepCurve::At(double time) const {
  return values[std::ranges::upper_bound(times, time) - times.begin() - 1];
}

double StepCurve::Area() const {
  double area = 0;
  for (size_t i = 0; i < times.size(); ++i) {
    const double width = (i + 1 < times.size() ? times[i + 1] : 1) - times[i];
    if (width > 0) area += width * values[i];
  }
  return area;
}

double StepCurve::FirstTimeBelow(double level) const {
  for (size_t i = 0; i < times.size(); ++i) {
    if (values[i] < level) return times[i];
  }
  return HUGE_VAL;
}

}  // namespace stratopt
