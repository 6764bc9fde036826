// The square city of the ambulance and facility problems.

#ifndef STRATOPT_PROBLEMS_CITY_H_
#define STRATOPT_PROBLEMS_CITY_H_

#include <cmath>

#include "stratopt/sampling/stream.h"

namespace stratopt {

struct Place {
  double east = 0;
  double north = 0;
};

inline double StreetDistance(Place from, Place to) {
  return std::abs(from.east - to.east) + std::abs(from.north - to.north);
}

// A place in the unit square, with a density that falls linearly with the
// street distance from (0.8, 0.8) and is zero at the origin.
inline Place RandomPlace(Stream& stream) {
  constexpr double kPeak = 1.6;
  while (true) {
    const Place place = {stream.Uniform(), stream.Uniform()};
    if (stream.Uniform(0, kPeak) < kPeak - StreetDistance(place, {0.8, 0.8})) {
      return place;
    }
  }
}

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_CITY_H_
