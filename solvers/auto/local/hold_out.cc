#include "stratopt/solvers/auto/local/hold_out.h"

#include <cmath>
#include <optional>

namespace stratopt::internal {

Task<bool> HoldOut::Open(const FirstDesign& design, const LocalModel& model) {
  const Observation& center = design.center;
  const Observation& probe = *design.LowestProbe();
  trusted_ = {center, NAN, model.ellipsoid().radii()};
  if (context_.noise.objective() == NoiseFound::kNone) co_return true;
  const double second = co_await SecondValue(probe.x);

  if (!context_.noise.noisy()) {
    if (probe.value < center.value) trusted_.first = probe;
    co_return true;
  }
  trusted_.second_value = co_await SecondValue(center.x);
  const double change = probe.value - center.value;
  const double mismatch = std::abs(second - trusted_.second_value - change);
  if (change < 0) Judge(probe, second, model);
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

Task<> HoldOut::Check(const Observation& center, const LocalModel& model) {
  if (center.x == trusted_.first.x ||
      (checked_.size() > 0 && center.x == checked_)) {
    ++failures_in_a_row_;
    co_return;
  }
  // Scenarios that differ much may still agree by chance, so then each
  // validation takes a new one.
  if (std::isnan(trusted_.second_value) || disagreed_) {
    second_.reset();
    trusted_.second_value = co_await SecondValue(trusted_.first.x);
  }
  Judge(center, co_await SecondValue(center.x), model);
}

void HoldOut::Judge(const Observation& center, double second_value,
                    const LocalModel& model) {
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
    move_ = center.x - trusted_.first.x;
  }
  if (confirmed > 0) {
    trusted_ = {center, second_value, model.ellipsoid().radii()};
  }
}

Task<bool> HoldOut::Review(const Observation& center, const LocalModel& model,
                           const Plan& plan, int64_t fits) {
  // What matters is roughness on the scale at which scenarios disagree.
  const double scale = model.unit() / mismatch_;
  rough_ = rough_ || (fits >= ValidationPeriod(context_) &&
                      model.roughness() > settings_.rough_share &&
                      scale > 1e-2 && scale < 10);
  // Nothing that is left on this scenario could matter to the mean.
  const auto solved = [&] {
    return (plan.predicted_reduction + plan.regret) * model.unit() <
           settings_.solved_share * mismatch_;
  };
  const bool seemed_solved = solved();
  if (!seemed_solved && fits % ValidationPeriod(context_) != 0) co_return true;
  co_await Check(center, model);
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
  const Vector offset = settings_.synchrony_step * reach;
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

Task<Handover> HoldOut::Leave(LocalModel& model) const {
  const Vector& x = trusted_.first.x;

  if (rough_ || !ever_passed_ || model.roughness() > settings_.smooth_share) {
    co_await TestSynchrony(mismatch_);
  }
  if (!ever_passed_ || context_.noise.objective() == NoiseFound::kIndependent) {
    co_return {Next::kStochasticNewton, x};
  }
  if (mismatch_ == 0) {
    co_return {Next::kStochasticNewton, x, NAN, trusted_.radii};
  }
  const std::optional<Plan> plan = model.Fit({});
  if (!plan || rough_) co_return {Next::kStochasticNewton, x};
  model.MoveTo(*plan, x);
  const Ellipsoid ellipsoid(trusted_.radii);
  model.Replace(ellipsoid, ellipsoid.radius() / model.ellipsoid().radius());
  // A first guess at how the scenarios differ.
  const double slope = std::pow(mismatch_ / model.unit(), 2) /
                       ellipsoid.ToUnits(move_).squaredNorm();
  const double spread = 10 * static_cast<double>(x.size());
  model.variances().segment<3>(kScenarioSlope) << slope, slope / spread,
      slope / spread / 10;
  co_return {Next::kPooling, x};
}

}  // namespace stratopt::internal
