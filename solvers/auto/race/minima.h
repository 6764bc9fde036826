// The local minima that searches have reached.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_MINIMA_H_
#define STRATOPT_SOLVERS_AUTO_RACE_MINIMA_H_

#include <vector>

#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

// The root mean square of two points' differences, as shares of `widths`.
inline double Distance(const Vector& x, const Vector& other,
                       const Vector& widths) {
  return (x - other).cwiseQuotient(widths).norm() /
         std::sqrt(static_cast<double>(x.size()));
}
inline constexpr double kSameBasin = 0.02;

class Minima {
 public:
  Minima(const Goal& goal, Vector widths)
      : goal_(goal), widths_(std::move(widths)) {}

  // For each search that began far from the others, once it is left.
  void Add(const Candidate& candidate, bool settled);

  int searches() const { return searches_; }
  // How many had values of their own.
  int distinct() const;
  // Boender and Rinnooy Kan's rule: those found so far leave less than half of
  // another to be expected.
  bool Exhausted() const;

  // Whether two points are too close to be in different basins.
  bool Near(const Vector& x, const Vector& other) const {
    return Distance(x, other, widths_) < kSameBasin;
  }
  const Vector& widths() const { return widths_; }
  // The best few feasible ones that are away from `answer`, and worse than it
  // but better than the start.
  std::vector<Iterate> Others(const DesignPoint& answer,
                              const DesignPoint& start) const;

 private:
  struct Found {
    Candidate candidate;
    // Whether its search had reached the bottom.
    bool settled;
  };

  const Goal& goal_;
  Vector widths_;
  int searches_ = 0;
  std::vector<Found> found_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_MINIMA_H_
