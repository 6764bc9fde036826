#ifndef STRATOPT_SOLVERS_EXPLANATION_CALLED_VALUES_H_
#define STRATOPT_SOLVERS_EXPLANATION_CALLED_VALUES_H_

#include <cstddef>
#include <set>
#include <utility>
#include <vector>

#include "stratopt/solvers/result.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

// Whether a call of the history failed. One that worked may lack some outputs.
bool Failed(const CallHistory& history, size_t call);

// Where a run's calls worked and where they failed. A regression on those that
// worked would give a figure for any value at all.
class CalledValues {
 public:
  enum class Outcome { kWorks, kFails, kUnknown };

  // `reach` is as NearbyCalls has it.
  CalledValues(const SearchSpace& space, const Result& result,
               const Vector& center, const Vector& reach);

  // With one variable moved from the result to the problem's `value`, which
  // must lie within those of calls that worked if it is to count as working.
  Outcome At(Eigen::Index variable, double value) const;

  // Whether a call worked with a discrete variable at that very value.
  bool Worked(Eigen::Index variable, double value) const {
    return worked_[variable].contains(value);
  }

 private:
  // A call's offset from the result, in reaches.
  double Offset(Eigen::Index variable, double value) const;
  // The calls that speak for the moved point, the nearest first, each with the
  // square of its distance.
  std::vector<std::pair<double, size_t>> Nearest(Eigen::Index variable,
                                                 double value) const;
  Outcome ByFailures(Eigen::Index variable, double value) const;

  const SearchSpace& space_;
  const Result& result_;
  Vector scales_;
  // Each variable's values in calls that worked; for a continuous one, only the
  // least and the greatest.
  std::vector<std::set<double>> worked_;
  // The square of each call's distance from the result. Empty if none failed.
  std::vector<double> distances_;
  double failure_share_ = 0;
  bool fails_by_chance_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EXPLANATION_CALLED_VALUES_H_
