#include "stratopt/solvers/baselines/stochastic_approximation.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stratopt/sampling/finite_difference.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

using Eigen::Index;

// Iterations in a row without one usable difference before giving up.
constexpr int kPatience = 50;

// Points in pairs: each difference is the second less the first.
using Probes = std::vector<Vector> (*)(const Vector& x, double width,
                                       Search& search);

DifferencePair AxisPair(const Vector& x, Index axis, double width,
                        const Box& box) {
  return DifferencePair::Around(x[axis], width,
                                {box.lower[axis], box.upper[axis]});
}

std::vector<Vector> AxisProbes(const Vector& x, double width, Search& search) {
  std::vector<Vector> probes(2 * x.size(), x);
  for (Index i = 0; i < x.size(); ++i) {
    const DifferencePair pair = AxisPair(x, i, width, search.space().box());
    probes[2 * i][i] = pair.below;
    probes[2 * i + 1][i] = pair.above;
  }
  return probes;
}

std::vector<Vector> SimultaneousProbes(const Vector& x, double width,
                                       Search& search) {
  std::vector<Vector> probes(2, x);
  for (Index i = 0; i < x.size(); ++i) {
    const DifferencePair pair = AxisPair(x, i, width, search.space().box());
    const uint64_t side = search.stream().Bits() % 2;
    probes[side][i] = pair.below;
    probes[1 - side][i] = pair.above;
  }
  return probes;
}

struct Measurement {
  Vector gradient;
  // Away from infeasible probes, in probe widths.
  Vector retreat;
  RunningMoments values;
  int64_t failed_pairs = 0;
};

Measurement Measure(const std::vector<Sample>& samples) {
  const Vector zero = Vector::Zero(samples[0].x.size());
  Measurement result = {zero, zero};
  for (size_t i = 0; i < samples.size(); i += 2) {
    const Sample& first = samples[i];
    const Sample& second = samples[i + 1];
    const Vector span = second.x - first.x;
    if (first.mostly_worked() && second.mostly_worked()) {
      result.gradient +=
          (span.array() != 0)
              .select(Difference(second, first).mean / span.array(), 0.0)
              .matrix();
      result.values.Add(first.estimate().mean / 2 + second.estimate().mean / 2);
    } else {
      ++result.failed_pairs;
      result.retreat += (static_cast<int>(second.mostly_worked()) -
                         static_cast<int>(first.mostly_worked())) *
                        span / 2;
    }
  }
  return result;
}

template <Probes kProbes>
Ending Run(const ApproximationOptions& options, Search& search) {
  Evaluator& evaluator = search.evaluator();
  const SearchSpace& space = search.space();
  Vector x = space.start();
  Vector last_feasible = x;
  double squared_slopes = 0;
  int useless = 0;
  for (double k = 1; useless < kPatience; ++k) {
    const double width = options.perturbation.value_or(space.length() / 20) *
                         std::pow(k, -options.perturbation_decay);
    const Scenarios scenarios = evaluator.NextScenarios(options.sample_size);
    std::vector<Sample> samples;
    for (const Vector& probe : kProbes(x, width, search)) {
      samples.push_back(evaluator.NewSample(probe, scenarios));
    }
    if (!evaluator.Grow(samples, options.sample_size)) {
      return search.Interruption();
    }
    const Measurement measured = Measure(samples);
    useless = measured.values.count() == 0 ? useless + 1 : 0;

    // Early slopes fade, so that a steep start does not freeze the run.
    squared_slopes += (measured.gradient.squaredNorm() - squared_slopes) *
                      std::min(1.0, 4 / k);
    const double own_gain =
        space.first_step() *
        std::pow(1 + options.stability, options.gain_decay) /
        std::sqrt(squared_slopes);
    const double gain =
        options.gain.value_or(std::isfinite(own_gain) ? own_gain : 0) *
        std::pow(k + options.stability, -options.gain_decay);

    // Only a point with working probes all round it is safe to return.
    if (measured.failed_pairs == 0) last_feasible = x;
    const Estimate estimate = {
        .mean = measured.failed_pairs == 0 ? measured.values.mean() : HUGE_VAL};
    if (!search.Report({x, estimate, width, options.sample_size})) {
      return search.Interruption();
    }
    const Vector next = x - gain * measured.gradient + measured.retreat;
    const bool lost =
        !next.allFinite() || (useless > 0 && measured.retreat.isZero(0));
    x = lost ? last_feasible : space.box().Project(next);
  }
  return Search::Stalled(/*blocked=*/true, 0);
}

void Describe(ApproximationOptions& options, OptionTable& table) {
  table.Add("gain", &options.gain, Range::Above(0),
            "a_k = gain / (k + stability)^gain_decay; auto: scaled by the "
            "gradients seen");
  table.Add("gain_decay", &options.gain_decay, Range::Closed(0, 1), "see gain");
  table.Add("stability", &options.stability, Range::AtLeast(0), "see gain");
  table.Add("perturbation", &options.perturbation, Range::Above(0),
            "c_k = perturbation / k^perturbation_decay; auto: a twentieth of a "
            "variable's size");
  table.Add("perturbation_decay", &options.perturbation_decay,
            Range::Closed(0, 1), "see perturbation");
  table.Add("sample_size", &options.sample_size, Range::Closed(1, 1e9),
            "calls at each end of a difference");
}

}  // namespace

Solver KieferWolfowitz(const ApproximationOptions& options) {
  return DefineSolver<ApproximationOptions>(
      {"kw",
       "Kiefer-Wolfowitz stochastic approximation",
       Describe,
       Run<AxisProbes>,
       nullptr,
       {{"paper", LiangKwOptions()}}},
      options);
}

Solver Spsa(const ApproximationOptions& options) {
  return DefineSolver<ApproximationOptions>(
      {"spsa",
       "simultaneous perturbation stochastic approximation",
       Describe,
       Run<SimultaneousProbes>,
       nullptr,
       {{"paper", LiangSpsaOptions()}}},
      options);
}

}  // namespace stratopt
