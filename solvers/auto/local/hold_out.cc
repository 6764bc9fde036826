#include "stratopt/solvers/auto/local/hold_out.h"

#include <cmath>
#include <optional>

namespace stratopt::internal {

Task<bool> HoldOut::Open(const FirstDesign& design, const LocalModels& models) {
  const Observation& center = design.center;
  const Observation* best = design.BestProbe(context_.goal);
  trusted_ = {center, NAN, models.frame().radii()};
  if (best == nullptr || context_.noise.objective() == NoiseFound::kNone) {
    co_return true;
  }
  const Observation& probe = *best;
  const double second = co_await SecondValue(probe.x);

  if (!context_.noise.noisy()) {
    if (context_.goal.Beats(probe, center)) trusted_.first = probe;
    co_return true;
  }
  trusted_.second_value = co_await SecondValue(center.x);
  const double change = probe.value - center.value;
  const double mismatch = std::abs(second - trusted_.second_value - change);
  if (change < 0 && context_.goal.Beats(probe, center)) {
    Judge(probe, second, models);
  }
  if (mismatch <= settings_.confirmed_share / 2 * std::abs(change)) {
    co_return true;
  }
  if (co_await LooksSmooth(design, probe, mismatch)) co_return true;
  co_await TestSynchrony(mismatch);
  co_return false;
}

// A smooth scenario curves alike over a probe and over its first half. It must
// also curve enough to keep its minimum near the other scenario's.
Task<bool> HoldOut::LooksSmooth(const FirstDesign& design,
                                const Observation& probe, double mismatch) {
  const Observation& center = design.center;
  Eigen::Index axis = 0;
  const double length = (probe.x - center.x).cwiseAbs().maxCoeff(&axis);
  const double second_difference = design.Along(axis, length).curvature[0];
  if (!(second_difference > mismatch / settings_.least_curvature_ratio)) {
    co_return false;
  }
  const double middle =
      co_await context_.oracle.Value((center.x + probe.x) / 2);
  const double half_difference = 4 * (center.value + probe.value - 2 * middle);
  co_return std::abs(half_difference - second_difference) <=
      settings_.rough_curvature* second_difference;
}

Task<> HoldOut::Check(const Observation& center, const LocalModels& models) {
  if (center.x == trusted_.first.x ||
      (checked_.size() > 0 && center.x == checked_)) {
    ++failures_in_a_row_;
    co_return;
  }
  // A gain in feasibility needs no check, since the constraints have no noise.
  if (context_.goal.Violation(center) <
      context_.goal.Violation(trusted_.first)) {
    trusted_ = {center, NAN, models.frame().radii()};
    co_return;
  }
  // Scenarios that differ much may still agree by chance, so then each
  // validation takes a new one.
  if (std::isnan(trusted_.second_value) || disagreed_) {
    second_.reset();
    trusted_.second_value = co_await SecondValue(trusted_.first.x);
  }
  Judge(center, co_await SecondValue(center.x), models);
}

void HoldOut::Judge(const Observation& center, double second_value,
                    const LocalModels& models) {
  const double predicted = trusted_.first.value - center.value;
  const double confirmed = trusted_.second_value - second_value;
  const double share = settings_.confirmed_share;
  // Progress far below the last disagreement is likely to be chance.
  const bool passed =
      confirmed > share * predicted && predicted > share * mismatch_;
  ever_passed_ = ever_passed_ || passed;
  failures_in_a_row_ = passed ? 0 : failures_in_a_row_ + 1;
  checked_ = center.x;
  disagreed_ = !(std::abs(predicted - confirmed) <= share / 2 * predicted);
  if (std::abs(predicted - confirmed) >
      1e-9 * (std::abs(center.value) + std::abs(second_value))) {
    mismatch_ = std::abs(predicted - confirmed);
  }
  if (confirmed > 0) {
    trusted_ = {center, second_value, models.frame().radii()};
  }
}

Task<bool> HoldOut::Review(const Observation& center, const LocalModels& models,
                           const Plan& plan, int64_t fits) {
  // What matters is roughness on the scale at which scenarios disagree.
  const double scale = models[0].unit() / mismatch_;
  rough_ = rough_ || (fits >= ValidationPeriod(context_) &&
                      models[0].roughness() > settings_.rough_share &&
                      scale > 1e-2 && scale < 10);
  // Nothing that is left on this scenario could matter to the mean.
  const auto solved = [&] {
    return (plan.predicted_reduction + plan.regret) * models[0].unit() <
           settings_.solved_share * mismatch_;
  };
  const bool seemed_solved = solved();
  if (!seemed_solved && fits % ValidationPeriod(context_) != 0) co_return true;
  co_await Check(center, models);
  co_return !(seemed_solved && solved()) &&
      failures_in_a_row_ < (rough_ ? 1 : settings_.patience);
}

// Common noise cancels nothing if the least change in the point sends the
// simulation down another path. If so, this makes the noise independent.
Task<> HoldOut::TestSynchrony(double mismatch) const {
  const Vector& x = trusted_.first.x;
  // Beside a bound a smooth objective can be very steep.
  const Vector room =
      (x - context_.box().lower).cwiseMin(context_.box().upper - x);
  const Vector reach = context_.FirstProbes().cwiseMin(room).cwiseMin(
      Ellipsoid(trusted_.radii).Extents());
  // Near a minimum that the scenarios share, curvature alone exceeds
  // the mismatch.
  const double spread = std::fmax(
      mismatch, std::abs(trusted_.second_value - trusted_.first.value));
  const Vector offset =
      context_.region.integer.select(0.0, settings_.synchrony_step * reach);
  if (offset.isZero(0)) co_return;
  const auto jumps = [&](double change) {
    return std::isfinite(change) &&
           std::abs(change) > spread / settings_.jump_ratio;
  };
  const double value = co_await context_.oracle.Value(x);
  const double ahead = co_await context_.oracle.Value(x + offset) - value;
  if (!(spread > 0 && jumps(ahead))) co_return;
  // One jump may be an event that lay close by, and a slope is no jump.
  const double behind = co_await context_.oracle.Value(x - offset) - value;
  if (jumps(behind) && jumps(ahead + behind)) context_.noise.set_common(false);
}

Task<double> HoldOut::SecondValue(const Vector& x) {
  if (!second_) second_ = context_.search.NextScenarios(1);
  const Sample sample = co_await context_.oracle.SampleAt(x, 1, second_);
  co_return context_.running() ? sample.values[0] : NAN;
}

Task<HoldOut::Exit> HoldOut::Leave(const LocalModels& models) const {
  if (rough_ || !ever_passed_ ||
      models[0].roughness() > settings_.smooth_share) {
    co_await TestSynchrony(mismatch_);
  }
  Exit exit = {trusted_.first.x};
  if (ever_passed_ && context_.noise.common() && (mismatch_ == 0 || !rough_)) {
    exit.radii = trusted_.radii;
    exit.pools = mismatch_ > 0;
  }
  co_return exit;
}

}  // namespace stratopt::internal
