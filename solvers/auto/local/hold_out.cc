#include "stratopt/solvers/auto/local/hold_out.h"

#include <algorithm>
#include <cmath>

namespace stratopt::internal {

bool HoldOut::Open(const FirstDesign& design, const LocalModel& model) {
  Oracle& oracle = context_.oracle;
  const Observation& center = design.center;
  const Observation& probe = *design.LowestProbe();
  trusted_ = {center, NAN, model.ellipsoid().radii()};
  if (oracle.noise() == NoiseKind::kNone) return true;
  const double second = oracle.SecondValue(probe.x);

  if (!oracle.noisy()) {
    if (probe.value < center.value) trusted_.home = probe;
    return true;
  }
  trusted_.second_value = oracle.SecondValue(center.x);
  const double change = probe.value - center.value;
  const double mismatch = std::abs(second - trusted_.second_value - change);
  if (change < 0) Judge(probe, second, model);
  if (mismatch <= context_.constants.confirmed_share / 2 * std::abs(change) ||
      LooksSmooth(design, probe, mismatch)) {
    return true;
  }
  TestSynchrony(mismatch);
  return false;
}

// A smooth scenario curves alike over a probe and over its first
// half. It must also curve enough to keep its minimum near the
// other scenario's.
bool HoldOut::LooksSmooth(const FirstDesign& design, const Observation& probe,
                          double mismatch) {
  const Observation& center = design.center;
  Eigen::Index axis = 0;
  const double length = (probe.x - center.x).cwiseAbs().maxCoeff(&axis);
  const double second_difference = design.Along(axis, length).curvature[0];
  if (!(second_difference > mismatch / 10)) return false;
  const double middle = context_.oracle.Value((center.x + probe.x) / 2);
  const double half_difference = 4 * (center.value + probe.value - 2 * middle);
  return std::abs(half_difference - second_difference) <=
         context_.constants.rough_curvature * second_difference;
}

void HoldOut::Check(const Observation& center, const LocalModel& model) {
  Oracle& oracle = context_.oracle;
  if (center.x == trusted_.home.x ||
      (checked_.size() > 0 && center.x == checked_)) {
    ++failures_in_a_row_;
    return;
  }
  // Scenarios that differ much may still agree by luck, so then each validation
  // takes a new one.
  if (std::isnan(trusted_.second_value) || disagreed_) {
    oracle.ChangeSecondScenario();
    trusted_.second_value = oracle.SecondValue(trusted_.home.x);
  }
  Judge(center, oracle.SecondValue(center.x), model);
}

void HoldOut::Judge(const Observation& center, double second_value,
                    const LocalModel& model) {
  const double predicted = trusted_.home.value - center.value;
  const double confirmed = trusted_.second_value - second_value;
  const double share = context_.constants.confirmed_share;
  // Progress far below the last disagreement is likely to be luck.
  const bool passed =
      confirmed > share * predicted && predicted > share * mismatch_;
  ever_passed_ = ever_passed_ || passed;
  failures_in_a_row_ = passed ? 0 : failures_in_a_row_ + 1;
  checked_ = center.x;
  disagreed_ = !(std::abs(predicted - confirmed) <= share / 2 * predicted);
  if (std::abs(predicted - confirmed) >
      1e-9 * (std::abs(center.value) + std::abs(second_value))) {
    mismatch_ = std::abs(predicted - confirmed);
    move_ = center.x - trusted_.home.x;
  }
  if (confirmed > 0) {
    trusted_ = {center, second_value, model.ellipsoid().radii()};
  }
}

bool HoldOut::Review(const Observation& center, const LocalModel& model,
                     const Plan& plan, int64_t fits) {
  const Constants& constants = context_.constants;
  // What matters is roughness on the scale at which scenarios disagree.
  const double scale = model.unit() / mismatch_;
  rough_ = rough_ || (fits >= ValidationPeriod(context_) &&
                      model.roughness() > 0.5 && scale > 1e-2 && scale < 10);
  // Nothing that is left on this scenario could matter to the mean.
  const auto solved = [&] {
    return (plan.predicted_reduction + plan.regret) * model.unit() <
           constants.solved_share * mismatch_;
  };
  const bool seemed_solved = solved();
  if (!seemed_solved && fits % ValidationPeriod(context_) != 0) return true;
  Check(center, model);
  return !(seemed_solved && solved()) &&
         failures_in_a_row_ < (rough_ ? 1 : constants.patience);
}

void HoldOut::TestSynchrony(double mismatch) const {
  const Vector& x = trusted_.home.x;
  // Beside a bound a smooth objective can be very steep.
  const Vector room =
      (x - context_.box().lower).cwiseMin(context_.box().upper - x);
  const Vector reach = context_.FirstProbes().cwiseMin(room).cwiseMin(
      Ellipsoid(trusted_.radii).Extents());
  // Near a minimum that the scenarios share, curvature alone exceeds
  // the mismatch.
  const double spread = std::fmax(
      mismatch, std::abs(trusted_.second_value - trusted_.home.value));
  context_.oracle.TestSynchrony(x, 1e-3 * reach, spread);
}

Handover HoldOut::Leave(LocalModel& model) const {
  const Vector& x = trusted_.home.x;

  if (rough_ || !ever_passed_ || model.roughness() > 0.2) {
    TestSynchrony(mismatch_);
  }
  if (!ever_passed_ || context_.oracle.noise() == NoiseKind::kIndependent) {
    return {Next::kStochasticNewton, x};
  }
  if (mismatch_ == 0) return {Next::kStochasticNewton, x, NAN, trusted_.radii};
  const std::optional<Plan> plan = model.Fit({});
  if (!plan || rough_) return {Next::kStochasticNewton, x};
  model.MoveTo(*plan, x);
  const Ellipsoid ellipsoid(trusted_.radii);
  model.Replace(ellipsoid, ellipsoid.radius() / model.ellipsoid().radius());
  // A first guess at how the scenarios differ.
  const double slope = std::pow(mismatch_ / model.unit(), 2) /
                       ellipsoid.ToUnits(move_).squaredNorm();
  const double spread = 10 * static_cast<double>(x.size());
  model.variances().segment<3>(kScenarioSlope) << slope, slope / spread,
      slope / spread / 10;
  return {Next::kPooling, x};
}

}  // namespace stratopt::internal
