#include "stratopt/solvers/auto/local/first_design.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

double NoiseSize(const FirstDesign& design, Index response = 0) {
  const auto [least, most] = std::ranges::minmax(
      design.repeats, {},
      [&](const Observation& each) { return each.means[response]; });
  return most.means[response] - least.means[response];
}

// For each variable, the larger change that its probes made.
ArrayXd Effects(const FirstDesign& design, Index response = 0) {
  ArrayXd effects = ArrayXd::Zero(std::ssize(design.probes));
  for (Index i = 0; i < effects.size(); ++i) {
    for (const Observation& probe : design.probes[i]) {
      if (!std::isfinite(probe.value)) continue;
      effects[i] = std::fmax(
          effects[i],
          std::abs(probe.means[response] - design.center.means[response]));
    }
  }
  return effects;
}

// Of the variables that may move.
double TypicalEffect(const Context& context, const ArrayXd& effects) {
  std::vector<double> sizes;
  for (Index i = 0; i < effects.size(); ++i) {
    if (Movable(context.region)[i]) sizes.push_back(effects[i]);
  }
  return Typical(Eigen::Map<ArrayXd>(sizes.data(), std::ssize(sizes)));
}

// Whether each variable changes no response by more than a hair.
Mask Faint(const Context& context, const FirstDesign& design) {
  const LocalSettings& settings = context.settings.local;
  Mask faint = Mask::Ones(std::ssize(design.probes));
  for (Index i = 0;
       i <
       (context.oracle.violations() > 0 ? context.goal.response_count() : 1);
       ++i) {
    const ArrayXd effects = Effects(design, i);
    faint =
        faint &&
        effects <=
            std::max({settings.faint_share * TypicalEffect(context, effects),
                      settings.noise_margin * NoiseSize(design, i),
                      settings.faint_share * settings.faint_share *
                          std::abs(design.center.means[i])});
  }
  return faint;
}

Vector ProbeLengths(const Context& context) {
  const Vector lengths = context.FirstProbes();
  return context.region.integer.select(lengths.cwiseMax(1), lengths);
}

// Up to `count` points along a variable, on one side if the other has no room.
std::vector<Vector> PointsAlong(Context& context, const Vector& center,
                                Index variable, size_t count, double side) {
  const Region& region = context.region;
  Vector scales = ProbeLengths(context);
  // Round points give round values, which say little about noise.
  const double length =
      scales[variable] * context.search.stream().Uniform(0.9, 1);
  const Box steps = region.box.StepsFrom(center);
  auto [first, second] =
      AxisOffsets(length, steps.lower[variable], steps.upper[variable]);
  if (count == 1 && (std::abs(first) < 0.9 * std::abs(second) ||
                     (side < 0 && std::abs(second) > 0.9 * std::abs(first)))) {
    std::swap(first, second);
  }
  // The others give way, rather than this one.
  scales[variable] /= 10;
  std::vector<Vector> points;
  for (const double offset :
       {first, second, 2 * first, 2 * second, first / 2}) {
    const std::optional<Vector> near = region.Nearest(
        center + offset * Vector::Unit(center.size(), variable), scales);
    if (!near || points.size() == count) continue;
    const Vector x = context.search.space().ProjectNonlinear(*near);
    if (std::abs(x[variable] - center[variable]) > 0.2 * std::abs(offset) &&
        std::ranges::count(points, x) == 0) {
      points.push_back(x);
    }
  }
  return points;
}

Task<> Probe(Context& context, const std::vector<Index>& variables,
             const Block& block, int attempt, FirstDesign& design) {
  // A small budget cannot spare the calls that would show curvature, and a
  // misfit's follows from the residuals' slopes.
  const int64_t room = context.search.remaining() / block.calls;
  const size_t each =
      context.goal.calibrates() || room <= 2 * std::ssize(variables) ? 1 : 2;
  std::vector<Vector> points;
  std::vector<Index> owners;
  for (const Index i : variables) {
    if (each == 1 && std::ssize(points) >= std::max<int64_t>(1, room - 1)) {
      break;
    }
    design.probes[i].clear();
    for (Vector& x : PointsAlong(context, design.center.x, i, each,
                                 attempt % 2 == 1 ? 1 : -1)) {
      points.push_back(std::move(x));
      owners.push_back(i);
    }
  }
  std::vector<DesignPoint> called =
      co_await context.oracle.Measure(points, block);
  for (size_t k = 0; k < points.size(); ++k) {
    design.probes[owners[k]].push_back(
        context.oracle.WithValue(std::move(called[k]), block));
  }
}

// Whether the value falls along a variable with hardly a second difference, and
// has room to go on falling.
bool RunsStraight(const Context& context, const FirstDesign& design,
                  Index variable) {
  const std::vector<Observation>& pair = design.probes[variable];
  if (pair.size() < 2 || context.oracle.violations() > 0) return false;
  const double away = context.settings.local.probes_away;
  const double offset = pair[0].x[variable] - design.center.x[variable];
  const DiagonalModel line = design.Along(variable, offset);
  const double slope = line.gradient[0];
  Vector far = design.center.x;
  far[variable] -= std::copysign(away, slope) * offset;
  return std::isfinite(pair[0].value + pair[1].value) &&
         std::abs(slope) >
             away * (std::abs(line.curvature[0]) + NoiseSize(design)) &&
         context.box().Contains(far) && context.search.space().Admits(far);
}

// Whether both probes along a variable have left the basin for a plateau: they
// rise alike, and a far shorter one changes the value by much of that.
Task<bool> Overshoots(Context& context, const FirstDesign& design,
                      Index variable) {
  const LocalSettings& settings = context.settings.local;
  const std::vector<Observation>& pair = design.probes[variable];
  if (pair.size() < 2 || context.region.integer[variable] ||
      !context.RanksByCalls()) {
    co_return false;
  }
  const Observation& center = design.center;
  const double increase = std::min(pair[0].value, pair[1].value) - center.value;
  const double noise = settings.noise_margin * NoiseSize(design);
  if (!(increase > 2 * noise &&
        std::abs(pair[0].value - pair[1].value) < increase / 10 + noise)) {
    co_return false;
  }
  const double change =
      co_await context.oracle.Value(center.x + (pair[0].x - center.x) /
                                                   settings.overshoot_ratio) -
      center.value;
  co_return std::isfinite(change) &&
      std::abs(change) >
          std::max(noise, 1.5 * increase / settings.overshoot_ratio);
}

// Under independent noise it has two or three calls, whose range shows that.
Task<> CallCenter(Context& context, const Block& block, FirstDesign& design) {
  Oracle& oracle = context.oracle;
  const NoiseModel& noise = context.noise;
  const Vector x = design.center.x;
  std::vector<Observation>& repeats = design.repeats;
  if (noise.objective() == NoiseFound::kIndependent &&
      x == context.search.space().start()) {
    for (const DesignPoint& point : oracle.start_points()) {
      if (point.defined() && point.x == x) {
        repeats.push_back({point, point.means[0]});
      }
    }
  }
  if (repeats.empty()) {
    std::vector<DesignPoint> called =
        co_await oracle.Measure(std::span(&x, 1), block);
    repeats.push_back(oracle.WithValue(std::move(called[0]), block));
  }
  const bool third = context.anchored &&
                     context.search.remaining() > 2 * (x.size() + 1) &&
                     !context.goal.calibrates();
  while (std::isfinite(repeats[0].value) && !noise.common() &&
         noise.objective() != NoiseFound::kNone &&
         repeats.size() < (third ? 3 : 2)) {
    const DesignPoint again = co_await oracle.MeasureAlone(x, 1);
    if (!again.defined() || !noise.noisy()) break;
    repeats.push_back({again, again.means[0]});
  }
  design.center = repeats[0];
  for (size_t i = 1; i < repeats.size(); ++i) {
    design.center.means +=
        (repeats[i].means - design.center.means) / static_cast<double>(i + 1);
    design.center.value = design.center.means[0];
  }
}

}  // namespace

bool FirstDesign::Flat(Index response) const {
  return Effects(*this, response).isZero(0);
}

const Observation* FirstDesign::BestProbe(const Goal& goal) const {
  const Observation* best = nullptr;
  for (const auto& along : probes) {
    for (const Observation& probe : along) {
      if (std::isfinite(probe.value) &&
          (best == nullptr || goal.Beats(probe, *best))) {
        best = &probe;
      }
    }
  }
  return best;
}

DiagonalModel FirstDesign::Along(Index variable, double length) const {
  std::array<AxisProbe, 2> pair;
  std::ranges::transform(
      probes[variable], pair.begin(), [&](const Observation& end) {
        return AxisProbe{(end.x[variable] - center.x[variable]) / length,
                         end.value - center.value};
      });
  return FitDiagonalModel(pair);
}

Task<FirstDesign> MakeFirstDesign(Context& context, const Vector& start) {
  FirstDesign design;
  design.center.x = start;
  const int64_t calls = context.LeastCalls();
  const Block block = calls == 1 ? context.oracle.first_block()
                                 : context.oracle.NewBlock(calls);
  co_await CallCenter(context, block, design);
  if (!design.center.worked()) co_return design;

  design.probes.resize(start.size());
  std::vector<Index> variables;
  for (Index i = 0; i < start.size(); ++i) {
    if (Movable(context.region)[i]) variables.push_back(i);
  }
  const LocalSettings& settings = context.settings.local;
  for (int attempt = 1; !variables.empty() && context.running(); ++attempt) {
    co_await Probe(context, variables, block, attempt, design);
    if (attempt == settings.most_attempts || context.first_radii ||
        !std::isfinite(design.center.value)) {
      break;
    }
    const ArrayXd effects = Effects(design);
    const Mask faint = Faint(context, design);
    std::vector<Index> again;
    for (const Index i : variables) {
      const std::vector<Observation>& probes = design.probes[i];
      if (probes.empty()) continue;
      if (probes.size() == 1 && !probes[0].worked() &&
          !context.region.integer[i]) {
        context.scaling.Multiply(i, 0.25);
      } else if (co_await Overshoots(context, design, i)) {
        context.scaling.Multiply(i, 0.1);
      } else if (!faint[i] || context.search.space().proportional()[i] ||
                 !context.scaling.Enlarge(i)) {
        if (effects[i] > 10 * settings.faint_share * effects.maxCoeff() ||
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

Task<bool> ProbesAreDrowned(Context& context, const Vector& start) {
  constexpr Index kTried = 4;
  if (context.noise.objective() != NoiseFound::kIndependent) co_return false;
  std::vector<Vector> points(kTried, start);
  for (Index k = 0; k < kTried; ++k) {
    const Index variable = (2 * k + 1) * start.size() / (2 * kTried);
    std::ranges::copy(PointsAlong(context, start, variable, 2, 1),
                      std::back_inserter(points));
  }
  const std::vector<double> values = co_await context.oracle.Values(points);
  RunningMoments center;
  RunningMoments probes;
  for (size_t i = 0; i < values.size(); ++i) {
    (i < kTried ? center : probes).Add(values[i]);
  }
  co_return probes.variance() + std::pow(probes.mean() - center.mean(), 2) <
      context.settings.local.drowning_ratio* center.variance();
}

const Observation& FirstCenter(const Context& context,
                               const FirstDesign& design) {
  const Observation* best = design.BestProbe(context.goal);
  if (best == nullptr ||
      (!context.RanksByCalls() && !context.goal.calibrates())) {
    return design.center;
  }
  DesignPoint handicapped = *best;
  for (Index i = 0; i < handicapped.means.size(); ++i) {
    handicapped.means[i] +=
        context.settings.local.noise_margin * NoiseSize(design, i);
  }
  return context.goal.Beats(handicapped, design.center) ? *best : design.center;
}

std::unique_ptr<LocalModels> ModelsFrom(const Context& context,
                                        const FirstDesign& design) {
  const LocalSettings& settings = context.settings.local;
  const double noise = NoiseSize(design);
  const ArrayXd effects = Effects(design) + noise;
  ArrayXd shares = ArrayXd::Ones(effects.size());
  if (!design.Flat(0) && effects.allFinite() && !context.goal.calibrates()) {
    shares = (TypicalEffect(context, effects) / effects)
                 .sqrt()
                 .min(1)
                 .max(settings.least_axis_share);
    // Probes that noise drowns say only that they were too short.
    if (noise > 0) {
      shares *= std::clamp(settings.noise_margin * noise /
                               TypicalEffect(context, Effects(design)),
                           1.0, settings.most_widening);
    }
  }
  const Vector lengths = ProbeLengths(context).array() * shares;
  const Matrix radii =
      context.region.integer.select(lengths.cwiseMax(1), lengths)
          .matrix()
          .asDiagonal();
  auto models = std::make_unique<LocalModels>(
      context,
      Frame(FirstCenter(context, design).x, SectionOf(radii, context.region)));
  for (const Observation& repeat : design.repeats) models->Add(repeat);
  // It may have taken many calls there to find a rare loss.
  if (auto known = context.oracle.Known(design.center.x);
      context.limited && context.noise.any() && known && known->defined() &&
      known->calls > 8) {
    known->block = std::numeric_limits<int>::min();
    models->Add(*std::move(known));
  }
  for (const auto& along : design.probes) {
    for (const Observation& probe : along) {
      if (context.Admits(probe, probe.value)) models->Add(probe);
    }
  }
  return models;
}

}  // namespace stratopt::internal
