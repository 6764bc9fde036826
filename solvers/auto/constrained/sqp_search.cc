#include "stratopt/solvers/auto/constrained/sqp_search.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "stratopt/models/surrogate.h"
#include "stratopt/solvers/auto/common/earlier.h"
#include "stratopt/solvers/auto/constrained/opening.h"
#include "stratopt/solvers/auto/constrained/probes.h"
#include "stratopt/solvers/auto/constrained/rounds.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// In radii, steps that test the trust region's size, and steps that are worth a
// call in noise.
constexpr double kLongStep = 0.8;
constexpr double kShortStep = 0.5;
constexpr int kMostStepsBetweenRounds = 4;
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

Opening Open(Setting& setting, const Vector& x, const Archive* earlier) {
  constexpr size_t kMostEarlierPoints = 150;
  const Context& context = setting.context;
  const Oracle& oracle = setting.oracle;
  const SearchSpace& space = setting.search.space();
  setting.sizes = SizesAt(space, x);
  Opening opening;
  if (earlier == nullptr && x == space.start() && context.anchored) {
    setting.answer.Offer(oracle.start_points()[0]);
    opening.start = LeavePlateau(setting, TryTheMiddle(setting));
    setting.sizes = SizesAt(space, opening.start.x);
  } else {
    opening.start = setting.Call(x);
  }
  if (!context.RanksByCalls()) {
    setting.OpenBlock(oracle.goal().least_calls());
    opening.start = setting.Call(opening.start.x);
  }
  opening.radii = context.first_radii.value_or(context.constants.wide_probe *
                                               setting.sizes);
  if (earlier == nullptr) return opening;
  const bool own = earlier == &oracle.archive();
  Design design = oracle.sharing() && oracle.any_noise()
                      ? earlier->PointsByScenarios()
                      : earlier->Points();
  std::erase_if(design, [&](const DesignPoint& point) {
    return !space.SameCategories(point.x, x);
  });
  if (design.size() < 3 && space.categorical().any()) return opening;
  Cloud cloud =
      CloudAround(design, x, setting.sizes, kMostEarlierPoints,
                  !own && oracle.any_noise() && FinalPoint(setting.search));
  for (DesignPoint& point : cloud.design) point.block = -point.block;
  opening.radii = cloud.radii.rowwise().norm().cwiseMax(
      own && oracle.any_noise() ? (opening.radii / 2).eval()
                                : (1e-4 * setting.sizes).eval());
  opening.radii = space.categorical().select(1, opening.radii);
  opening.complete = own && std::ssize(cloud.design) > 2 * x.size();
  opening.earlier = std::move(cloud.design);
  return opening;
}

class SqpSearch : public Method {
 public:
  SqpSearch(Context& context, const Region& region, const Vector& start,
            const Archive* earlier)
      : setting_{context},
        constants_(context.constants),
        oracle_(context.oracle),
        opening_(Open(setting_, start, earlier)),
        models_(oracle_, context.search.space(), constants_),
        trust_(setting_, region, opening_.start.x, opening_.radii),
        rounds_(setting_, models_, trust_),
        center_(opening_.start) {
    if (center_.worked()) MakeFirstDesign();
  }

  std::optional<Handover> Iterate() override;

 private:
  void MakeFirstDesign();
  // These return false once nothing is left to try.
  bool FitAndCall();
  bool IterateExactly(const Proposal& proposal);
  bool Probe(const Proposal& proposal);
  void Step(const Proposal& proposal);
  // Calls `points` and enough others to fill a batch, and moves to the best.
  // Returns the first point's fall.
  double CallBatch(const Proposal& proposal, std::vector<Vector> points);
  void IterateInNoise(const Proposal& proposal);
  // Returns whether it gained about what was predicted.
  bool StepInNoise(const Proposal& proposal);
  void Remember(const std::vector<DesignPoint>& design);
  void MoveTo(const DesignPoint& design_point);
  // The fall in merit from the centre to a point, if there is no noise.
  double Fall(const Proposal& proposal, const DesignPoint& design_point) const;

  Setting setting_;
  const Constants& constants_;
  Oracle& oracle_;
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
  const Index exact = WindowSize(trust_.freedom(), /*spare=*/6);
  models_.Forget(oracle_.any_noise() ? rounds_.Window() : exact,
                 trust_.center());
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

double SqpSearch::CallBatch(const Proposal& proposal,
                            std::vector<Vector> points) {
  if (points.empty()) return 0;
  FillBatch(setting_, models_, trust_, proposal, points);
  std::vector<DesignPoint> design = setting_.CallAll(points);
  const double fall = Fall(proposal, design[0]);
  for (const DesignPoint& design_point : design) {
    if (Fall(proposal, design_point) > 0) MoveTo(design_point);
  }
  // The first are the most useful, so they should be forgotten last.
  if (setting_.search.batch() > 1) std::ranges::reverse(design);
  Remember(design);
  return fall;
}

void SqpSearch::Step(const Proposal& proposal) {
  probes_in_a_row_ = 0;
  const double length = trust_.frame().ToUnits(proposal.x).norm();

  const double fall = CallBatch(proposal, {proposal.x});
  if (fall == -HUGE_VAL) {
    // The hidden constraint does most of the work of keeping clear.
    trust_.Scale(1 / std::sqrt(constants_.expansion));
  } else if (fall < kPoorShare * proposal.predicted_reduction) {
    trust_.Scale(1 / constants_.expansion);
  } else if (fall > kGoodShare * proposal.predicted_reduction &&
             length > kLongStep) {
    trust_.Scale(constants_.expansion);
  } else if (length < kShortStep) {
    trust_.Scale(std::max(2 * length, 1 / constants_.expansion));
  }
}

bool SqpSearch::Probe(const Proposal& proposal) {
  const Index count = 1 + trust_.freedom() / 30;
  SlopeProbes probes;
  if (trust_.OnLattice()) {
    probes.points =
        ProbeLattice(models_, trust_.region(), proposal, oracle_, count);
    if (probes.points.empty()) return false;
  } else {
    probes = ProbeSlopes(models_, trust_.region(), proposal, count);
  }
  probes_in_a_row_ += count;
  CallBatch(proposal, probes.points);
  // A whole sweep of probes that find nothing must shrink the radii.
  trust_.Scale(
      std::min(std::cbrt(probes.length),
               std::pow(0.75, 1 / static_cast<double>(trust_.freedom() + 1))));
  return true;
}

bool SqpSearch::IterateExactly(const Proposal& proposal) {
  const bool due = probes_in_a_row_ > trust_.freedom() || trust_.OnLattice();
  if (proposal.predicted_reduction >
          (due ? 0 : constants_.least_reduction * proposal.regret) &&
      !oracle_.Knows(proposal.x)) {
    Step(proposal);
  } else if (!Probe(proposal)) {
    return false;
  }
  if (setting_.options.learn_metric) {
    const ArrayXd logs = proposal.stiffness.array().log();
    const double rate =
        constants_.reshape_rate / static_cast<double>(trust_.freedom() + 1);
    trust_.Stretch((rate * (logs.mean() - logs).min(2).max(-2)).exp());
  }
  return !trust_.Within(setting_.context.tolerance);
}

bool SqpSearch::StepInNoise(const Proposal& proposal) {
  const Frame frame = trust_.frame();
  const Vector u = frame.ToUnits(proposal.x);

  // The scenarios that suggested the step would flatter it.
  std::vector<Vector> points = {proposal.x};
  if (oracle_.sharing()) points.push_back(frame.center);
  setting_.OpenBlock(rounds_.CallsPerPoint());
  const std::vector<DesignPoint> design = setting_.CallAll(points);
  Remember(design);
  const DesignPoint& design_point = design[0];
  // The models discount a value that is far too high, so they cannot judge it.
  const ResponseModel& objective = models_[0];
  const double surprise =
      (design_point.means[0] - objective.Mean(u)) / objective.unit();
  if (!design_point.worked() ||
      (!objective.by_odds() && !oracle_.goal().composite(0) &&
       !objective.flat() &&
       surprise >
           std::min(proposal.predicted_reduction, 3.0) +
               4 * std::sqrt(objective.Scatter(u, design_point.calls)))) {
    trust_.Scale(1 / constants_.expansion);
    return false;
  }
  ArrayXd units = models_.Units();
  models_.Fit(frame);
  if (models_.size() != units.size()) return false;
  // What the models believe now that they have seen the point, in their old
  // units.
  units = models_.Units() / units;
  const double fall =
      proposal.merit(units * models_.Values(Vector::Zero(u.size()).eval())) -
      proposal.merit(units * models_.Values(u));
  if (fall > kPoorShare * proposal.predicted_reduction) MoveTo(design_point);
  if (fall < kPoorShare * proposal.predicted_reduction &&
      proposal.predicted_reduction > 4 * proposal.regret) {
    trust_.Scale(1 / constants_.expansion);
  } else if (fall > kGoodShare * proposal.predicted_reduction &&
             u.norm() > kLongStep) {
    trust_.Scale(constants_.expansion);
    rounds_.Ease();
  }
  return fall > (kPoorShare + kGoodShare) / 2 * proposal.predicted_reduction;
}

void SqpSearch::IterateInNoise(const Proposal& proposal) {
  const Vector u = models_.frame().ToUnits(proposal.x);
  double variance = 0;
  for (Index i = 0; i < models_.size(); ++i) {
    variance +=
        std::pow(proposal.multipliers[i] * models_[i].ErrorOfChange(u), 2);
  }
  const bool clear =
      proposal.predicted_reduction > constants_.clear_step * proposal.regret &&
      proposal.predicted_reduction >
          constants_.clear_step * std::sqrt(variance) &&
      u.norm() > kShortStep;
  if (setting_.options.line_search && !step_failed_ && !rounds_.Closing() &&
      steps_in_a_row_ < kMostStepsBetweenRounds && clear) {
    step_failed_ = !StepInNoise(proposal);
    ++steps_in_a_row_;
    return;
  }
  step_failed_ = false;
  steps_in_a_row_ = 0;
  Remember(rounds_.Run(proposal));
}

bool SqpSearch::FitAndCall() {
  if (trust_.FreezeIntegers()) {
    models_.Keep([&](const DesignPoint& design_point) {
      return trust_.region().box.Contains(design_point.x);
    });
    if (models_.design().empty()) Remember({setting_.Call(trust_.center())});
    if (models_.design().empty()) return false;
  }
  models_.Fit(trust_.frame());
  Proposal proposal =
      Propose(models_, trust_.Reachable(),
              {1 - setting_.search.confidence(), constants_.margin_reach});
  proposal.x = setting_.search.space().OntoCurves(proposal.x);
  // A constraint with no noise can be known to hold, but only at a point.
  if (oracle_.any_noise() && !trust_.OnLattice() &&
      setting_.answer.NeedsCalls(models_) &&
      (setting_.context.calls() >= next_restoration_ || rounds_.Closing())) {
    setting_.answer.Restore(models_, trust_.region(), proposal);
    next_restoration_ =
        setting_.context.calls() * 11 / 10 + 4 * kMostStepsBetweenRounds;
  }
  setting_.answer.Report(models_, trust_.region(), proposal,
                         rounds_.CallsPerPoint());
  if (!setting_.running()) return false;
  const int64_t noisy_count = oracle_.noisy_count();
  if (noisy_count > 0) IterateInNoise(proposal);
  const bool more = noisy_count > 0 || IterateExactly(proposal);
  Remember(FindTheSwitch(setting_, models_.design()));
  if (oracle_.noisy_count() == noisy_count) return more;
  // Lucky values may have shrunk the radii.
  trust_.Widen(opening_.radii / 2);
  return true;
}

void SqpSearch::MakeFirstDesign() {
  for (const DesignPoint& point : opening_.earlier) models_.Add(point);
  rounds_.Resume(opening_.earlier);
  Remember({center_});
  if (center_.x == setting_.search.space().start() &&
      oracle_.start_points().size() > 1 && opening_.earlier.empty()) {
    Remember({oracle_.start_points().back()});
  }
  if (!opening_.complete) {
    Remember(FirstPoints(setting_, trust_.Reachable(), trust_.frame()));
  }
  Remember(FindTheSwitch(setting_, models_.design()));
}

std::optional<Handover> SqpSearch::Iterate() {
  if (!center_.worked()) return Handover{Next::kBlocked, center_.x, HUGE_VAL};
  const int64_t calls = setting_.context.calls();
  const bool more = FitAndCall();
  idle_ = setting_.context.calls() > calls ? 0 : idle_ + 1;
  if (more && idle_ < kMostIdle) return std::nullopt;
  const DesignPoint& best = setting_.answer.best_point();
  if (!oracle_.any_noise()) {
    setting_.context.offer({.point = best, .radius = 0, .estimated_gap = 0});
  }
  const bool blocked =
      models_.has_hidden_constraint() && !trust_.OnLattice() &&
      models_.all().back().Value(Vector::Zero(best.x.size()).eval()) > -3;
  return Handover{blocked ? Next::kBlocked : Next::kConverged, best.x,
                  best.means[0]};
}

}  // namespace

std::unique_ptr<Method> MakeSqpSearch(Context& context, const Region& region,
                                      const Vector& start,
                                      const Archive* earlier) {
  return std::make_unique<SqpSearch>(context, region, start, earlier);
}

}  // namespace stratopt::internal
