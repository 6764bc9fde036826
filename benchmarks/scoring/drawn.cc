#include "stratopt/benchmarks/scoring/drawn.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "stratopt/problems/problem.h"
#include "stratopt/sampling/stream.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

using Point = std::span<const double>;

enum class Shape { kBowl, kValley, kKinks, kSaturating, kRipples, kWells };
enum class Randomness { kNone, kAdditive, kRelative, kSmooth, kRough };

constexpr double kHalfWidth = 5;

// A function with a least value of 0, and 1 at the start.
class DrawnProblem {
 public:
  DrawnProblem(Form form, uint64_t seed);

  Problem Make() const;
  int64_t budget() const { return budget_; }
  double Gap(Point x) const;
  // Moves the optimum, as an edit to the model would.
  void Alter() {
    for (double& part : optimum_) part *= 0.7;
  }
  bool variant() const { return variant_; }

 private:
  bool Limited() const {
    return form_ == Form::kConstraint || form_ == Form::kIntegersUnderLimit;
  }
  bool IsInteger(size_t i) const {
    return (form_ == Form::kIntegers || form_ == Form::kIntegersUnderLimit) &&
           (i == 0 || !variant_);
  }
  std::vector<double> Coordinates(Point x) const;
  double Height(Point x) const;
  // How far `x` is past a plane through the optimum.
  double Excess(Point x) const;
  double Disturbance(Point x, Stream& stream) const;
  double Call(Point x, Scenario& scenario) const;

  Form form_;
  Shape shape_;
  Randomness randomness_;
  // Picks among a form's variants.
  bool variant_;
  size_t size_;
  int64_t budget_;
  double deviation_;
  double unit_ = 1;
  std::vector<double> start_;
  std::vector<double> optimum_;
  std::vector<double> normal_;
  // The problem's variables are the function's times these.
  std::vector<double> scales_;
  // A row for each coordinate.
  std::vector<std::vector<double>> map_;
  std::vector<std::vector<double>> wells_;
};

DrawnProblem::DrawnProblem(Form form, uint64_t seed) : form_(form) {
  Stream stream(seed, 100 + static_cast<uint64_t>(form));
  shape_ = static_cast<Shape>(form == Form::kManyBasins ? 4 + stream.Bits() % 2
                                                        : stream.Bits() % 4);
  randomness_ = static_cast<Randomness>(stream.Bits() % 5);
  variant_ = stream.Uniform() < 0.5;
  size_ = 2 + stream.Bits() % (form > Form::kFailures ? 3 : 5);
  const double sweeps = form == Form::kLong          ? 400
                        : form == Form::kCalibration ? 5
                                                     : 15;
  budget_ = std::llround(sweeps * std::pow(8, stream.Uniform()) *
                         static_cast<double>(size_ + 1));
  deviation_ = 0.002 * std::pow(50, stream.Uniform());
  const double mixing = stream.Uniform() < 0.4 ? 0 : 0.4;
  const double condition = std::pow(30, stream.Uniform());
  wells_.resize(12);
  for (size_t i = 0; i < size_; ++i) {
    start_.push_back(stream.Uniform(-4, 4));
    optimum_.push_back(stream.Uniform(-3.5, 3.5));
    normal_.push_back(stream.Normal() / std::sqrt(size_) / kHalfWidth);
    std::vector<double>& row = map_.emplace_back();
    const double scale = std::pow(condition, stream.Uniform(-0.5, 0.5));
    for (size_t j = 0; j < size_; ++j) {
      row.push_back(scale * (i == j ? 1 : mixing * stream.Normal()));
    }
    for (auto& well : wells_) well.push_back(stream.Uniform(-4.5, 4.5));
  }
  scales_.assign(size_, 1);
  for (size_t i = 0; form == Form::kScales && i < size_; ++i) {
    scales_[i] = std::pow(10, stream.Uniform(-3, 3));
    // The start then says little of the size.
    if (stream.Uniform() < 0.3) start_[i] *= variant_ ? 0 : 1e-3;
  }
  for (size_t i = 0; i < size_; ++i) {
    if (!IsInteger(i)) continue;
    start_[i] = std::round(start_[i]);
    optimum_[i] = std::round(optimum_[i]);
  }
  if (form == Form::kCategories) {
    start_[0] = 0;
    optimum_[0] = static_cast<double>(stream.Bits() % 3);
  }
  if (Excess(start_) > 0) {
    for (double& part : normal_) part = -part;
  }
  unit_ = std::max(1e-3, Height(start_));
}

std::vector<double> DrawnProblem::Coordinates(Point x) const {
  std::vector<double> z(size_);
  for (size_t i = 0; i < size_; ++i) {
    for (size_t j = 0; j < size_; ++j) {
      double offset = x[j] / scales_[j] - optimum_[j];
      // Past an edge, the first variable has no more effect.
      if (form_ == Form::kPlateaus && variant_ && j == 0) {
        offset = std::clamp(offset, -1.5, 1.5);
      }
      z[i] += map_[i][j] * offset;
    }
  }
  for (size_t i = size_; shape_ == Shape::kValley && i-- > 1;) {
    z[i] = 3 * (z[i] - 0.3 * z[i - 1] * z[i - 1]);
  }
  for (double& part : z) {
    if (shape_ == Shape::kSaturating) part = std::asinh(2 * part);
  }
  return z;
}

double DrawnProblem::Height(Point x) const {
  double sum = 0;
  for (const double z : Coordinates(x)) {
    sum += shape_ == Shape::kKinks && form_ != Form::kCalibration ? std::abs(z)
                                                                  : z * z;
    if (shape_ == Shape::kRipples) {
      sum += 4 * (1 - std::cos(std::numbers::pi * z));
    }
  }
  if (form_ == Form::kPlateaus && !variant_ && unit_ != 1) {
    return std::min(1.0, 2 * sum / unit_);
  }
  if (shape_ != Shape::kWells) return sum / unit_;
  double depth = std::exp(-sum / 4 / static_cast<double>(size_));
  for (size_t k = 0; k < wells_.size(); ++k) {
    double square = 0;
    for (size_t i = 0; i < size_; ++i) {
      square += std::pow(x[i] - wells_[k][i], 2);
    }
    depth =
        std::max(depth, (0.9 - 0.05 * static_cast<double>(k)) *
                            std::exp(-square / 4 / static_cast<double>(size_)));
  }
  return (1 - depth) / unit_;
}

double DrawnProblem::Excess(Point x) const {
  double sum = 0;
  for (size_t i = 0; i < size_; ++i) sum += normal_[i] * (x[i] - optimum_[i]);
  return sum;
}

// Its mean is 0 everywhere.
double DrawnProblem::Disturbance(Point x, Stream& stream) const {
  if (form_ == Form::kRareEvents) {
    const double chance = 0.003 + deviation_ / 2;
    const double event = stream.Uniform() < chance ? 1 / chance - 1 : -1;
    return 0.2 * event * (variant_ ? Excess(x) : Height(x));
  }
  if (randomness_ == Randomness::kNone) return 0;
  if (randomness_ == Randomness::kRelative) {
    return 0.3 * Height(x) * stream.Normal();
  }
  double sum = stream.Normal();
  for (size_t i = 0; i < size_ && randomness_ != Randomness::kAdditive; ++i) {
    sum += randomness_ == Randomness::kSmooth
               ? stream.Normal() * x[i] / scales_[i] / 2
               : std::fmod(100 + stream.Uniform() + x[i] / scales_[i] / 2, 1) -
                     0.5;
  }
  return deviation_ * sum;
}

double DrawnProblem::Call(Point x, Scenario& scenario) const {
  // Independent noise is drawn anew at every point.
  uint64_t key = scenario.seed();
  if (randomness_ <= Randomness::kRelative) {
    for (const double part : x) {
      key = Stream(key, std::bit_cast<uint64_t>(part)).Bits();
    }
  }
  Stream stream(key);
  const double value = Height(x) + Disturbance(x, stream);
  if (form_ == Form::kFailures) {
    const double edge = variant_ && randomness_ != Randomness::kNone
                            ? 0.3 + 0.1 * stream.Normal()
                            : 0.02;
    return Excess(x) > edge ? NAN : value;
  }
  if (Limited()) {
    scenario.SetOutputs({Excess(x) + Disturbance(optimum_, stream)});
    return value - 0.3 * Excess(x);
  }
  if (form_ == Form::kComposite) {
    const double count = 2 + std::tanh(Excess(x));
    scenario.SetOutputs({count * (1 + deviation_ * stream.Normal())});
    return variant_ ? (1 + value) * count
                    : value + deviation_ * (1 + Height(x)) * stream.Normal();
  }
  if (form_ != Form::kCalibration) return value;
  std::vector<double> residuals;
  for (const double z : Coordinates(x)) {
    for (int copy = 0; copy < 2; ++copy) {
      residuals.push_back(z / std::sqrt(2 * unit_) + Disturbance(x, stream));
    }
  }
  scenario.SetOutputs({residuals.begin() + 1, residuals.end()});
  return residuals[0];
}

Problem DrawnProblem::Make() const {
  const bool independent = randomness_ == Randomness::kAdditive ||
                           randomness_ == Randomness::kRelative;
  Problem problem = {
      .objective = [this](Point x,
                          Scenario& scenario) { return Call(x, scenario); },
      .start = start_,
      .noise = independent ? Noise::kIndependent : Noise::kDetect,
      .variables = std::vector<Variable>(size_)};
  if (form_ != Form::kUnbounded && form_ != Form::kScales) {
    problem.lower = {-kHalfWidth};
    problem.upper = {kHalfWidth};
  }
  for (size_t i = 0; i < size_; ++i) {
    problem.variables[i].integer = IsInteger(i);
    problem.start[i] *= scales_[i];
  }
  if (form_ == Form::kCategories) {
    problem.variables[0].choices = {"a", "b", "c"};
  } else if (Limited()) {
    problem.outputs = {"cost", "excess"};
    problem.constraints = {variant_ ? "excess <= 0"
                                    : "prob(excess > 0) <= 0.5"};
  } else if (form_ == Form::kComposite) {
    problem.outputs = {"cost", "count"};
    problem.objective_expression =
        variant_ ? "cost / count" : "cvar(cost, 0.8)";
  } else if (form_ == Form::kCalibration) {
    problem.observed.resize(2 * size_);
  }
  return problem;
}

double DrawnProblem::Gap(Point x) const {
  const double excess = Excess(x);
  const double limit = Limited()                  ? 1e-9
                       : form_ == Form::kFailures ? (variant_ ? 0.14 : 0.02)
                                                  : HUGE_VAL;
  return Height(x) + (excess > limit ? 0.1 : 0) +
         (Limited() ? 0.3 * std::abs(excess) : 0);
}

}  // namespace

double GapOnDrawnProblem(Form form, uint64_t seed, const Solver& solver) {
  DrawnProblem drawn(form, seed);
  const Problem problem = drawn.Make();
  Options options = {.budget = drawn.budget(),
                     .seed = seed,
                     .batch = form == Form::kBatches ? 8 : 1,
                     .explain = false};
  if (form == Form::kWarmStart) {
    Problem logged = problem;
    std::vector<EarlierCall> calls;
    logged.objective = [&](Point x, Scenario& scenario) {
      const double value = problem.objective(x, scenario);
      calls.push_back(
          {{x.begin(), x.end()}, {value}, 1 + int64_t{scenario.seed()}});
      return value;
    };
    options.budget /= 2;
    Minimize(logged, solver, options).IgnoreError();
    options.warm_start = std::move(calls);
    if (drawn.variant()) drawn.Alter();
  }
  const absl::StatusOr<Result> result = Minimize(problem, solver, options);
  return result.ok() ? std::clamp(drawn.Gap(result->x), 1e-7, 10.0) : 10;
}

}  // namespace stratopt
