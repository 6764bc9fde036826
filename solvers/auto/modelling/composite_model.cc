#include "stratopt/solvers/auto/modelling/composite_model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/modelling/pooled_tail.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Kind = Statistic::Kind;

// In standard errors, how far a point's own mean may be from the model's.
constexpr double kMostErrors = 4;
// Larger whole numbers are as good as real.
constexpr double kMostCount = 1e3;

// It has no columns if the point failed.
Eigen::Map<const Eigen::ArrayXXd> TermsOf(const DesignPoint& point,
                                          const Goal& goal) {
  return {point.terms.data(), goal.term_count(),
          std::ssize(point.terms) / goal.term_count()};
}

// Of each point's calls.
Observed ObservedOf(const std::vector<ArrayXd>& values,
                    const NoiseProfile& profile) {
  const Index count = std::ssize(values);
  Observed observed = {ArrayXd(count), ArrayXd(count), ArrayXd(count), profile};
  for (Index i = 0; i < count; ++i) {
    RunningMoments calls;
    for (const double value : values[i]) calls.Add(value);
    observed.means[i] =
        calls.count() > 0 && std::isfinite(calls.mean()) ? calls.mean() : NAN;
    observed.variances[i] = calls.count() > 1 ? calls.variance() : NAN;
    observed.calls[i] = std::max(1.0, static_cast<double>(calls.count()));
  }
  return observed;
}

// A deviation within a point needs no location.
Linearization OfStd(const ArrayXd& values, double location, double guess) {
  const auto count = static_cast<double>(values.size());
  const ArrayXd squares =
      count > 1
          ? ((values - values.mean()).square() * count / (count - 1)).eval()
          : (values - location).square().eval();
  // A guess far below the calls' own deviation would explode.
  const double deviation =
      std::max(guess, std::sqrt(squares.mean()) / kMostErrors);
  return {deviation, (squares / deviation - deviation) / 2};
}

// The model's mean at each point, unless the point's own calls rule that out.
ArrayXd Smoothed(OutputModel& model, const PointSet& points,
                 const std::vector<ArrayXd>& values,
                 const FitOptions& options) {
  const Observed observed =
      ObservedOf(values, {.noisy = true, .between = true});
  if (!model.FitTo(points, observed, options)) return observed.means;
  std::vector<double> variances;
  for (const double variance : observed.variances) {
    if (!std::isnan(variance)) variances.push_back(variance);
  }
  std::ranges::sort(variances);
  const double usual =
      variances.empty() ? HUGE_VAL : variances[3 * variances.size() / 4];
  // A count whose model dips under 0 would turn a ratio's sign.
  const bool positive = !(observed.means < 0).any();
  ArrayXd means(points.size());
  for (Index i = 0; i < means.size(); ++i) {
    const double own = observed.means[i];
    const double reach =
        usual > 0
            ? kMostErrors * std::sqrt(std::fmax(usual, observed.variances[i]) /
                                      observed.calls[i])
            : HUGE_VAL;
    means[i] = std::fmin(
        std::fmax(model.Mean(points.units().col(i)), own - reach), own + reach);
    if (positive && means[i] < 0) means[i] = std::fmax(own, 0);
  }
  return means;
}

}  // namespace

CompositeModel::CompositeModel(const Context& context, Role role,
                               Index response, Index first_row)
    : OutputModel(context, role, response),
      first_row_(first_row),
      expression_(*context.goal.expression(response)) {
  const OutputModel blank(context, Role::kTerm, 0);
  for (size_t i = 0; i < expression_.statistics.size(); ++i) {
    models_.push_back({blank, blank});
  }
}

void CompositeModel::Move(const Vector& u) {
  OutputModel::Move(u);
  for (Models& models : models_) {
    models.location.Move(u);
    models.spread.Move(u);
  }
}

void CompositeModel::Transform(const Matrix& change, double calls) {
  OutputModel::Transform(change, calls);
  for (Models& models : models_) {
    models.location.Transform(change, calls);
    models.spread.Transform(change, calls);
  }
}

void CompositeModel::Restart() {
  OutputModel::Restart();
  for (Models& models : models_) {
    models.location.Restart();
    models.spread.Restart();
  }
}

std::vector<Linearization> CompositeModel::Linearize(
    size_t statistic, Index row, const PointSet& points,
    const FitOptions& options) {
  const Statistic& wanted = expression_.statistics[statistic];
  const Index count = points.size();
  std::vector<ArrayXd> values;
  std::vector<Linearization> figures(count);
  bool varies = false;
  bool repeated = false;
  for (const DesignPoint& point : points.design()) {
    const ArrayXd& calls =
        values.emplace_back(TermsOf(point, context_.goal).row(row).transpose());
    repeated = repeated || calls.size() > 1;
    varies = varies || (calls.size() > 1 && (calls != calls[0]).any());
  }
  Models& models = models_[statistic];
  models.planes.reset();
  if (repeated && !varies) {
    for (Index i = 0; i < count; ++i) {
      if (values[i].size() > 0) {
        figures[i] = stratopt::Linearize(wanted, values[i].transpose());
      }
    }
    if (role_ == Role::kObjective) {
      models.location.FitTo(points, ObservedOf(values, {.between = true}),
                            options);
    }
    return figures;
  }

  const ArrayXd locations = Smoothed(models.location, points, values, options);
  std::vector<ArrayXd> scores(count);
  for (Index i = 0; i < count; ++i) {
    figures[i] = {locations[i], values[i] - locations[i]};
    scores[i] = figures[i].influence.abs();
  }
  if (wanted.is_mean()) return figures;
  if (role_ == Role::kObjective && wanted.is_tail() &&
      models.location.smooth_scenarios()) {
    for (Index i = 0; i < count; ++i) {
      values[i] -= models.location.Mean(points.units().col(i));
    }
    models.planes =
        ScenarioPlanes::Fit(points.design(), points.units(), values);
  }

  ArrayXd spreads = Smoothed(models.spread, points, scores, options);
  spreads =
      spreads.max(settings_.least_spread * Typical(spreads.abs()) + 1e-300);
  const double side = wanted.side();
  for (Index i = 0; i < count; ++i) {
    scores[i] = side * figures[i].influence / spreads[i];
  }
  if (wanted.kind == Kind::kStd) {
    const double factor = PooledDeviation(scores, points.units());
    for (Index i = 0; i < count; ++i) {
      if (values[i].size() > 0) {
        figures[i] = OfStd(values[i], locations[i], factor * spreads[i]);
      }
    }
    return figures;
  }
  figures = OfTail(wanted, scores, points.units());
  for (Index i = 0; i < count; ++i) {
    figures[i] = {locations[i] + side * spreads[i] * figures[i].value,
                  side * spreads[i] * figures[i].influence};
  }
  return figures;
}

// The indicator of that, less the share that is allowed.
ArrayXd CompositeModel::PastTheLimit(const ArrayXd& values) const {
  const Goal& goal = context_.goal;
  const double level = expression_.Alone()->level;
  const double allowed =
      goal.constraint(response_).sign() > 0 ? 1 - level : level;
  return values.unaryExpr([&](double value) {
    return std::isnan(value)
               ? NAN
               : (goal.Response(response_, value) > 0 ? 1 : 0) - allowed;
  });
}

// A limit on a quantile is one on the share of calls that are past it.
bool CompositeModel::LimitsQuantile() const {
  const Statistic* alone = expression_.Alone();
  return role_ != Role::kObjective && alone != nullptr &&
         alone->kind == Kind::kQuantile && !traits_.equality &&
         context_.noise.profile(response_).noisy;
}

Observed CompositeModel::ObserveChance(const Design& design) const {
  std::vector<ArrayXd> calls;
  for (const DesignPoint& point : design) {
    calls.push_back(PastTheLimit(
        TermsOf(point, context_.goal).row(first_row_).transpose()));
  }
  const double low =
      PastTheLimit(Eigen::Array2d(-HUGE_VAL, HUGE_VAL)).minCoeff();
  return ObservedOf(
      calls, {.noisy = true, .low = low, .high = low + 1, .calls = HUGE_VAL});
}

ArrayXd CompositeModel::CallsOf(const Sample& sample) const {
  if (!LimitsQuantile()) return OutputModel::CallsOf(sample);
  const double level = expression_.Alone()->level;
  // The sign of the mean is right even if this reciprocal of the density is
  // not.
  const double scale =
      by_odds() ? 1
                : unit() * std::sqrt(CallVariance() / (level * (1 - level)));
  return scale *
         PastTheLimit(
             context_.goal.Terms(sample, expression_).row(0).transpose());
}

Observed CompositeModel::Observe(const PointSet& points,
                                 const FitOptions& options) {
  const Design& design = points.design();
  Observed observed = OutputModel::Observe(points, options);
  composed_center_ = NAN;
  if (!observed.profile.noisy ||
      (options.one_scenario && context_.noise.common())) {
    return observed;
  }
  // A quantile of counts moves in jumps, but the share of calls that are past
  // its limit does not.
  const auto of_counts = [&](const DesignPoint& point) {
    const auto values = TermsOf(point, context_.goal).row(first_row_);
    return (values == values.round() && values.abs() < kMostCount).all();
  };
  if (LimitsQuantile() && std::ranges::all_of(design, of_counts)) {
    return ObserveChance(design);
  }

  std::vector<std::vector<Linearization>> figures(design.size());
  Index row = first_row_;
  bool composes = role_ == Role::kObjective;
  for (size_t k = 0; k < models_.size(); ++k) {
    std::vector<Linearization> each = Linearize(k, row, points, options);
    for (size_t i = 0; i < design.size(); ++i) {
      figures[i].push_back(std::move(each[i]));
    }
    row += static_cast<Index>(expression_.statistics[k].term_count());
    composes =
        composes && (expression_.statistics[k].is_mean() || models_[k].planes);
  }
  at_center_.clear();
  for (const Linearization& figure : figures[points.nearest()]) {
    at_center_.push_back(figure.value);
  }

  std::vector<ArrayXd> calls(design.size());
  for (size_t i = 0; i < design.size(); ++i) {
    if (!design[i].worked()) continue;
    const Linearization total =
        Compose(expression_, context_.search.space().ToProblem(design[i].x),
                figures[i]);
    calls[i] = total.influence.unaryExpr([&](double influence) {
      return context_.goal.Response(response_, total.value + influence);
    });
  }
  observed = ObservedOf(calls, observed.profile);
  // Where it is undefined, it is as bad as anywhere.
  const double worst =
      observed.means.isNaN().select(-HUGE_VAL, observed.means).maxCoeff();
  for (Index i = 0; i < points.size() && std::isfinite(worst); ++i) {
    if (design[i].worked() && std::isnan(observed.means[i])) {
      observed.means[i] = worst;
    }
  }
  frame_ = points.frame();
  if (composes) composed_center_ = Composed(frame_->origin()).first;
  return observed;
}

std::pair<double, Vector> CompositeModel::Composed(const Vector& u) const {
  std::vector<double> values;
  Matrix slopes(u.size(), models_.size());
  for (const Models& models : models_) {
    const size_t k = values.size();
    auto slope = slopes.col(static_cast<Index>(k));
    values.push_back(models.location.Mean(u));
    slope =
        models.location.surrogate()
            ? (models.location.unit() * models.location.surrogate()->Slope(u))
                  .eval()
            : frame_->origin();
    if (!models.planes) continue;
    const auto [value, gradient] =
        models.planes->Tail(expression_.statistics[k], u);
    values[k] += value;
    slope += gradient;
  }
  const SearchSpace& space = context_.search.space();
  const Vector x = frame_->PointAt(u);
  const std::vector<double> point = space.ToProblem(x);
  const Formula::Gradient total =
      expression_.formula.Differentiate(point, values);
  Vector direct(x.size());
  for (Index i = 0; i < x.size(); ++i) {
    direct[i] = total.by_variable[space.Place(i)] * space.Rate(i, x);
  }
  const Vector slope =
      slopes * Eigen::Map<const Vector>(total.by_value.data(), slopes.cols()) +
      frame_->radii().transpose() * direct;
  const double sign = context_.goal.Response(0, 1);
  if (!std::isfinite(total.value) || !slope.allFinite() ||
      expression_.formula.HasPoleBetween(point, values, at_center_)) {
    return {HUGE_VAL, frame_->origin()};
  }
  return {sign * total.value, sign * slope};
}

double CompositeModel::Value(const Vector& u) const {
  if (!composed()) return OutputModel::Value(u);
  return std::min(1e3, (Composed(u).first - composed_center_) / unit_);
}

QuadraticModel CompositeModel::ExpandAt(const Vector& u) const {
  if (!composed()) return OutputModel::ExpandAt(u);
  // A tail of scenarios has kinks, so its curvature shows only over a long
  // step.
  return ExpandBySlopes(
      [this](const Vector& v) -> Vector { return Composed(v).second / unit_; },
      u, OfMeans() ? 1e-2 : settings_.tail_step);
}

double CompositeModel::Mean(const Vector& u) const {
  return composed() ? composed_center_ + unit_ * Value(u)
                    : OutputModel::Mean(u);
}

}  // namespace stratopt::internal
