#include "stratopt/problems/least_squares_functions.h"

#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <numeric>
#include <utility>

namespace stratopt {
namespace {

using Point = std::span<const double>;
using Residuals = std::span<double>;

// The formulas count from 1.
double Nth(size_t index) { return static_cast<double>(index + 1); }

void LinearFullRank(Point x, Residuals r) {
  const double mean = std::reduce(x.begin(), x.end()) / Nth(r.size() - 1);
  for (size_t i = 0; i < r.size(); ++i) {
    r[i] = (i < x.size() ? x[i] : 0) - 2 * mean - 1;
  }
}

double WeightedSum(Point x, size_t first, size_t end) {
  double sum = 0;
  for (size_t j = first; j < end; ++j) sum += Nth(j) * x[j];
  return sum;
}

void LinearRankOne(Point x, Residuals r) {
  const double sum = WeightedSum(x, 0, x.size());
  for (size_t i = 0; i < r.size(); ++i) r[i] = Nth(i) * sum - 1;
}

void LinearRankOneWithZeros(Point x, Residuals r) {
  const double sum = WeightedSum(x, 1, x.size() - 1);
  for (size_t i = 0; i < r.size(); ++i) r[i] = (Nth(i) - 1) * sum - 1;
  r.back() = -1;
}

void Rosenbrock(Point x, Residuals r) {
  r[0] = 10 * (x[1] - x[0] * x[0]);
  r[1] = 1 - x[0];
}

void HelicalValley(Point x, Residuals r) {
  // The angle in turns, from -1/4 to 3/4.
  double turn = std::atan2(x[1], x[0]) / (2 * std::numbers::pi);
  if (turn < -0.25) turn += 1;
  r[0] = 10 * (x[2] - 10 * turn);
  r[1] = 10 * (std::hypot(x[0], x[1]) - 1);
  r[2] = x[2];
}

void PowellSingular(Point x, Residuals r) {
  r[0] = x[0] + 10 * x[1];
  r[1] = std::sqrt(5) * (x[2] - x[3]);
  r[2] = std::pow(x[1] - 2 * x[2], 2);
  r[3] = std::sqrt(10) * std::pow(x[0] - x[3], 2);
}

void FreudensteinRoth(Point x, Residuals r) {
  const double square = x[1] * x[1];
  r[0] = x[0] - 13 - 2 * x[1] + 5 * square - square * x[1];
  r[1] = x[0] - 29 - 14 * x[1] + square + square * x[1];
}

void Bard(Point x, Residuals r) {
  constexpr std::array<double, 15> kY = {0.14, 0.18, 0.22, 0.25, 0.29,
                                         0.32, 0.35, 0.39, 0.37, 0.58,
                                         0.73, 0.96, 1.34, 2.1,  4.39};
  for (size_t i = 0; i < r.size(); ++i) {
    const double u = Nth(i);
    const double v = 16 - u;
    r[i] = kY[i] - x[0] - u / (v * x[1] + std::fmin(u, v) * x[2]);
  }
}

void KowalikOsborne(Point x, Residuals r) {
  constexpr std::array<double, 11> kY = {0.1957, 0.1947, 0.1735, 0.16,
                                         0.0844, 0.0627, 0.0456, 0.0342,
                                         0.0323, 0.0235, 0.0246};
  constexpr std::array<double, 11> kU = {
      4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625};
  for (size_t i = 0; i < r.size(); ++i) {
    const double u = kU[i];
    r[i] = kY[i] - x[0] * (u * u + u * x[1]) / (u * u + u * x[2] + x[3]);
  }
}

void Meyer(Point x, Residuals r) {
  constexpr std::array<double, 16> kY = {
      34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
      8261,  7030,  6005,  5147,  4427,  3820,  3307,  2872};
  for (size_t i = 0; i < r.size(); ++i) {
    r[i] = x[0] * std::exp(x[1] / (45 + 5 * Nth(i) + x[2])) - kY[i];
  }
}

void Watson(Point x, Residuals r) {
  constexpr size_t kNodes = 29;
  for (size_t i = 0; i < kNodes; ++i) {
    // Horner's rule for the polynomial with these coefficients, and its slope.
    const double t = Nth(i) / kNodes;
    double value = 0;
    double slope = 0;
    for (size_t j = x.size(); j-- > 0;) {
      slope = slope * t + value;
      value = value * t + x[j];
    }
    r[i] = slope - value * value - 1;
  }
  r[kNodes] = x[0];
  r[kNodes + 1] = x[1] - x[0] * x[0] - 1;
}

void BoxThreeDimensional(Point x, Residuals r) {
  for (size_t i = 0; i < r.size(); ++i) {
    const double t = Nth(i) / 10;
    r[i] = std::exp(-t * x[0]) - std::exp(-t * x[1]) -
           x[2] * (std::exp(-t) - std::exp(-10 * t));
  }
}

void JennrichSampson(Point x, Residuals r) {
  for (size_t i = 0; i < r.size(); ++i) {
    r[i] = 2 + 2 * Nth(i) - std::exp(Nth(i) * x[0]) - std::exp(Nth(i) * x[1]);
  }
}

void BrownDennis(Point x, Residuals r) {
  for (size_t i = 0; i < r.size(); ++i) {
    const double t = Nth(i) / 5;
    r[i] = std::pow(x[0] + t * x[1] - std::exp(t), 2) +
           std::pow(x[2] + x[3] * std::sin(t) - std::cos(t), 2);
  }
}

// The error of the rule with nodes x in integrating each Chebyshev polynomial,
// shifted to [0, 1].
void Chebyquad(Point x, Residuals r) {
  for (size_t i = 0; i < r.size(); ++i) {
    r[i] = i % 2 == 1 ? 1 / (Nth(i) * Nth(i) - 1) : 0;
  }
  for (const double node : x) {
    const double t = 2 * node - 1;
    double previous = 1;
    double current = t;
    for (double& residual : r) {
      residual += current / Nth(x.size() - 1);
      previous = std::exchange(current, 2 * t * current - previous);
    }
  }
}

void BrownAlmostLinear(Point x, Residuals r) {
  const double excess = std::reduce(x.begin(), x.end()) - Nth(x.size());
  for (size_t i = 0; i < r.size(); ++i) r[i] = x[i] + excess;
  r.back() = std::reduce(x.begin(), x.end(), 1.0, std::multiplies()) - 1;
}

void Osborne1(Point x, Residuals r) {
  constexpr std::array<double, 33> kY = {
      0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.85,  0.818,
      0.784, 0.751, 0.718, 0.685, 0.658, 0.628, 0.603, 0.58,  0.558,
      0.538, 0.522, 0.506, 0.49,  0.478, 0.467, 0.457, 0.448, 0.438,
      0.431, 0.424, 0.42,  0.414, 0.411, 0.406};
  for (size_t i = 0; i < r.size(); ++i) {
    const double t = 10 * (Nth(i) - 1);
    r[i] =
        kY[i] - x[0] - x[1] * std::exp(-t * x[3]) - x[2] * std::exp(-t * x[4]);
  }
}

void Osborne2(Point x, Residuals r) {
  constexpr std::array<double, 65> kY = {
      1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725,
      0.746, 0.679, 0.608, 0.655, 0.616, 0.606, 0.602, 0.626, 0.651, 0.724,
      0.649, 0.649, 0.694, 0.644, 0.624, 0.661, 0.612, 0.558, 0.533, 0.495,
      0.5,   0.423, 0.395, 0.375, 0.372, 0.391, 0.396, 0.405, 0.428, 0.429,
      0.523, 0.562, 0.607, 0.653, 0.672, 0.708, 0.633, 0.668, 0.645, 0.632,
      0.591, 0.559, 0.597, 0.625, 0.739, 0.71,  0.729, 0.72,  0.636, 0.581,
      0.428, 0.292, 0.162, 0.098, 0.054};
  for (size_t i = 0; i < r.size(); ++i) {
    const double t = (Nth(i) - 1) / 10;
    r[i] = kY[i] - x[0] * std::exp(-t * x[4]);
    for (size_t peak = 1; peak <= 3; ++peak) {
      r[i] -= x[peak] * std::exp(-x[peak + 4] * std::pow(t - x[peak + 7], 2));
    }
  }
}

void Bdqrtic(Point x, Residuals r) {
  for (size_t i = 0; 2 * i < r.size(); ++i) {
    double squares = 5 * x.back() * x.back();
    for (size_t j = 0; j < 4; ++j) squares += Nth(j) * x[i + j] * x[i + j];
    r[i] = 3 - 4 * x[i];
    r[r.size() / 2 + i] = squares;
  }
}

void Cube(Point x, Residuals r) {
  r[0] = x[0] - 1;
  for (size_t i = 1; i < r.size(); ++i) {
    r[i] = 10 * (x[i] - std::pow(x[i - 1], 3));
  }
}

void Mancino(Point x, Residuals r) {
  for (size_t i = 0; i < r.size(); ++i) {
    r[i] = 1400 * x[i] + std::pow(Nth(i) - 50, 3);
    for (size_t j = 0; j < x.size(); ++j) {
      const double v = std::sqrt(x[i] * x[i] + Nth(i) / Nth(j));
      const double angle = std::log(v);
      r[i] += v * (std::pow(std::sin(angle), 5) + std::pow(std::cos(angle), 5));
    }
  }
}

// Two dipoles in the complex plane, whose first four moments are given.
void Heart8(Point x, Residuals r) {
  using Complex = std::complex<double>;
  constexpr std::array<double, 8> kOffsets = {0.69, 0.044, 1.57, 1.31,
                                              2.65, -2,    12.6, -9.48};
  Complex first(x[0], x[2]);
  Complex second(x[1], x[3]);
  for (size_t i = 0; i < r.size(); i += 2) {
    r[i] = (first + second).real() + kOffsets[i];
    r[i + 1] = (first + second).imag() + kOffsets[i + 1];
    first *= Complex(x[4], x[6]);
    second *= Complex(x[5], x[7]);
  }
}

}  // namespace

void LeastSquaresResiduals(int function, Point x, Residuals residuals) {
  constexpr std::array<void (*)(Point, Residuals), kLeastSquaresFunctions>
      kFunctions = {LinearFullRank,
                    LinearRankOne,
                    LinearRankOneWithZeros,
                    Rosenbrock,
                    HelicalValley,
                    PowellSingular,
                    FreudensteinRoth,
                    Bard,
                    KowalikOsborne,
                    Meyer,
                    Watson,
                    BoxThreeDimensional,
                    JennrichSampson,
                    BrownDennis,
                    Chebyquad,
                    BrownAlmostLinear,
                    Osborne1,
                    Osborne2,
                    Bdqrtic,
                    Cube,
                    Mancino,
                    Heart8};
  kFunctions.at(function - 1)(x, residuals);
}

}  // namespace stratopt
