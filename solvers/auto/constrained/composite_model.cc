#include "stratopt/solvers/auto/constrained/composite_model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "stratopt/models/ellipsoid.h"
#include "stratopt/sampling/quantiles.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Kind = Statistic::Kind;
using Role = ResponseModel::Role;

// In standard errors, how far a point's own mean may be from the model's.
constexpr double kMostErrors = 4;
// A tail is widened until it has this many calls.
constexpr double kLeastInTail = 20;

Eigen::Map<const Eigen::ArrayXXd> TermsOf(const DesignPoint& point,
                                          const Goal& goal) {
  return {point.terms.data(), goal.term_count(),
          std::ssize(point.terms) / goal.term_count()};
}

// The design's points, with other values for their calls.
Design WithValues(const Design& design, const std::vector<ArrayXd>& values) {
  Design result;
  for (size_t i = 0; i < design.size(); ++i) {
    DesignPoint& point = result.emplace_back(EmptyPoint(design[i].x, 1));
    point.block = design[i].block;
    for (Index call = 0; call < values[i].size(); ++call) {
      AddCall(values[i].segment(call, 1), point);
    }
  }
  return result;
}

// The calls of all the points, less their location and over their spread.
struct Pool {
  struct Call {
    double score;
    double weight;
  };

  double Quantile(double level) const {
    double sum = 0;
    for (const Call& call : calls) {
      if ((sum += call.weight) >= level) return call.score;
    }
    return calls.back().score;
  }
  template <typename Function>
  double Mean(Function function) const {
    double sum = 0;
    for (const Call& call : calls) sum += call.weight * function(call.score);
    return sum;
  }

  // By score, with weights that sum to 1.
  std::vector<Call> calls;
  // How many calls of equal weight they are worth.
  double count = 0;
};

// Points far from the centre may have another shape, so they count for less.
Pool MakePool(const std::vector<ArrayXd>& scores, const Matrix& points) {
  const ArrayXd squares = points.colwise().squaredNorm();
  const ArrayXd weights =
      (1 + (squares - squares.minCoeff()) / 4).inverse().square();
  Pool pool;
  double total = 0;
  for (Index i = 0; i < weights.size(); ++i) {
    for (const double score : scores[i]) {
      pool.calls.push_back({score, weights[i]});
    }
    total += weights[i] * static_cast<double>(scores[i].size());
  }
  std::ranges::stable_sort(pool.calls, {}, &Pool::Call::score);
  for (Pool::Call& call : pool.calls) call.weight /= total;
  for (const Pool::Call& call : pool.calls) {
    pool.count += call.weight * call.weight;
  }
  pool.count = 1 / pool.count;
  return pool;
}

// An upper tail of the pool, with an edge that is smoothed so that shared
// scenarios show its slope.
struct Tail {
  Tail(const Pool& pool, double share) : quantile(pool.Quantile(1 - share)) {
    const double part = QuantileBand(share * pool.count);
    width = std::max(1e-3, (pool.Quantile(1 - share * (1 - part)) -
                            pool.Quantile(1 - share * (1 + part))) /
                               4);
    beyond = pool.Mean(
        [&](double score) { return Logistic((score - quantile) / width); });
    density = pool.Mean([&](double score) {
      const double step = Logistic((score - quantile) / width);
      return step * (1 - step) / width;
    });
    const double variance = pool.Mean([&](double score) {
      return std::pow(Logistic((score - quantile) / width) - beyond, 2);
    });
    // The standard deviations of one call's influence, without smoothing and
    // with it.
    const double unsmoothed =
        std::sqrt(share * (1 - share)) * 2 * width / (share * part);
    understatement = std::clamp(
        unsmoothed * density / std::sqrt(variance + 1e-300), 1.0, 3.0);
  }

  // Each score's influence on the quantile, at a point where it is `edge`.
  ArrayXd Influence(const ArrayXd& scores, double edge) const {
    return (((scores - edge) / width).unaryExpr(&Logistic) - beyond) / density;
  }

  double quantile;
  double width;
  double beyond;
  double density;
  // The quantile itself is not smoothed, so its error is this many times what
  // the influences suggest.
  double understatement;
};

// The quantile of the scores at each point: the pool's, and a ridge regression
// for how the shape changes.
ArrayXd Edges(const std::vector<ArrayXd>& scores, const Matrix& points,
              const Tail& tail) {
  const Index size = points.rows();
  const Matrix near =
      points.array().rowwise() / (points.colwise().norm().array() / 2).max(1);
  const Matrix offsets = near.colwise() - near.rowwise().mean();
  // A slope is expected to be about the tail's own scale.
  Matrix gram = Matrix::Identity(size, size) * 4 / tail.beyond;
  Vector moments = Vector::Zero(size);
  for (Index i = 0; i < points.cols(); ++i) {
    gram += static_cast<double>(scores[i].size()) * offsets.col(i) *
            offsets.col(i).transpose();
    moments += tail.Influence(scores[i], tail.quantile).sum() * offsets.col(i);
  }
  return tail.quantile +
         (offsets.transpose() * Ellipsoid(gram).ToUnits(moments)).array();
}

// For the upper tail of the scores. While few calls lie in the tail asked for,
// a wider one stands for it, stretched as a normal's would be.
std::vector<Linearization> OfTail(const Statistic& statistic,
                                  const std::vector<ArrayXd>& scores,
                                  const Matrix& points) {
  const Pool pool = MakePool(scores, points);
  const double asked = statistic.tail();
  const double share =
      std::max(asked, std::min(0.3, kLeastInTail / pool.count));
  const bool cvar = statistic.kind == Kind::kCvar;
  const auto of_normal = [&](double tail) {
    const double z = NormalQuantile(1 - tail);
    return cvar ? std::exp(-z * z / 2) / tail : z;
  };
  const double stretch =
      share > asked ? of_normal(asked) / of_normal(share) : 1;
  const Tail tail(pool, share);
  const ArrayXd edges = Edges(scores, points, tail);
  const double excess = cvar ? pool.Mean([&](double score) {
    return std::max(0.0, score - tail.quantile) / share;
  })
                             : 0;
  std::vector<Linearization> figures;
  for (Index i = 0; i < edges.size(); ++i) {
    ArrayXd influence =
        cvar ? ((scores[i] - edges[i]).max(0) / share - excess).eval()
             : tail.Influence(scores[i], edges[i]);
    if (!cvar) {
      influence = influence.mean() +
                  tail.understatement * (influence - influence.mean());
    }
    figures.push_back({stretch * (edges[i] + excess),
                       stretch * influence + (1 - stretch) * scores[i]});
  }
  return figures;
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
ArrayXd Smoothed(ResponseModel& model, const Design& design, const Frame& frame,
                 bool sharing) {
  model.Fit(design, frame, {.noisy = true, .between = true}, sharing);
  std::vector<double> variances;
  for (const DesignPoint& point : design) {
    if (point.calls > 1) variances.push_back(point.variances[0]);
  }
  std::ranges::sort(variances);
  const double usual =
      variances.empty() ? HUGE_VAL : variances[3 * variances.size() / 4];
  ArrayXd means(design.size());
  // A count whose model dips under 0 would turn a ratio's sign.
  const bool positive = std::ranges::all_of(
      design, [](const DesignPoint& point) { return point.means[0] >= 0; });
  for (Index i = 0; i < means.size(); ++i) {
    const DesignPoint& point = design[i];
    const double reach =
        usual > 0
            ? kMostErrors *
                  std::sqrt(std::fmax(usual, point.variances[0]) / point.calls)
            : HUGE_VAL;
    means[i] = std::clamp(model.Mean(frame.ToUnits(point.x)),
                          point.means[0] - reach, point.means[0] + reach);
    if (positive && means[i] < 0) means[i] = point.means[0];
  }
  return means;
}

}  // namespace

CompositeModel::CompositeModel(const Oracle& oracle, const SearchSpace& space,
                               const AutoSettings& settings, Index response,
                               Index first_row)
    : oracle_(oracle),
      space_(space),
      settings_(settings),
      response_(response),
      first_row_(first_row),
      expression_(*oracle.goal().expression(response)) {
  const ResponseModel blank(settings, 0, Role::kEquality);
  for (size_t i = 0; i < expression_.statistics.size(); ++i) {
    models_.push_back({blank, blank});
  }
}

std::vector<Linearization> CompositeModel::Linearize(size_t statistic,
                                                     Index row,
                                                     const Design& design,
                                                     const Frame& frame) {
  const Statistic& wanted = expression_.statistics[statistic];
  const Index count = std::ssize(design);
  std::vector<ArrayXd> values;
  std::vector<Linearization> figures;
  Matrix points(frame.center.size(), count);
  bool varies = false;
  for (Index i = 0; i < count; ++i) {
    const auto terms =
        TermsOf(design[i], goal_)
            .middleRows(row, static_cast<Index>(wanted.term_count()));
    figures.push_back(stratopt::Linearize(wanted, terms));
    values.emplace_back(terms.row(0).transpose());
    varies = varies || (values[i] != values[i][0]).any();
    points.col(i) = frame.ToUnits(design[i].x);
  }
  Models& models = models_[statistic];
  models.planes.reset();

  if (wanted.kind == Kind::kMisfit) return figures;
  if (!varies) {
    if (response_ == 0) {
      models.location.Fit(WithValues(design, values), frame, {.between = true},
                          false);
    }
    return figures;
  }

  const ArrayXd locations = Smoothed(
      models.location, WithValues(design, values), frame, noise_.common());
  std::vector<ArrayXd> scores(count);
  for (Index i = 0; i < count; ++i) {
    figures[i] = {locations[i], values[i] - locations[i]};
    scores[i] = figures[i].influence.abs();
  }
  if (wanted.is_mean()) return figures;
  if (response_ == 0 && wanted.is_tail() && noise_.common() &&
      models.location.smooth_scenarios()) {
    for (Index i = 0; i < count; ++i) {
      values[i] -= models.location.Mean(points.col(i));
    }
    models.planes = ScenarioPlanes::Fit(design, points, values);
  }

  ArrayXd spreads = Smoothed(models.spread, WithValues(design, scores), frame,
                             noise_.common());
  spreads = spreads.max(
      settings_.constrained.least_spread * Typical(spreads.abs()) + 1e-300);
  const double side = wanted.side();
  for (Index i = 0; i < count; ++i) {
    scores[i] = side * figures[i].influence / spreads[i];
  }
  if (wanted.kind == Kind::kStd) {
    const double factor =
        std::sqrt(MakePool(scores, points).Mean([](double score) {
          return score * score;
        }));
    for (Index i = 0; i < count; ++i) {
      figures[i] = OfStd(values[i], locations[i], factor * spreads[i]);
    }
    return figures;
  }
  figures = OfTail(wanted, scores, points);
  for (Index i = 0; i < count; ++i) {
    figures[i] = {locations[i] + side * spreads[i] * figures[i].value,
                  side * spreads[i] * figures[i].influence};
  }
  return figures;
}

void CompositeModel::Inform(ResponseModel& model, const Frame& frame) const {
  if (!model.noisy() || model.flat()) return;
  bool tails = false;
  for (size_t k = 0; k < models_.size(); ++k) {
    if (!expression_.statistics[k].is_mean() && !models_[k].planes) return;
    tails = tails || models_[k].planes;
  }
  const auto composed = [this,
                         frame](const Vector& x) -> std::pair<double, Vector> {
    const Vector u = frame.ToUnits(x);
    std::vector<double> values;
    Matrix slopes(x.size(), models_.size());
    for (const Models& models : models_) {
      const size_t k = values.size();
      auto slope = slopes.col(static_cast<Index>(k));
      values.push_back(models.location.Mean(u));
      slope = models.location.Slope(u);
      if (!models.planes) continue;
      const auto [value, gradient] =
          models.planes->Tail(expression_.statistics[k], u);
      values[k] += value;
      slope += gradient.cwiseQuotient(frame.radii);
    }
    const std::vector<double> point = space_.ToProblem(x);
    const Formula::Gradient total =
        expression_.formula.Differentiate(point, values);
    Vector slope =
        slopes * Eigen::Map<const Vector>(total.by_value.data(), slopes.cols());
    for (Index i = 0; i < x.size(); ++i) {
      slope[i] += total.by_variable[space_.Place(i)] * space_.Rate(i, x);
    }
    const double sign = goal_.Response(0, 1);
    const bool defined =
        std::isfinite(total.value) &&
        !expression_.formula.HasPoleBetween(point, values, at_center_);
    return {defined ? sign * total.value : HUGE_VAL, sign * slope};
  };
  // A tail of scenarios has kinks, so its curvature shows only over a long
  // step.
  if (std::isfinite(composed(frame.center).first)) {
    model.Know(composed, space_.box(), frame,
               tails ? settings_.constrained.tail_step : 1e-2);
  }
}

// A quantile of counts moves in jumps, but the share of calls that are past its
// limit does not.
bool CompositeModel::UseIndicator(Design& design, NoiseProfile& profile) {
  const Statistic* alone = expression_.Alone();
  if (response_ == 0 || alone == nullptr || alone->kind != Kind::kQuantile ||
      goal_.constraint(response_).relation == Relation::kEqual) {
    return false;
  }
  for (size_t i = 0; i < design.size() && !counts_; ++i) {
    const auto values = TermsOf(design[i], goal_).row(first_row_);
    counts_ = values.size() > 1 && (values != values[0]).any() &&
              (values == values.round()).all() && values.abs().maxCoeff() < 1e3;
  }
  if (!counts_) return false;
  const double allowed =
      goal_.constraint(response_).sign() > 0 ? 1 - alone->level : alone->level;
  for (DesignPoint& point : design) {
    RunningMoments past;
    for (const double value : TermsOf(point, goal_).row(first_row_)) {
      past.Add(goal_.Response(response_, value) > 0 ? 1 : 0);
    }
    point.means[response_] = past.mean() - allowed;
    point.variances[response_] = past.variance();
  }
  profile = {
      .noisy = true, .low = -allowed, .high = 1 - allowed, .calls = HUGE_VAL};
  return true;
}

void CompositeModel::Linearize(Design& design, const Frame& frame,
                               NoiseProfile& profile) {
  if (!profile.noisy || design.empty() || UseIndicator(design, profile)) return;
  std::vector<std::vector<Linearization>> figures(design.size());
  Index row = first_row_;
  for (size_t k = 0; k < expression_.statistics.size(); ++k) {
    std::vector<Linearization> each = Linearize(k, row, design, frame);
    for (size_t i = 0; i < design.size(); ++i) {
      figures[i].push_back(std::move(each[i]));
    }
    row += static_cast<Index>(expression_.statistics[k].term_count());
  }
  size_t nearest = 0;
  for (size_t i = 0; i < design.size(); ++i) {
    if (frame.ToUnits(design[i].x).norm() <=
        frame.ToUnits(design[nearest].x).norm()) {
      nearest = i;
    }
  }
  at_center_.clear();
  for (const Linearization& figure : figures[nearest]) {
    at_center_.push_back(figure.value);
  }
  double worst = -HUGE_VAL;
  for (size_t i = 0; i < design.size(); ++i) {
    const auto [value, influence] =
        Compose(expression_, space_.ToProblem(design[i].x), figures[i]);
    RunningMoments calls;
    for (const double each : influence) {
      calls.Add(goal_.Response(response_, value + each));
    }
    design[i].means[response_] = calls.mean();
    design[i].variances[response_] = calls.variance();
    worst = std::fmax(worst, calls.mean());
  }
  // Where it is undefined, it is as bad as anywhere.
  for (DesignPoint& point : design) {
    if (std::isfinite(point.means[response_])) continue;
    point.means[response_] = std::isfinite(worst) ? worst : 0;
    point.variances[response_] = 0;
  }
}

}  // namespace stratopt::internal
