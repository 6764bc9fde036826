#include "stratopt/solvers/auto/local/first_design.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratopt/models/term_variances.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// A variable whose effect is under this share of the others' is hardly probed.
constexpr double kFaint = 1e-3;
// A change counts once it is this many times the range of the centre's values.
constexpr double kNoiseMargin = 3;
constexpr int kMostAttempts = 5;

double NoiseSize(const FirstDesign& design) {
  const auto [least, most] = std::ranges::minmax(design.center_values);
  return most - least;
}

// For each variable, the larger change that its probes made.
ArrayXd Effects(const FirstDesign& design) {
  ArrayXd effects = ArrayXd::Zero(std::ssize(design.pairs));
  for (Index i = 0; i < effects.size(); ++i) {
    for (const Observation& probe : design.pairs[i]) {
      if (!std::isfinite(probe.value)) continue;
      effects[i] =
          std::max(effects[i], std::abs(probe.value - design.center.value));
    }
  }
  return effects;
}

void Probe(Context& context, const std::vector<Index>& variables,
           FirstDesign& design) {
  const Vector& center = design.center.x;
  const Vector lengths = context.FirstProbes();
  const Box steps = context.box().StepsFrom(center);
  std::vector<Vector> points;
  for (const Index i : variables) {
    // Round points give round values, which say little about noise.
    const double length = lengths[i] * context.search.stream().Uniform(0.9, 1);
    for (const double offset :
         AxisOffsets(length, steps.lower[i], steps.upper[i])) {
      points.push_back(context.box().Project(
          center + offset * Vector::Unit(center.size(), i)));
    }
  }
  const std::vector<double> values = context.oracle.Values(points);
  for (size_t k = 0; k < points.size(); ++k) {
    design.pairs[variables[k / 2]][k % 2] = {points[k], values[k]};
  }
}

// Whether the value falls along a variable with hardly a second difference, and
// has room to go on falling.
bool RunsStraight(const Context& context, const FirstDesign& design,
                  Index variable) {
  constexpr double kProbesAway = 30;
  const auto& [first, second] = design.pairs[variable];
  const Observation& center = design.center;
  const double offset = first.x[variable] - center.x[variable];
  const DiagonalModel line = design.Along(variable, offset);
  const double slope = line.gradient[0];
  const double far =
      center.x[variable] - std::copysign(kProbesAway, slope) * offset;
  return std::isfinite(first.value + second.value) &&
         std::abs(slope) >
             kProbesAway * (std::abs(line.curvature[0]) + NoiseSize(design)) &&
         context.box().lower[variable] < far &&
         far < context.box().upper[variable];
}

// Whether both probes along a variable have left the basin for a plateau: they
// rise alike, and a far shorter one changes the value by much of that.
bool Overshoots(Context& context, const FirstDesign& design, Index variable) {
  constexpr double kShorter = 8;
  const auto& [first, second] = design.pairs[variable];
  const Observation& center = design.center;
  const double rise = std::min(first.value, second.value) - center.value;
  const double noise = kNoiseMargin * NoiseSize(design);
  if (!(rise > 2 * noise &&
        std::abs(first.value - second.value) < rise / 10 + noise)) {
    return false;
  }
  const double change =
      context.oracle.Value(center.x + (first.x - center.x) / kShorter) -
      center.value;
  return std::isfinite(change) &&
         std::abs(change) > std::max(noise, 1.5 * rise / kShorter);
}

void CallCenter(Context& context, FirstDesign& design) {
  Oracle& oracle = context.oracle;
  const Evaluator& evaluator = context.search.evaluator();
  const Vector& x = design.center.x;
  std::vector<double>& values = design.center_values;
  const Archive::Entry* known = oracle.archive().Find(x);
  if (oracle.noise() == NoiseKind::kIndependent && known != nullptr &&
      x == context.search.space().start()) {
    for (size_t i = 0; i < known->responses.size();
         i += known->point.means.size()) {
      if (!std::isnan(known->responses[i])) {
        values.push_back(known->responses[i]);
      }
    }
  } else {
    values = {oracle.Value(x)};
  }
  if (values.size() == 1 && std::isfinite(values[0]) &&
      !evaluator.common_noise() && oracle.noise() != NoiseKind::kNone) {
    const double again = oracle.FreshValue(x);

    if (!std::isnan(again) && oracle.noisy()) values.push_back(again);
  }
  if (values.size() == 2 && context.anchored &&
      evaluator.remaining() > 2 * (x.size() + 1)) {
    if (const double third = oracle.FreshValue(x); !std::isnan(third)) {
      values.push_back(third);
    }
  }
  design.center.value = std::reduce(values.begin(), values.end()) /
                        static_cast<double>(values.size());
}

}  // namespace

bool FirstDesign::Flat() const { return Effects(*this).isZero(0); }

const Observation* FirstDesign::LowestProbe() const {
  const Observation* lowest = nullptr;
  for (const auto& pair : pairs) {
    for (const Observation& probe : pair) {
      if (probe.value < (lowest ? lowest->value : HUGE_VAL)) lowest = &probe;
    }
  }
  return lowest;
}

DiagonalModel FirstDesign::Along(Index variable, double length) const {
  std::array<AxisProbe, 2> pair;
  std::ranges::transform(
      pairs[variable], pair.begin(), [&](const Observation& end) {
        return AxisProbe{(end.x[variable] - center.x[variable]) / length,
                         end.value - center.value};
      });
  return FitDiagonalModel(pair);
}

FirstDesign MakeFirstDesign(Context& context, const Vector& start) {
  FirstDesign design = {.center = {start}};
  CallCenter(context, design);
  if (!std::isfinite(design.center.value)) return design;
  design.pairs.resize(start.size());
  std::vector<Index> variables(start.size());
  std::iota(variables.begin(), variables.end(), 0);
  for (int attempt = 1; !variables.empty() && context.running(); ++attempt) {
    Probe(context, variables, design);
    if (attempt == kMostAttempts || context.first_radii) break;
    const ArrayXd effects = Effects(design);
    const double faint =
        std::max({kFaint * Typical(effects), kNoiseMargin * NoiseSize(design),
                  kFaint * kFaint * std::abs(design.center.value)});
    std::erase_if(variables, [&](Index i) {
      if (Overshoots(context, design, i)) {
        context.scaling.Multiply(i, 0.1);
        return false;
      }
      if (effects[i] <= faint && context.scaling.Enlarge(i)) return false;
      if (effects[i] > 10 * kFaint * effects.maxCoeff() ||
          !RunsStraight(context, design, i)) {
        return true;
      }
      context.scaling.Multiply(i, 10);
      return false;
    });
  }
  return design;
}

LocalModel ModelFrom(const Context& context, const FirstDesign& design) {
  const double noise = NoiseSize(design);
  const ArrayXd effects = Effects(design) + noise;
  const double unit = Typical(effects);
  ArrayXd shares = (unit / effects).sqrt().min(1).max(0.1);
  // Probes that noise drowns say only that they were too short.
  if (noise > 0) {
    shares *=
        std::clamp(kNoiseMargin * noise / Typical(Effects(design)), 1.0, 4.0);
  }

  PerTerm variances = TermVariances::Smooth();
  variances[kRelativeNoise] = 1e-4;
  if (context.oracle.noise() == NoiseKind::kIndependent) {
    variances[kNoise] = std::pow(noise / unit, 2) + 1e-8;
    // Probes that span much of a box may straddle dimples, which must not pass
    // for noise.
    if (!context.anchored || context.Bounded()) variances[kRough] = 0.03;
  } else {
    variances[kRough] = 1e-6;
  }
  const Observation& lowest = *design.LowestProbe();
  LocalModel model(context.constants,
                   lowest.value < design.center.value - kNoiseMargin * noise
                       ? lowest
                       : design.center,
                   Ellipsoid::AlongAxes(context.FirstProbes().array() * shares),
                   unit, variances);
  for (const double value : design.center_values) {
    model.Add({design.center.x, value});
  }
  for (const auto& pair : design.pairs) {
    for (const Observation& probe : pair) {
      if (std::isfinite(probe.value)) model.Add(probe);
    }
  }
  return model;
}

}  // namespace stratopt::internal
