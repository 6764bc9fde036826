#ifndef STRATOPT_SOLVERS_ASTRO_DF_VISITED_POINTS_H_
#define STRATOPT_SOLVERS_ASTRO_DF_VISITED_POINTS_H_

#include <cstddef>
#include <deque>
#include <vector>

#include "stratopt/models/box.h"
#include "stratopt/solvers/samples/sample.h"

namespace stratopt {

// The most recent points, with their samples, for a design to reuse.
class VisitedPoints {
 public:
  // Forgets the oldest beyond `capacity`.
  void Add(Sample sample, size_t capacity);

  // The feasible ones within `radius` of `center` and inside `bounds`, farthest
  // first, since those say most about the slope. Valid until the next change.
  std::vector<Sample*> Near(const Vector& center, double radius,
                            const Box& bounds);

  // Moves out one that Near returned.
  static Sample Take(Sample* sample);

 private:
  std::deque<Sample> samples_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_VISITED_POINTS_H_
