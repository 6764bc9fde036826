#include "stratopt/models/box_transformation.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

double BoxTransformation::IntoBox(Eigen::Index axis, double coordinate) const {
  const double zone = zones_[axis];
  const double low_turn = box_.lower[axis] - zone;
  const double high_turn = box_.upper[axis] + zone;
  if (coordinate < low_turn || coordinate > high_turn) {
    const double turn =
        std::abs(coordinate - low_turn) < std::abs(coordinate - high_turn)
            ? low_turn
            : high_turn;
    const double depth =
        std::abs(std::remainder(coordinate - turn, 2 * (high_turn - low_turn)));
    coordinate = turn == low_turn ? turn + depth : turn - depth;
  }
  if (const double depth = coordinate - low_turn; depth < 2 * zone) {
    return box_.lower[axis] + depth * depth / (4 * zone);
  }
  if (const double depth = high_turn - coordinate; depth < 2 * zone) {
    return box_.upper[axis] - depth * depth / (4 * zone);
  }
  return coordinate;
}

Vector BoxTransformation::IntoBox(Vector point) const {
  for (Eigen::Index axis = 0; axis < point.size(); ++axis) {
    point[axis] = IntoBox(axis, point[axis]);
  }
  return point;
}

Vector BoxTransformation::OutOfBox(Vector x) const {
  for (Eigen::Index axis = 0; axis < x.size(); ++axis) {
    const double zone = zones_[axis];
    const auto past_bound = [&](double room) {
      return std::max(zone / 2, 2 * std::sqrt(zone * room)) - zone;
    };
    if (const double above = x[axis] - box_.lower[axis]; above < zone) {
      x[axis] = box_.lower[axis] + past_bound(above);
    } else if (const double below = box_.upper[axis] - x[axis]; below < zone) {
      x[axis] = box_.upper[axis] - past_bound(below);
    }
  }
  return x;
}

}  // namespace stratopt::internal
