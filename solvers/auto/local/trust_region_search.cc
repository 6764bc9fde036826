#include "stratopt/solvers/auto/local/trust_region_search.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/local/closing.h"
#include "stratopt/solvers/auto/local/hold_out.h"
#include "stratopt/solvers/auto/local/iteration.h"
#include "stratopt/solvers/auto/subproblem/lattice.h"

namespace stratopt::internal {
namespace {

// Fits are slow, so stochastic Newton takes over after this many for each
// variable.
constexpr int64_t kMostFitsPerVariable = 500;
// It ends after this many iterations in a row that made no call.
constexpr int kMostIdleFits = 60;

class TrustRegionSearch : public Method {
 public:
  TrustRegionSearch(Context& context, const FirstDesign& design,
                    std::unique_ptr<LocalModels> models)
      : context_(context), descent_(context, design, std::move(models)) {}

  Task<> Open(const FirstDesign& design) {
    if (!descent_.exact()) co_return;
    const bool worthwhile = co_await hold_out_.Open(design, descent_.models());
    if (!worthwhile) exit_ = HoldOut::Exit{hold_out_.trusted().x};
  }

  Task<std::optional<Handover>> Iterate() override;

 private:
  const Observation& center() const { return descent_.center(); }
  // Whether a second scenario checks the progress on the first.
  bool held_out() const {
    return descent_.exact() && noise_.objective() == NoiseFound::kCommon;
  }
  // Within bounds, stochastic Newton also takes the noise that models bear
  // badly.
  bool PrefersNewton() const {
    return descent_.NewtonSuits() && !context_.limited;
  }

  std::optional<Handover> FollowTheNoise();
  Task<> Advance(const Plan& plan);
  Task<> Pull();
  void Report(const Plan& plan);
  bool Finished(const Plan& plan) const;
  Task<std::optional<Handover>> Finish(const Plan& plan);

  Context& context_;
  const Goal& goal_ = context_.goal;
  NoiseModel& noise_ = context_.noise;
  Descent descent_;
  Iteration iteration_{descent_};
  Closing closing_{descent_};
  HoldOut hold_out_{context_};
  // Set once the first scenario has no more to teach.
  std::optional<HoldOut::Exit> exit_;
  // Empty unless the models are fitted.
  std::optional<Plan> plan_;
  int idle_ = 0;
};

Task<std::optional<Handover>> TrustRegionSearch::Iterate() {
  const Handover defeat = {
      PrefersNewton() ? Next::kStochasticNewton : Next::kConverged, center().x,
      center().value};
  if (descent_.frame().freedom() == 0) {
    co_return Handover{Next::kConverged, center().x, center().value};
  }
  if (std::optional<Handover> handover = FollowTheNoise()) co_return handover;
  std::optional<Plan> plan =
      plan_ ? std::exchange(plan_, std::nullopt) : descent_.Refit();
  if (!plan) co_return defeat;

  const int64_t calls = context_.calls();
  co_await Advance(*plan);
  if (!context_.running()) co_return std::nullopt;
  plan = descent_.Refit();
  if (!plan) co_return defeat;
  if (held_out()) {
    const bool teaches = co_await hold_out_.Review(
        descent_.answer().best(), descent_.models(), *plan, descent_.fits());
    if (!teaches) exit_ = co_await hold_out_.Leave(descent_.models());
    if (!teaches) co_return std::nullopt;
  }
  Report(*plan);

  idle_ = context_.calls() > calls ? 0 : idle_ + 1;
  if (Finished(*plan)) co_return co_await Finish(*plan);
  plan_ = std::move(plan);
  co_return std::nullopt;
}

// Changes how points are called, as the calls show what noise there is.
std::optional<Handover> TrustRegionSearch::FollowTheNoise() {
  const bool newton = PrefersNewton();
  if (newton && noise_.failure_prone()) {
    return Handover{Next::kStochasticNewton, center().x};
  }
  if (descent_.exact() && (exit_ || !descent_.MayBeExact())) {
    const HoldOut::Exit exit = exit_.value_or(HoldOut::Exit{center().x});
    // The values so far were taken for exact, but were not.
    if (!noise_.common()) return Handover{Next::kFirstDesign, exit.x};
    if (newton && !exit.pools) {
      return Handover{Next::kStochasticNewton, exit.x, NAN, exit.radii};
    }
    descent_.Pool(exit.x, exit.radii, exit.pools);
    plan_.reset();
  } else if (newton && descent_.pooled() &&
             descent_.models()[0].outliers() >
                 context_.settings.local.most_outliers) {
    // The model discounts outliers, so under heavy tails it would court them.
    return Handover{Next::kStochasticNewton, center().x};
  }
  const bool slow = descent_.fits() > kMostFitsPerVariable *
                                          (descent_.frame().freedom() + 1) &&
                    (descent_.exact() ? newton : descent_.NewtonSuits());
  if (!(slow || descent_.Outgrown()) || iteration_.busy() || closing_.done()) {
    return std::nullopt;
  }
  // A pooled scenario has been called at every probe.
  const double scenarios =
      descent_.exact()
          ? 0
          : (descent_.pooled() ? 8 : 2) * descent_.replication().wanted();
  return Handover{Next::kStochasticNewton,
                  plan_ ? descent_.Ahead(*plan_) : center().x, NAN,
                  descent_.frame().radii(), scenarios};
}

Task<> TrustRegionSearch::Advance(const Plan& plan) {
  closing_.Follow(plan);
  if (!iteration_.busy()) {
    if (co_await closing_.RunIfDue(plan)) co_return;
  }
  if (descent_.exact()) {
    co_await descent_.watch().AfterFit(descent_.fits(), center());
  }
  const bool drains = descent_.Outgrown() || closing_.ValidationDue(plan);
  const Matrix change = co_await iteration_.Run(plan, drains);
  if (!context_.running()) co_return;
  co_await Pull();
  descent_.EndIteration(plan, change);
}

// Brings back a variable that has no effect.
Task<> TrustRegionSearch::Pull() {
  const Vector pulled = co_await context_.Pull(center().x);
  if (pulled == center().x || !context_.region.Contains(pulled) ||
      !goal_.Admits(pulled)) {
    co_return;
  }
  const Block block = descent_.NewBlock();
  const std::vector<Vector> points = {pulled};
  const std::vector<Observation> called =
      co_await descent_.Observe(points, block);
  if (!std::isfinite(called[0].value)) co_return;
  descent_.Move(called[0], 0);
  Answer& answer = descent_.answer();
  if (!context_.limited || !goal_.Beats(answer.best(), called[0])) {
    answer.Replace(called[0]);
  }
}

void TrustRegionSearch::Report(const Plan& plan) {
  if (closing_.done() || (descent_.exact() && !descent_.MayBeExact())) return;
  Candidate candidate = descent_.Describe(plan);
  if (held_out() && !hold_out_.passing()) candidate.point = hold_out_.trusted();
  context_.offer(std::move(candidate));
}

bool TrustRegionSearch::Finished(const Plan& plan) const {
  const bool exact = descent_.exact();
  if (idle_ >= kMostIdleFits || iteration_.exhausted()) return true;
  if (exact && goal_.calibrates() && center().value == 0 &&
      goal_.Violation(center()) == 0) {
    return true;
  }
  const Mask& integer = plan.region.integer;
  return (Movable(plan.region) && !integer).any() &&
         (context_.Negligible(
              integer.select(0.0, descent_.frame().ellipsoid().Extents())) ||
          (exact && !plan.binds() &&
           BelowRounding(descent_.models()[0].unit(), center().value)));
}

Task<std::optional<Handover>> TrustRegionSearch::Finish(const Plan& plan) {
  const bool exact = descent_.exact();
  const bool blocked =
      descent_.blocked() && !OnLattice(plan.region, descent_.frame());
  if (exact && goal_.Violation(center()) > 0) {
    co_await closing_.StepInside(plan);
    Report(plan);
  }
  co_await descent_.watch().BeforeEnding(center(), blocked);
  idle_ = 0;
  if (held_out()) {
    co_await hold_out_.Check(descent_.answer().best(), descent_.models());
    exit_ = co_await hold_out_.Leave(descent_.models());
  }
  // One scenario's minimum, or its boundary, is not the mean's.
  if (exact && (exit_ || !descent_.MayBeExact())) co_return std::nullopt;
  if (blocked && noise_.transient_failures() && PrefersNewton()) {
    co_return Handover{Next::kStochasticNewton, center().x};
  }

  const auto level = [&](const DesignPoint& other) {
    return other.means[0] == center().value &&
           (!Movable(plan.region) ||
            (other.x - center().x).array().abs() >
                1e-3 * context_.scaling.sizes().array())
               .all();
  };
  const bool plateau =
      exact && !context_.limited && !plan.region.integer.all() &&
      std::ranges::any_of(descent_.models().points().design(), level);
  const Observation& end = exact ? descent_.answer().best() : center();
  co_return Handover{blocked   ? Next::kBlocked
                     : plateau ? Next::kFlat
                               : Next::kConverged,
                     end.x, end.value};
}

}  // namespace

Task<std::unique_ptr<Method>> MakeTrustRegionSearch(
    Context& context, const FirstDesign& design,
    std::unique_ptr<LocalModels> models) {
  auto search =
      std::make_unique<TrustRegionSearch>(context, design, std::move(models));
  co_await search->Open(design);
  co_return search;
}

}  // namespace stratopt::internal
