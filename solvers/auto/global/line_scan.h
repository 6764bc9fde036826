// Searches each variable over its whole range while the others stay at the best
// point. That finds the best basin of a sum of terms in one variable each.

#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_LINE_SCAN_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_LINE_SCAN_H_

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

class LineScan {
 public:
  // `box` must outlive it.
  LineScan(const Context& context, const Box& box, const DesignPoint& start);

  // Makes about this many calls, and returns whether it found a lower point.
  Task<bool> Advance(int64_t calls);
  const Vector& best() const { return best_; }

 private:
  // The increase over the best point at each coordinate that was tried. It is
  // taken to hold when the other variables move.
  using Line = std::map<double, double>;

  std::optional<double> NextCoordinate(Eigen::Index variable);
  bool Take(Eigen::Index variable, const DesignPoint& point);

  const Context& context_;
  const GlobalSettings& settings_ = context_.settings.global;
  const Box& box_;
  Vector best_;
  double value_;
  std::vector<Line> lines_;
  int64_t turn_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_LINE_SCAN_H_
