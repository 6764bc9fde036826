#include "stratopt/solvers/auto/constrained/sqp_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/models/surrogate.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/constrained/opening.h"
#include "stratopt/solvers/auto/constrained/probes.h"
#include "stratopt/solvers/auto/constrained/rounds.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// A descent that pays for no call in this many iterations has nothing to learn.
constexpr int kMostIdle = 200;

// Where a search begins.
struct Opening {
  DesignPoint start;
  Vector radii;
  // The models use them, but none is an answer.
  Design earlier;
  // Whether they make a first design needless.
  bool complete = false;
};

Task<Opening> Open(SqpContext& sqp, const Vector& x, const Archive* earlier) {
  constexpr size_t kMostEarlierPoints = 150;
  const Context& context = sqp.context;
  const Oracle& oracle = sqp.oracle;
  const SearchSpace& space = sqp.search.space();
  sqp.sizes = SizesAt(space, x);
  Opening opening;
  if (earlier == nullptr && x == space.start() && context.anchored) {
    sqp.answer.Offer(oracle.start_points()[0]);
    opening.start = co_await LeavePlateau(sqp, co_await TryTheMiddle(sqp));
    sqp.sizes = SizesAt(space, opening.start.x);
  } else {
    opening.start = co_await sqp.Call(x);
  }
  if (!context.RanksByCalls()) {
    sqp.OpenBlock(context.goal.least_calls());
    opening.start = co_await sqp.Call(opening.start.x);
  }
  opening.radii = context.first_radii.value_or(
      context.settings.common.wide_probe * sqp.sizes);
  if (earlier == nullptr) co_return opening;
  const bool own = earlier == &context.archive;
  Design design = context.noise.common() && context.noise.any()
                      ? earlier->PointsByScenarios()
                      : earlier->Points();
  std::erase_if(design, [&](const DesignPoint& point) {
    return !space.SameCategories(point.x, x) ||
           !(point.defined() || context.noise.any());
  });
  if (design.size() < 3 && space.categorical().any()) co_return opening;
  Neighbourhood nearby =
      NeighbourhoodOf(design, x, sqp.sizes, kMostEarlierPoints,
                      !own && context.noise.any() && FinalPoint(sqp.search));
  for (DesignPoint& point : nearby.design) point.block = -point.block;
  opening.radii = nearby.radii.rowwise().norm().cwiseMax(
      own && context.noise.any() ? (opening.radii / 2).eval()
                                 : (1e-4 * sqp.sizes).eval());
  opening.radii = space.categorical().select(1, opening.radii);
  opening.complete = own && std::ssize(nearby.design) > 2 * x.size();
  opening.earlier = std::move(nearby.design);
  co_return opening;
}

class SqpSearch : public Method {
 public:
  SqpSearch(const SqpContext& sqp, const Region& region, Opening opening)
      : sqp_(sqp),
        oracle_(sqp.oracle),
        opening_(std::move(opening)),
        models_(oracle_, sqp.search.space(), sqp_.settings),
        trust_(sqp_, region, opening_.start.x, opening_.radii),
        rounds_(sqp_, models_, trust_),
        center_(opening_.start) {}

  Task<> MakeFirstDesign();

  Task<std::optional<Handover>> Iterate() override;

 private:
  // These return false once nothing is left to try.
  Task<bool> FitAndCall();
  Task<bool> IterateExactly(const Proposal& proposal);
  Task<bool> Probe(const Proposal& proposal);
  Task<> Step(const Proposal& proposal);
  // Calls `points` and enough others to fill a batch, and moves to the best.
  // Returns the first point's fall.
  Task<double> CallBatch(const Proposal& proposal, std::vector<Vector> points);
  Task<> IterateInNoise(const Proposal& proposal);
  // Returns whether it gained about what was predicted.
  Task<bool> StepInNoise(const Proposal& proposal);
  void Remember(const std::vector<DesignPoint>& design);
  void MoveTo(const DesignPoint& design_point);
  // The fall in merit from the centre to a point, if there is no noise.
  double Fall(const Proposal& proposal, const DesignPoint& design_point) const;

  SqpContext sqp_;
  const ConstrainedSettings& settings_ = sqp_.settings.constrained;
  const CommonSettings& common_ = sqp_.settings.common;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  Opening opening_;
  OutputModels models_;
  TrustRegion trust_;
  Rounds rounds_;
  // In noise the centre may have moved on from this.
  DesignPoint center_;
  int idle_ = 0;
  int64_t next_restoration_ = 0;
  Index probes_in_a_row_ = 0;
  // In noise: the steps since the last round, and whether one failed.
  Index steps_in_a_row_ = 0;
  bool step_failed_ = false;
};

void SqpSearch::Remember(const std::vector<DesignPoint>& design) {
  if (oracle_.interrupted()) return;
  for (const DesignPoint& point : design) models_.Add(point);
  const Index exact =
      WindowSize(trust_.freedom(), /*spare=*/settings_.exact_spare_points);
  models_.Forget(noise_.any() ? rounds_.Window() : exact, trust_.center());
}

void SqpSearch::MoveTo(const DesignPoint& design_point) {
  center_ = design_point;
  trust_.MoveTo(design_point.x);
}

double SqpSearch::Fall(const Proposal& proposal,
                       const DesignPoint& design_point) const {
  if (!design_point.worked()) return -HUGE_VAL;
  Merit merit = proposal.merit;
  merit.margins.setZero();
  return merit(models_.Values(center_)) - merit(models_.Values(design_point));
}

Task<double> SqpSearch::CallBatch(const Proposal& proposal,
                                  std::vector<Vector> points) {
  if (points.empty()) co_return 0;
  FillBatch(sqp_, models_, trust_, proposal, points);
  std::vector<DesignPoint> design = co_await sqp_.CallAll(points);
  const double fall = Fall(proposal, design[0]);
  for (const DesignPoint& design_point : design) {
    if (Fall(proposal, design_point) > 0) MoveTo(design_point);
  }
  // The first are the most useful, so they should be forgotten last.
  if (sqp_.search.batch() > 1) std::ranges::reverse(design);
  Remember(design);
  co_return fall;
}

Task<> SqpSearch::Step(const Proposal& proposal) {
  probes_in_a_row_ = 0;
  const double length = trust_.frame().ToUnits(proposal.x).norm();

  const std::vector<Vector> points = {proposal.x};
  const double fall = co_await CallBatch(proposal, points);
  if (fall == -HUGE_VAL) {
    // The hidden constraint does most of the work of keeping clear.
    trust_.Scale(1 / std::sqrt(common_.expansion_factor));
  } else if (fall < kPoorShare * proposal.predicted_reduction) {
    trust_.Scale(1 / common_.expansion_factor);
  } else if (fall > kGoodShare * proposal.predicted_reduction &&
             length > settings_.long_step) {
    trust_.Scale(common_.expansion_factor);
  } else if (length < settings_.short_step) {
    trust_.Scale(std::max(2 * length, 1 / common_.expansion_factor));
  }
}

Task<bool> SqpSearch::Probe(const Proposal& proposal) {
  const Index count = 1 + trust_.freedom() / 30;
  SlopeProbes probes;
  if (trust_.OnLattice()) {
    probes.points =
        ProbeLattice(models_, trust_.region(), proposal, oracle_, count);
    if (probes.points.empty()) co_return false;
  } else {
    probes = ProbeSlopes(models_, trust_.region(), proposal, count);
  }
  probes_in_a_row_ += count;
  co_await CallBatch(proposal, probes.points);
  // A whole sweep of probes that find nothing must shrink the radii.
  trust_.Scale(
      std::min(std::cbrt(probes.length),
               std::pow(settings_.sweep_shrinkage,
                        1 / static_cast<double>(trust_.freedom() + 1))));
  co_return true;
}

Task<bool> SqpSearch::IterateExactly(const Proposal& proposal) {
  const bool due = probes_in_a_row_ > trust_.freedom() || trust_.OnLattice();
  if (proposal.predicted_reduction >
          (due ? 0 : common_.least_reduction * proposal.regret) &&
      !oracle_.Knows(proposal.x)) {
    co_await Step(proposal);
  } else if (!co_await Probe(proposal)) {
    co_return false;
  }
  if (sqp_.options.learn_metric) {
    const ArrayXd logs = proposal.stiffness.array().log();
    const double rate =
        common_.reshape_rate / static_cast<double>(trust_.freedom() + 1);
    trust_.Stretch((rate * (logs.mean() - logs).min(2).max(-2)).exp());
  }
  co_return !trust_.Within(sqp_.context.tolerance);
}

Task<bool> SqpSearch::StepInNoise(const Proposal& proposal) {
  const Frame frame = trust_.frame();
  const Vector u = frame.ToUnits(proposal.x);

  // The scenarios that suggested the step would flatter it.
  std::vector<Vector> points = {proposal.x};
  if (noise_.common()) points.push_back(frame.center);
  sqp_.OpenBlock(rounds_.CallsPerPoint());
  const std::vector<DesignPoint> design = co_await sqp_.CallAll(points);
  Remember(design);
  const DesignPoint& design_point = design[0];
  // The models discount a value that is far too high, so they cannot judge it.
  const ResponseModel& objective = models_[0];
  const double surprise =
      (design_point.means[0] - objective.Mean(u)) / objective.unit();
  if (!design_point.worked() ||
      (!objective.by_odds() && !goal_.composite(0) && !objective.flat() &&
       surprise >
           std::min(proposal.predicted_reduction, 3.0) +
               settings_.explosion_errors *
                   std::sqrt(objective.Scatter(u, design_point.calls)))) {
    trust_.Scale(1 / common_.expansion_factor);
    co_return false;
  }
  ArrayXd units = models_.Units();
  models_.Fit(frame);
  if (models_.size() != units.size()) co_return false;
  // What the models believe now that they have seen the point, in their old
  // units.
  units = models_.Units() / units;
  const double fall =
      proposal.merit(units * models_.Values(Vector::Zero(u.size()).eval())) -
      proposal.merit(units * models_.Values(u));
  if (fall > kPoorShare * proposal.predicted_reduction) MoveTo(design_point);
  if (fall < kPoorShare * proposal.predicted_reduction &&
      proposal.predicted_reduction >
          settings_.clear_failure * proposal.regret) {
    trust_.Scale(1 / common_.expansion_factor);
  } else if (fall > kGoodShare * proposal.predicted_reduction &&
             u.norm() > settings_.long_step) {
    trust_.Scale(common_.expansion_factor);
    rounds_.Ease();
  }
  co_return fall > (kPoorShare + kGoodShare) / 2 * proposal.predicted_reduction;
}

Task<> SqpSearch::IterateInNoise(const Proposal& proposal) {
  const Vector u = models_.frame().ToUnits(proposal.x);
  double variance = 0;
  for (Index i = 0; i < models_.size(); ++i) {
    variance +=
        std::pow(proposal.multipliers[i] * models_[i].ErrorOfChange(u), 2);
  }
  const bool clear =
      proposal.predicted_reduction > settings_.clear_step * proposal.regret &&
      proposal.predicted_reduction >
          settings_.clear_step * std::sqrt(variance) &&
      u.norm() > settings_.short_step;
  if (sqp_.options.line_search && !step_failed_ && !rounds_.Closing() &&
      steps_in_a_row_ < settings_.most_steps_between_rounds && clear) {
    step_failed_ = !co_await StepInNoise(proposal);
    ++steps_in_a_row_;
    co_return;
  }
  step_failed_ = false;
  steps_in_a_row_ = 0;
  Remember(co_await rounds_.Run(proposal));
}

Task<bool> SqpSearch::FitAndCall() {
  if (trust_.FreezeIntegers()) {
    models_.Keep([&](const DesignPoint& design_point) {
      return trust_.region().box.Contains(design_point.x);
    });
    if (models_.design().empty()) {
      const DesignPoint center = co_await sqp_.Call(trust_.center());
      Remember({center});
    }
    if (models_.design().empty()) co_return false;
  }
  models_.Fit(trust_.frame());
  Proposal proposal =
      Propose(models_, trust_.Reachable(),
              {1 - sqp_.search.confidence(), settings_.margin_reach});
  proposal.x = sqp_.search.space().ProjectNonlinear(proposal.x);
  // A constraint with no noise can be known to hold, but only at a point.
  if (noise_.any() && !trust_.OnLattice() && sqp_.answer.NeedsCalls(models_) &&
      (sqp_.context.calls() >= next_restoration_ || rounds_.Closing())) {
    co_await sqp_.answer.Restore(models_, trust_.region(), proposal);
    next_restoration_ = sqp_.context.calls() * 11 / 10 +
                        4 * settings_.most_steps_between_rounds;
  }
  sqp_.answer.Report(models_, trust_.region(), proposal,
                     rounds_.CallsPerPoint());
  if (!sqp_.running()) co_return false;
  const int64_t noisy_count = noise_.noisy_count();
  bool more = true;
  if (noisy_count > 0) {
    co_await IterateInNoise(proposal);
  } else {
    more = co_await IterateExactly(proposal);
  }
  if (noise_.noisy_count() == noisy_count) co_return more;
  // Lucky values may have shrunk the radii.
  trust_.Widen(opening_.radii / 2);
  co_return true;
}

Task<> SqpSearch::MakeFirstDesign() {
  if (!center_.worked()) co_return;
  for (const DesignPoint& point : opening_.earlier) models_.Add(point);
  rounds_.Resume(opening_.earlier);
  Remember({center_});
  if (center_.x == sqp_.search.space().start() &&
      oracle_.start_points().size() > 1 && opening_.earlier.empty()) {
    Remember({oracle_.start_points().back()});
  }
  if (!opening_.complete) {
    Remember(co_await FirstPoints(sqp_, trust_.Reachable(), trust_.frame()));
  }
}

Task<std::optional<Handover>> SqpSearch::Iterate() {
  if (!center_.worked()) {
    co_return Handover{Next::kBlocked, center_.x, HUGE_VAL};
  }
  const int64_t calls = sqp_.context.calls();
  const bool more = co_await FitAndCall();
  idle_ = sqp_.context.calls() > calls ? 0 : idle_ + 1;
  if (more && idle_ < kMostIdle) co_return std::nullopt;
  const DesignPoint& best = sqp_.answer.best_point();
  if (!noise_.any()) {
    sqp_.context.offer({.point = best, .radius = 0, .estimated_gap = 0});
  }
  const bool blocked =
      models_.has_hidden_constraint() && !trust_.OnLattice() &&
      models_.all().back().Value(Vector::Zero(best.x.size()).eval()) > -3;
  co_return Handover{blocked ? Next::kBlocked : Next::kConverged, best.x,
                     best.means[0]};
}

}  // namespace

Task<std::unique_ptr<Method>> MakeSqpSearch(Context& context,
                                            const Region& region,
                                            const Vector& start,
                                            const Archive* earlier) {
  SqpContext sqp = {context};
  Opening opening = co_await Open(sqp, start, earlier);
  auto search = std::make_unique<SqpSearch>(sqp, region, std::move(opening));
  co_await search->MakeFirstDesign();
  co_return search;
}

}  // namespace stratopt::internal
