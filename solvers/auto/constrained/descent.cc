#include "stratopt/solvers/auto/constrained/descent.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "stratopt/solvers/auto/constants.h"
#include "stratopt/solvers/auto/constrained/constants.h"
#include "stratopt/solvers/auto/constrained/opening.h"
#include "stratopt/solvers/auto/constrained/probes.h"
#include "stratopt/solvers/auto/constrained/rounds.h"
#include "stratopt/solvers/auto/surrogate.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// The usual thresholds on the achieved share of a step's promise.
constexpr double kPoorShare = 0.1;
constexpr double kGoodShare = 0.7;
// In radii, steps that test the trust region's size, and steps that are worth a
// call in noise.
constexpr double kLongStep = 0.8;
constexpr double kShortStep = 0.5;
constexpr int kMostStepsBetweenRounds = 4;
// A descent that pays for no call in this many iterations has nothing to learn.
constexpr int kMostIdle = 200;

class Descent {
 public:
  Descent(Setting& setting, const Region& region, const Site& start,
          const DescentPlan& plan)
      : setting_(setting),
        caller_(setting.caller),
        first_radii_(plan.radii),
        last_radius_(plan.last_radius),
        models_(caller_),
        trust_(setting, region, start.x, plan.radii),
        rounds_(setting, models_, trust_),
        center_(start),
        best_(start) {
    for (const Site& site : plan.earlier) models_.Add(site);
    rounds_.Resume(plan.earlier);
  }

  DescentEnd Run();

 private:
  // These return false once nothing is left to try.
  bool Iterate();
  bool IterateExactly(const Proposal& proposal);
  bool Probe(const Proposal& proposal);
  void Step(const Proposal& proposal);
  // Calls `points` and enough others to fill a batch, and moves to the best.
  // Returns the first site's fall.
  double CallBatch(const Proposal& proposal, std::vector<Vector> points);
  void IterateInNoise(const Proposal& proposal);
  // Returns whether it kept its promise.
  bool StepInNoise(const Proposal& proposal);
  void Remember(const std::vector<Site>& sites);
  void MoveTo(const Site& site);
  // The fall in merit from the centre to a site, if there is no noise.
  double Fall(const Proposal& proposal, const Site& site) const;

  Setting& setting_;
  Caller& caller_;
  Vector first_radii_;
  double last_radius_;
  Models models_;
  TrustRegion trust_;
  Rounds rounds_;
  // In noise the centre may have moved on from this.
  Site center_;
  Site best_;
  Index probes_in_a_row_ = 0;
  // In noise: the steps since the last round, and whether one failed.
  Index steps_in_a_row_ = 0;
  bool step_failed_ = false;
};

void Descent::Remember(const std::vector<Site>& sites) {
  if (caller_.interrupted()) return;
  for (const Site& site : sites) {
    models_.Add(site);
    if (setting_.answer.Beats(site, best_)) best_ = site;
  }
  const Index exact = WindowSize(trust_.freedom(), /*spare=*/6);
  models_.Forget(caller_.noisy() ? rounds_.Window() : exact, trust_.center());
}

void Descent::MoveTo(const Site& site) {
  center_ = site;
  trust_.MoveTo(site.x);
}

double Descent::Fall(const Proposal& proposal, const Site& site) const {
  if (!site.worked()) return -HUGE_VAL;
  Merit merit = proposal.merit;
  merit.margins.setZero();
  return merit(models_.Values(center_)) - merit(models_.Values(site));
}

double Descent::CallBatch(const Proposal& proposal,
                          std::vector<Vector> points) {
  if (points.empty()) return 0;
  FillBatch(setting_, models_, trust_, proposal, points);
  std::vector<Site> sites = setting_.CallAll(points);
  const double fall = Fall(proposal, sites[0]);
  for (const Site& site : sites) {
    if (Fall(proposal, site) > 0) MoveTo(site);
  }
  // The first are the most useful, so they should be forgotten last.
  if (setting_.search.batch() > 1) std::ranges::reverse(sites);
  Remember(sites);
  return fall;
}

void Descent::Step(const Proposal& proposal) {
  probes_in_a_row_ = 0;
  const double length = trust_.frame().ToUnits(proposal.x).norm();

  const double fall = CallBatch(proposal, {proposal.x});
  if (fall == -HUGE_VAL) {
    // The fence does most of the work of keeping clear.
    trust_.Zoom(1 / std::sqrt(kRadiusFactor));
  } else if (fall < kPoorShare * proposal.promise) {
    trust_.Zoom(1 / kRadiusFactor);
  } else if (fall > kGoodShare * proposal.promise && length > kLongStep) {
    trust_.Zoom(kRadiusFactor);
  } else if (length < kShortStep) {
    trust_.Zoom(std::max(2 * length, 1 / kRadiusFactor));
  }
}

bool Descent::Probe(const Proposal& proposal) {
  const Index count = 1 + trust_.freedom() / 30;
  SlopeProbes probes;
  if (trust_.OnLattice()) {
    probes.points =
        ProbeLattice(models_, trust_.region(), proposal, caller_, count);
    if (probes.points.empty()) return false;
  } else {
    probes = ProbeSlopes(models_, trust_.region(), proposal, count);
  }
  probes_in_a_row_ += count;
  CallBatch(proposal, probes.points);
  // A whole sweep of probes that find nothing must shrink the radii.
  trust_.Zoom(
      std::min(std::cbrt(probes.length),
               std::pow(0.75, 1 / static_cast<double>(trust_.freedom() + 1))));
  return true;
}

bool Descent::IterateExactly(const Proposal& proposal) {
  const bool due = probes_in_a_row_ > trust_.freedom() || trust_.OnLattice();
  if (proposal.promise >
          (due ? 0 : Constants().least_promise * proposal.regret) &&
      !caller_.Knows(proposal.x)) {
    Step(proposal);
  } else if (!Probe(proposal)) {
    return false;
  }
  if (setting_.options.learn_metric) {
    const ArrayXd logs = proposal.stiffness.array().log();
    const double rate =
        Constants().reshape_rate / static_cast<double>(trust_.freedom() + 1);
    trust_.Stretch((rate * (logs.mean() - logs).min(2).max(-2)).exp());
  }
  return !trust_.Within(last_radius_);
}

bool Descent::StepInNoise(const Proposal& proposal) {
  const Frame frame = trust_.frame();
  const Vector u = frame.ToUnits(proposal.x);

  // The scenarios that suggested the step would flatter it.
  std::vector<Vector> points = {proposal.x};
  if (caller_.sharing()) points.push_back(frame.center);
  caller_.OpenBlock(rounds_.CallsPerSite());
  const std::vector<Site> sites = setting_.CallAll(points);
  Remember(sites);
  const Site& site = sites[0];
  // The models discount a value that is far too high, so they cannot judge it.
  const SeriesModel& objective = models_[0];
  const double surprise =
      (site.means[0] - objective.Mean(u)) / objective.unit();
  if (!site.worked() ||
      (!objective.by_odds() && !objective.flat() &&
       surprise > std::min(proposal.promise, 3.0) +
                      4 * std::sqrt(objective.Scatter(u, site.calls)))) {
    trust_.Zoom(1 / kRadiusFactor);
    return false;
  }
  ArrayXd units = models_.Units();
  models_.Fit(frame);
  if (models_.size() != units.size()) return false;
  // What the models believe now that they have seen the site, in their old
  // units.
  units = models_.Units() / units;
  const double fall =
      proposal.merit(units * models_.Values(Vector::Zero(u.size()).eval())) -
      proposal.merit(units * models_.Values(u));
  if (fall > kPoorShare * proposal.promise) MoveTo(site);
  if (fall < kPoorShare * proposal.promise &&
      proposal.promise > 4 * proposal.regret) {
    trust_.Zoom(1 / kRadiusFactor);
  } else if (fall > kGoodShare * proposal.promise && u.norm() > kLongStep) {
    trust_.Zoom(kRadiusFactor);
    rounds_.Ease();
  }
  return fall > (kPoorShare + kGoodShare) / 2 * proposal.promise;
}

void Descent::IterateInNoise(const Proposal& proposal) {
  const Vector u = models_.frame().ToUnits(proposal.x);
  double variance = 0;
  for (Index i = 0; i < models_.size(); ++i) {
    variance +=
        std::pow(proposal.multipliers[i] * models_[i].ErrorOfChange(u), 2);
  }
  const bool clear = proposal.promise > kClearStep * proposal.regret &&
                     proposal.promise > kClearStep * std::sqrt(variance) &&
                     u.norm() > kShortStep;
  // A constraint with no noise can be known to hold, but only at a site.
  const bool unknown = steps_in_a_row_ == 0 && proposal.promise > 0 &&
                       setting_.answer.NeedsSites(models_);
  if (!step_failed_ && !rounds_.Closing() &&
      steps_in_a_row_ < kMostStepsBetweenRounds && (clear || unknown)) {
    step_failed_ = !StepInNoise(proposal);
    ++steps_in_a_row_;
    return;
  }
  step_failed_ = false;
  steps_in_a_row_ = 0;
  Remember(rounds_.Run(proposal));
}

bool Descent::Iterate() {
  if (trust_.FreezeIntegers()) {
    models_.Keep(
        [&](const Site& site) { return trust_.region().box.Contains(site.x); });
    if (models_.sites().empty()) Remember({setting_.Call(trust_.center())});
    if (models_.sites().empty()) return false;
  }
  models_.Fit(trust_.frame());
  const Proposal proposal =
      Propose(models_, trust_.Reachable(),
              {1 - setting_.search.confidence(), kMarginReach});
  setting_.answer.Report(models_, trust_.region(), proposal,
                         rounds_.CallsPerSite());
  if (!setting_.running()) return false;
  const int64_t noisy_count = caller_.noisy_count();
  if (noisy_count > 0) IterateInNoise(proposal);
  const bool more = noisy_count > 0 || IterateExactly(proposal);
  Remember(FindTheSwitch(setting_, models_.sites()));
  if (caller_.noisy_count() == noisy_count) return more;
  // Lucky values may have shrunk the radii.
  trust_.Widen(first_radii_ / 2);
  return true;
}

DescentEnd Descent::Run() {
  Remember({center_});
  if (center_.x == setting_.search.space().start() &&
      caller_.start_sites().size() > 1) {
    Remember({caller_.start_sites().back()});
  }
  Remember(FirstSites(setting_, trust_.Reachable(), trust_.frame()));
  Remember(FindTheSwitch(setting_, models_.sites()));
  const Evaluator& evaluator = setting_.search.evaluator();
  for (int idle = 0; setting_.running() && idle < kMostIdle; ++idle) {
    const int64_t calls = evaluator.calls();
    if (!Iterate()) break;
    if (evaluator.calls() > calls) idle = 0;
  }
  const Vector zero = Vector::Zero(trust_.center().size());
  return {best_, models_.fenced() && !trust_.OnLattice() &&
                     models_.all().back().Value(zero) > -3};
}

}  // namespace

DescentEnd DescendConstrained(Setting& setting, const Region& region,
                              const Site& start, const DescentPlan& plan) {
  return Descent(setting, region, start, plan).Run();
}

}  // namespace stratopt::internal
