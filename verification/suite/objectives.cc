#include "stratopt/verification/suite/objectives.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "stratopt/sampling/marginal.h"
#include "stratopt/verification/suite/trial.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

// Calls come in long runs at one point.
MeanFunction Remember(MeanFunction mean) {
  return [mean = std::move(mean), last = std::vector<double>(),
          value = 0.0](Point x) mutable {
    if (!std::ranges::equal(x, last)) {
      last.assign(x.begin(), x.end());
      value = mean(x);
    }
    return value;
  };
}

}  // namespace

rc::Gen<Vector> RandomVector(Eigen::Index size, double low, double high) {
  return rc::gen::map(Reals(size, low, high),
                      [=](const std::vector<double>& values) {
                        return Vector(Vector::Map(values.data(), size));
                      });
}

rc::Gen<ExponentialSum> RandomExponentialSum(Eigen::Index dimension) {
  return rc::gen::map(RandomVector(3 * dimension, 0.2, 1),
                      [=](const Vector& rates) {
                        return ExponentialSum{rates.reshaped(3, dimension)};
                      });
}

double ConvexBowl::Value(std::span<const double> x) const {
  double sum = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    sum += curvatures[i] * x[i] * x[i] / 2 + (std::cos(x[i]) - 1) / 4;
  }
  return sum;
}

double ConvexBowl::Slope(std::span<const double> x) const {
  double length = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    length = std::hypot(length, curvatures[i] * x[i] - std::sin(x[i]) / 4);
  }
  return length;
}

rc::Gen<ConvexBowl> RandomBowl(size_t dimension, double distance) {
  return rc::gen::construct<ConvexBowl>(
      Reals(dimension, 1.25, 1.75),
      SignedReals(dimension, distance, 2 * distance));
}

double Landscape::Value(Point x) const {
  const Vector point = Vector::Map(x.data(), std::ssize(x));
  return point.dot(coupling * point) / 2 +
         height * (waves * point + phases).array().cos().sum();
}

Vector Landscape::Gradient(Point x) const {
  const Vector point = Vector::Map(x.data(), std::ssize(x));
  const Vector sines = (waves * point + phases).array().sin();
  return coupling * point - height * (waves.transpose() * sines);
}

double Landscape::Least() const {
  std::vector<double> x = start;
  for (int step = 0; step < 2000; ++step) {
    Vector::Map(x.data(), std::ssize(x)) -= Gradient(x) / Lipschitz();
  }
  return Value(x);
}

rc::Gen<Landscape> RandomLandscape(int fewest, int most, double height) {
  return rc::gen::exec([=] {
    const auto size = static_cast<int>(*Count(fewest, most));
    const Matrix factor =
        (*RandomVector(2L * size, -1, 1)).normalized().reshaped(size, 2);
    const Matrix waves = (*RandomVector(2L * size, -1, 1)).reshaped(2, size);
    return Landscape{
        Matrix::Identity(size, size) + 2 * factor * factor.transpose(),
        2 * waves.rowwise().normalized(),
        *RandomVector(2, 0, 2 * std::numbers::pi), height,
        *SignedReals(size, 2, 3)};
  });
}

MeanFunction Remembering(const Landscape& landscape) {
  return Remember(std::bind_front(&Landscape::Value, landscape));
}

Problem WithAdditiveNoise(MeanFunction mean, std::vector<double> start,
                          size_t q, double deviation) {
  Problem problem = {
      .objective =
          [mean = Remember(std::move(mean))](Point x, Scenario& scenario) {
            const Point inputs = scenario.inputs();
            return std::accumulate(inputs.begin(), inputs.end(), mean(x));
          },
      .start = std::move(start),
      .noise = q > 0 ? Noise::kIndependent : Noise::kInputsOnly};
  if (q > 0) {
    const double width = deviation * std::sqrt(3 / static_cast<double>(q));
    problem.inputs = Independent(std::vector(q, Uniform(-width, width)));
  }
  return problem;
}

Problem WithAdditiveNoise(const Landscape& landscape, size_t q,
                          double deviation) {
  return WithAdditiveNoise(std::bind_front(&Landscape::Value, landscape),
                           landscape.start, q, deviation);
}

Problem WithCommonNoise(const Landscape& landscape, double deviation) {
  const double width = deviation * std::numbers::sqrt3;
  return {.objective =
              [mean = Remembering(landscape)](Point x, Scenario& scenario) {
                return mean(x) + scenario.input(0) * x[0] +
                       scenario.input(1) * x[1];
              },
          .start = landscape.start,
          .inputs = Independent({Uniform(-0.6 * width, 0.6 * width),
                                 Uniform(-1.3 * width, 1.3 * width)}),
          .noise = Noise::kInputsOnly};
}

}  // namespace stratopt
