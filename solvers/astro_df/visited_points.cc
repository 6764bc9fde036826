#include "stratopt/solvers/astro_df/visited_points.h"

#include <algorithm>
#include <utility>

namespace stratopt {

void VisitedPoints::Add(Sample sample, size_t capacity) {
  samples_.push_back(std::move(sample));
  while (samples_.size() > capacity) samples_.pop_front();
}

std::vector<Sample*> VisitedPoints::Near(const Vector& center, double radius,
                                         const Box& bounds) {
  std::erase_if(samples_, [](const Sample& sample) {
    return sample.size() == 0 || !sample.mostly_worked();
  });
  const auto distance = [&](const Sample* sample) {
    return (sample->x - center).norm();
  };
  std::vector<Sample*> near;
  for (Sample& sample : samples_) {
    // A step to the boundary leaves the old centre there, give or take
    // rounding.
    if (distance(&sample) <= radius * (1 + 1e-9) && bounds.Contains(sample.x)) {
      near.push_back(&sample);
    }
  }
  std::ranges::stable_sort(near, std::ranges::greater(), distance);
  return near;
}

Sample VisitedPoints::Take(Sample* sample) {
  return std::exchange(*sample, Sample());
}

}  // namespace stratopt
