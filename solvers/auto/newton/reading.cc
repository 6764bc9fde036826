#include "stratopt/solvers/auto/newton/reading.h"

#include <cmath>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

double FailureShare(const Sample& sample) {
  return 1 - static_cast<double>(sample.moments.count()) /
                 static_cast<double>(sample.size());
}

// On the unit sphere, corner j < d is `own` times axis j less `shared` times
// the sum of the axes, and the last corner is minus their sum.
struct Simplex {
  explicit Simplex(double dimension)
      : own(std::sqrt((dimension + 1) / dimension)),
        last(1 / std::sqrt(dimension)),
        shared((own - last) / dimension) {}

  double own;
  double last;
  double shared;
};

}  // namespace

void NoiseLevels::Blend(const NoiseLevels& reading, double weight,
                        double value_weight) {
  slope = std::lerp(slope, reading.slope, weight);
  second_difference =
      std::lerp(second_difference, reading.second_difference, weight);
  value = std::lerp(value, reading.value, value_weight);
}

Reading Reading::FromPairs(std::span<const Sample> samples, double target,
                           bool hidden_constraint) {
  const Sample& center = samples[0];
  const Index count = std::ssize(samples) / 2;
  Reading reading = {.slopes = ArrayXd::Zero(count),
                     .second_differences = ArrayXd::Constant(count, target),
                     .value = center.moments.mean(),
                     .failure_share = FailureShare(center),
                     .failure_slopes = ArrayXd(count)};
  RunningMoments slope_noise;
  RunningMoments bend_noise;
  for (Index j = 0; j < count; ++j) {
    const Sample& up = samples[2 * j + 1];
    const Sample& down = samples[2 * j + 2];
    const bool up_failed = hidden_constraint && up.moments.count() == 0;
    const bool down_failed = hidden_constraint && down.moments.count() == 0;
    RunningMoments slopes;
    RunningMoments second_differences;
    for (int64_t i = 0; i < center.size(); ++i) {
      double change_up = up.values[i] - center.values[i];
      double change_down = down.values[i] - center.values[i];
      const double increase =
          2 * std::fmax(target, std::abs(up_failed ? change_down : change_up));
      if (up_failed) change_up = increase;
      if (down_failed) change_down = increase;
      slopes.Add((up_failed || down_failed ? change_up - change_down
                                           : up.values[i] - down.values[i]) /
                 2);
      second_differences.Add(change_up + change_down);
    }
    if (slopes.count() > 0) reading.slopes[j] = slopes.mean();
    if (second_differences.count() > 0) {
      reading.second_differences[j] = second_differences.mean();
    }
    if (slopes.count() > 1) slope_noise.Add(slopes.variance());
    if (second_differences.count() > 1) {
      bend_noise.Add(second_differences.variance());
    }
    reading.failure_slopes[j] = (FailureShare(up) - FailureShare(down)) / 2;
    reading.met_boundary = reading.met_boundary || up_failed || down_failed;
  }
  reading.noise = {slope_noise.count() > 0 ? slope_noise.mean() : 0,
                   bend_noise.count() > 0 ? bend_noise.mean() : 0,
                   center.moments.count() > 1 ? center.moments.variance() : 0};
  return reading;
}

Reading Reading::FromSimplex(std::span<const Sample> samples,
                             const ArrayXd& signs) {
  const Index count = signs.size();
  ArrayXd increases(count + 1);
  for (Index j = 0; j <= count; ++j) increases[j] = samples[j].moments.mean();
  const double value = increases.mean();
  increases -= value;
  const auto dimension = static_cast<double>(count);
  const Simplex simplex(dimension);
  return {.slopes = signs * dimension / (dimension + 1) *
                    (simplex.own * increases.head(count) +
                     (simplex.shared - simplex.last) * increases[count]),
          .value = value};
}

Matrix SimplexCorners(const Matrix& radii, const ArrayXd& signs) {
  const Index count = signs.size();
  const Simplex simplex(static_cast<double>(count));
  const Vector sum = radii * signs.matrix();
  Matrix corners(radii.rows(), count + 1);
  corners.leftCols(count) =
      (radii * (simplex.own * signs).matrix().asDiagonal()).colwise() -
      simplex.shared * sum;
  corners.col(count) = -simplex.last * sum;
  return corners;
}

}  // namespace stratopt::internal
