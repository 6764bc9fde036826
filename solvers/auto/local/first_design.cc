#include "stratopt/solvers/auto/local/first_design.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "stratopt/models/term_variances.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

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

Task<> Probe(Context& context, const std::vector<Index>& variables,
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
  const std::vector<double> values = co_await context.oracle.Values(points);
  for (size_t k = 0; k < points.size(); ++k) {
    design.pairs[variables[k / 2]][k % 2] = {points[k], values[k]};
  }
}

// Whether the value falls along a variable with hardly a second difference, and
// has room to go on falling.
bool RunsStraight(const Context& context, const FirstDesign& design,
                  Index variable) {
  const auto& [first, second] = design.pairs[variable];
  const Observation& center = design.center;
  const double offset = first.x[variable] - center.x[variable];
  const DiagonalModel line = design.Along(variable, offset);
  const double slope = line.gradient[0];
  const double far =
      center.x[variable] -
      std::copysign(context.settings.local.probes_away, slope) * offset;
  return std::isfinite(first.value + second.value) &&
         std::abs(slope) >
             context.settings.local.probes_away *
                 (std::abs(line.curvature[0]) + NoiseSize(design)) &&
         context.box().lower[variable] < far &&
         far < context.box().upper[variable];
}

// Whether both probes along a variable have left the basin for a plateau: they
// rise alike, and a far shorter one changes the value by much of that.
Task<bool> Overshoots(Context& context, const FirstDesign& design,
                      Index variable) {
  const LocalSettings& settings = context.settings.local;
  const auto& [first, second] = design.pairs[variable];
  const Observation& center = design.center;
  const double increase = std::min(first.value, second.value) - center.value;
  const double noise = settings.noise_margin * NoiseSize(design);
  if (!(increase > 2 * noise &&
        std::abs(first.value - second.value) < increase / 10 + noise)) {
    co_return false;
  }
  const double change =
      co_await context.oracle.Value(center.x + (first.x - center.x) /
                                                   settings.overshoot_ratio) -
      center.value;
  co_return std::isfinite(change) &&
      std::abs(change) >
          std::max(noise, 1.5 * increase / settings.overshoot_ratio);
}

Task<> CallCenter(Context& context, FirstDesign& design) {
  Oracle& oracle = context.oracle;
  const Vector& x = design.center.x;
  std::vector<double>& values = design.center_values;
  const Archive::Entry* known = context.archive.Find(x);
  if (context.noise.objective() == NoiseFound::kIndependent &&
      known != nullptr && x == context.search.space().start()) {
    values = context.archive.SampleAt(*known).values;
    std::erase_if(values, [](double value) { return std::isnan(value); });
  } else {
    values.push_back(co_await oracle.Value(x));
  }
  if (values.size() == 1 && std::isfinite(values[0]) &&
      !context.noise.common() &&
      context.noise.objective() != NoiseFound::kNone) {
    const double again = co_await oracle.FreshValue(x);

    if (!std::isnan(again) && context.noise.noisy()) values.push_back(again);
  }
  if (values.size() == 2 && context.anchored &&
      context.search.remaining() > 2 * (x.size() + 1)) {
    if (const double third = co_await oracle.FreshValue(x);
        !std::isnan(third)) {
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

Task<FirstDesign> MakeFirstDesign(Context& context, const Vector& start) {
  FirstDesign design = {.center = {start}};
  co_await CallCenter(context, design);
  if (!std::isfinite(design.center.value)) co_return design;
  design.pairs.resize(start.size());
  std::vector<Index> variables(start.size());
  std::iota(variables.begin(), variables.end(), 0);
  for (int attempt = 1; !variables.empty() && context.running(); ++attempt) {
    co_await Probe(context, variables, design);
    if (attempt == context.settings.local.most_attempts ||
        context.first_radii) {
      break;
    }
    const ArrayXd effects = Effects(design);
    const double faint =
        std::max({context.settings.local.faint_share * Typical(effects),
                  context.settings.local.noise_margin * NoiseSize(design),
                  context.settings.local.faint_share *
                      context.settings.local.faint_share *
                      std::abs(design.center.value)});
    std::vector<Index> again;
    for (const Index i : variables) {
      if (co_await Overshoots(context, design, i)) {
        context.scaling.Multiply(i, 0.1);
      } else if (effects[i] > faint || !context.scaling.Enlarge(i)) {
        if (effects[i] >
                10 * context.settings.local.faint_share * effects.maxCoeff() ||
            !RunsStraight(context, design, i)) {
          continue;
        }
        context.scaling.Multiply(i, 10);
      }
      again.push_back(i);
    }
    variables = std::move(again);
  }
  co_return design;
}

LocalModel ModelFrom(const Context& context, const FirstDesign& design) {
  const LocalSettings& settings = context.settings.local;
  const double noise = NoiseSize(design);
  const ArrayXd effects = Effects(design) + noise;
  const double unit = Typical(effects);
  ArrayXd shares =
      (unit / effects).sqrt().min(1).max(settings.least_axis_share);
  // Probes that noise drowns say only that they were too short.
  if (noise > 0) {
    shares *=
        std::clamp(settings.noise_margin * noise / Typical(Effects(design)),
                   1.0, settings.most_widening);
  }

  PerTerm variances = TermVariances::Smooth();
  variances[kRelativeNoise] = 1e-4;
  if (context.noise.objective() == NoiseFound::kIndependent) {
    variances[kNoise] = std::pow(noise / unit, 2) + 1e-8;
    // Probes that span much of a box may straddle dimples, which must not pass
    // for noise.
    if (!context.anchored || context.Bounded()) {
      variances[kRough] = settings.box_roughness;
    }
  } else {
    variances[kRough] = 1e-6;
  }
  const Observation& lowest = *design.LowestProbe();
  LocalModel model(
      context.settings,
      lowest.value <
              design.center.value - context.settings.local.noise_margin * noise
          ? lowest
          : design.center,
      Ellipsoid::AlongAxes(context.FirstProbes().array() * shares), unit,
      variances);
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
