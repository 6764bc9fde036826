#include "stratopt/solvers/space/search_space.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "absl/strings/str_format.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/stream.h"

namespace stratopt {
namespace {

using Eigen::Index;
using internal::Constraint;

constexpr double kLargest = std::numeric_limits<double>::max();

// Bounds such as 1e30 only stand for "no bound".
constexpr double kWidestBelievable = 1e5;

// Sizes are guesses, so one within this factor of the rest is left alone.
constexpr double kSimilarSizes = 4;

// A value this near a step, as a share of one, is on it.
constexpr double kOnStep = 1e-9;
constexpr int kNodesForTheStart = 10000;
// A fit then takes seconds.

bool IsRow(const Constraint& constraint) {
  return !constraint.on_outputs() && !constraint.nonlinear();
}

double SizeOf(double start, double lower, double upper) {
  const double magnitude = std::max(1.0, std::abs(start));
  return upper - lower <= kWidestBelievable * magnitude ? upper - lower
                                                        : magnitude;
}

}  // namespace

double SearchSpace::Axis::FromProblem(double value) const {
  if (!ranks.empty()) {
    return value == std::trunc(value)
               ? static_cast<double>(ranks[static_cast<size_t>(value)])
               : NAN;
  }
  if (log_origin > 0) return (std::log(value) - std::log(log_origin)) / scale;
  return value / scale;
}

double SearchSpace::Axis::ToProblem(double coordinate) const {
  if (!indices.empty()) {
    return static_cast<double>(
        indices[std::lround(std::clamp(coordinate, lower, upper))]);
  }
  double value = coordinate * scale;
  if (log_origin > 0) {
    value = coordinate <= FromProblem(lower)   ? lower
            : coordinate >= FromProblem(upper) ? upper
                                               : log_origin * std::exp(value);
  } else if (stepped && scale != std::trunc(scale)) {
    // Three steps of 0.1 are 0.3.
    value = ReadNumber(absl::StrFormat("%.15g", value)).value_or(value);
  }
  return std::clamp(value, std::max(-kLargest, lower),
                    std::min(kLargest, upper));
}

SearchSpace::SearchSpace(const Problem& problem, std::span<const double> start,
                         bool rescale)
    : problem_start_(start.begin(), start.end()),
      names_(VariableNames(problem, start.size())),
      question_(problem, start.size()),
      nonlinear_(std::ranges::any_of(constraints(), &Constraint::nonlinear)) {
  if (question_.misfit() != nullptr) {
    restriction_ = "a calibration";
  } else if (question_.composite_objective()) {
    restriction_ = "an objective that is not a plain mean, such as " +
                   Quote(question_.objective->text);
  } else if (!constraints().empty()) {
    restriction_ = "constraints such as " + Quote(constraints()[0].text);
  }
  AddAxes(problem);
  const Index count = std::ssize(axes_);
  std::vector<double> sizes(count);
  std::ranges::transform(axes_, sizes.begin(), [&](const Axis& axis) {
    return SizeOf(axis.FromProblem(start[axis.index]), axis.Lowest(),
                  axis.Highest());
  });
  std::vector<double> sorted = sizes;
  std::sort(sorted.begin(), sorted.end());
  if (count > 0) length_ = sorted[count / 2];

  start_.resize(count);
  categorical_.resize(count);
  region_ = {Box::Unbounded(count), Mask(count)};
  Box& box = region_.box;
  for (Index i = 0; i < count; ++i) {
    Axis& axis = axes_[i];
    const double octaves = std::log2(sizes[i]) - std::log2(length_);
    if (rescale && !axis.stepped &&
        std::abs(octaves) > std::log2(kSimilarSizes)) {
      axis.scale = std::exp2(std::round(octaves));
    }
    start_[i] = axis.FromProblem(start[axis.index]);
    box.lower[i] = axis.Lowest();
    box.upper[i] = axis.Highest();
    categorical_[i] = !axis.ranks.empty();
    region_.integer[i] = axis.stepped;
    if (axis.stepped) {
      // Further out, doubles skip whole numbers.
      box.lower[i] = std::max(-0x1p52, std::ceil(box.lower[i] - kOnStep));
      box.upper[i] = std::min(0x1p52, std::floor(box.upper[i] + kOnStep));
    }
  }
  given_start_ = start_;
  AddLinearConstraints();
}

void SearchSpace::AddAxes(const Problem& problem) {
  std::vector<bool> in_row(problem_start_.size());
  for (const Constraint& constraint : constraints()) {
    for (const auto& term : constraint.variables) {
      if (!constraint.on_outputs()) in_row[term.first] = true;
    }
  }
  proportional_.resize(std::ssize(problem_start_));
  for (size_t i = 0; i < problem_start_.size(); ++i) {
    Axis axis = {i, LowerBound(problem, i), UpperBound(problem, i)};
    if (const double step = Step(problem, i); step > 0) {
      axis.scale = step;
      axis.stepped = true;
      const double first = std::ceil(axis.lower / step - kOnStep);
      const double last = std::floor(axis.upper / step + kOnStep);
      const std::string kind =
          step == 1 ? "whole number" : "multiple of " + FormatNumber(step);
      if (first > last) {
        emptiness_.Update(Invalid("variable ", names_[i], ": no ", kind,
                                  " lies within its bounds"));
      }
      // Bounds a hair inside a step would otherwise be sent in place of it.
      const Axis unbounded = {i, -HUGE_VAL, HUGE_VAL, step, true};
      if (axis.lower > -HUGE_VAL) axis.lower = unbounded.ToProblem(first);
      if (axis.upper < HUGE_VAL) axis.upper = unbounded.ToProblem(last);
      if (first >= last) {
        start_was_outside_ =
            start_was_outside_ || problem_start_[i] != axis.lower;
        problem_start_[i] = axis.lower;
      } else if (restriction_.empty()) {
        restriction_ =
            (Categories(problem, i).empty() ? "integer variables such as "
                                            : "categories such as ") +
            names_[i];
      }
    }
    if (axis.lower >= axis.upper) continue;
    const bool log = !problem.variables.empty() && problem.variables[i].log;
    const bool bends = axis.stepped || in_row[i];
    if (log && !bends) axis.log_origin = problem_start_[i];
    proportional_[std::ssize(axes_)] = log && bends;
    const std::span choices = Categories(problem, i);
    axis.indices.resize(choices.size());
    std::iota(axis.indices.begin(), axis.indices.end(), 0);
    axis.ranks = axis.indices;
    std::ranges::sort(axis.indices, {}, [&](size_t index) {
      return absl::string_view(choices[index]);
    });
    for (size_t rank = 0; rank < choices.size(); ++rank) {
      axis.ranks[axis.indices[rank]] = rank;
    }
    axes_.push_back(std::move(axis));
  }
  proportional_.conservativeResize(std::ssize(axes_));
}

void SearchSpace::AddLinearConstraints() {
  std::vector<Index> places(problem_start_.size(), -1);
  for (Index i = 0; i < dimension(); ++i) places[axes_[i].index] = i;
  const Index rows = std::ranges::count_if(constraints(), IsRow);
  region_.normals.setZero(dimension(), rows);
  region_.limits.setZero(rows);
  region_.equal.setZero(rows);
  Index row = 0;
  for (const Constraint& constraint : constraints()) {
    if (!IsRow(constraint)) continue;
    double limit = constraint.limit;
    for (const auto& [variable, coefficient] : constraint.variables) {
      if (const Index i = places[variable]; i >= 0) {
        region_.normals(i, row) =
            constraint.sign() * coefficient * axes_[i].scale;
      } else {
        limit -= coefficient * problem_start_[variable];
      }
    }
    if (!region_.normals.col(row).isZero(0)) {
      region_.limits[row] = constraint.sign() * limit;
      region_.equal[row] = constraint.relation == internal::Relation::kEqual;
    } else if (!constraint.HoldsAt(problem_start_)) {
      emptiness_.Update(
          Invalid("the region is empty: the bounds fix variables "
                  "so as to break ",
                  Quote(constraint.text)));
    }
    ++row;
  }
}

Region SearchSpace::WithCategoriesOf(const Vector& x, Region region) const {
  region.box = {categorical_.select(x, region.box.lower),
                categorical_.select(x, region.box.upper)};
  return region;
}

absl::Status SearchSpace::CheckSize() const {
  if (restriction_.empty() || dimension() <= kMostRestrictedVariables) {
    return absl::OkStatus();
  }
  return Invalid("with ", restriction_, " it takes at most ",
                 kMostRestrictedVariables, " variables, not ", dimension());
}

absl::Status SearchSpace::MoveStartInside(const std::function<bool()>& halted) {
  STRATOPT_RETURN_IF_ERROR(emptiness_);
  STRATOPT_RETURN_IF_ERROR(In("a search", CheckSize()));
  if (region_.is_box() || region_.Contains(start_)) {
    return MoveStartToMeetNonlinear();
  }
  const Vector ones = Vector::Ones(dimension());
  // Branching takes for ever to show what rounding shows at once.
  const std::optional<Vector> inside =
      region_.WithLimitsRounded().SolveRelaxed({start_, ones.asDiagonal()})
          ? region_.Nearest(start_, ones, kNodesForTheStart, halted)
          : std::nullopt;
  if (halted && halted()) {
    return absl::CancelledError(
        "stopped while looking for a start that meets the constraints");
  }
  if (!inside) return ExplainEmptiness();
  start_was_outside_ =
      start_was_outside_ || (*inside - start_).norm() > kOnStep;
  given_start_ = start_ = *inside;
  return MoveStartToMeetNonlinear();
}

bool SearchSpace::MeetsNonlinear(const Vector& x) const {
  if (!nonlinear_) return true;
  const std::vector<double> point = ToProblem(x);
  return std::ranges::all_of(constraints(), [&](const Constraint& constraint) {
    return !constraint.nonlinear() || constraint.HoldsAt(point);
  });
}

double SearchSpace::Rate(Index variable, const Vector& x) const {
  const Axis& axis = axes_[variable];
  return axis.scale * (axis.log_origin > 0 ? axis.ToProblem(x[variable]) : 1);
}

std::pair<double, Vector> SearchSpace::Excess(const Constraint& constraint,
                                              const Vector& x) const {
  const internal::Formula::Gradient left =
      constraint.expression->formula.Differentiate(ToProblem(x), {});
  Vector slope(dimension());
  for (Index i = 0; i < dimension(); ++i) {
    slope[i] = constraint.sign() * left.by_variable[Place(i)] * Rate(i, x);
  }
  return {std::fmin(constraint.Excess(left.value), HUGE_VAL), slope};
}

std::optional<Vector> SearchSpace::RestoreNonlinear(Vector x) const {
  constexpr int kMostSteps = 30;
  const Vector ones = Vector::Ones(dimension());
  for (int step = 0; step < kMostSteps; ++step) {
    if (MeetsNonlinear(x)) return x;
    Region tangents = region_;
    for (const Constraint& constraint : constraints()) {
      if (!constraint.nonlinear()) continue;
      const auto [excess, slope] = Excess(constraint, x);
      const double length = slope.norm();
      if (excess > 0 && !(length > 0)) return std::nullopt;
      if (!(length > 0)) continue;
      const Index row = tangents.limits.size();
      tangents.normals.conservativeResize(dimension(), row + 1);
      tangents.limits.conservativeResize(row + 1);
      tangents.equal.conservativeResize(row + 1);
      tangents.normals.col(row) = slope / length;
      // It aims ever further inside, since tangents only approach a curve.
      const double inside = excess > 0 && !region_.integer.all()
                                ? std::ldexp(1e-12 * x.norm() + 2e-10, step / 2)
                                : 0;
      tangents.limits[row] = (slope.dot(x) - excess) / length - inside;
      tangents.equal[row] = false;
    }
    const std::optional<Vector> next = tangents.Nearest(x, ones);
    if (!next) break;
    x = *next;
  }
  return std::nullopt;
}

absl::Status SearchSpace::MoveStartToMeetNonlinear() {
  constexpr int kTries = 200;
  if (MeetsNonlinear(start_)) return absl::OkStatus();
  Stream stream(0);
  const Vector ones = Vector::Ones(dimension());
  // The tangents may lead nowhere, so it tries from ever further away.
  for (int attempt = 0; attempt < kTries; ++attempt) {
    Vector x = start_;
    const double reach =
        attempt == 0 ? 0 : std::ldexp(length_, attempt / 10 - 8);
    for (Index i = 0; i < dimension(); ++i) {
      if (categorical_[i]) continue;
      x[i] = stream.Uniform(std::max(box().lower[i], x[i] - reach),
                            std::min(box().upper[i], x[i] + reach));
    }
    const std::optional<Vector> inside =
        RestoreNonlinear(region_.Nearest(x, ones).value_or(start_));
    if (!inside) continue;
    start_was_outside_ = true;
    given_start_ = start_ = *inside;
    return absl::OkStatus();
  }
  const auto broken =
      std::ranges::find_if(constraints(), [&](const Constraint& constraint) {
        return constraint.nonlinear() && !constraint.HoldsAt(ToProblem(start_));
      });
  return Invalid("the start breaks ", Quote(broken->text),
                 ", and no point was found that meets the constraints. If you "
                 "know one, give it as the start");
}

absl::Status SearchSpace::ExplainEmptiness() const {
  std::vector<absl::string_view> texts;
  for (const Constraint& constraint : constraints()) {
    if (IsRow(constraint)) texts.emplace_back(constraint.text);
  }
  // The first constraint that empties it is the one to name.
  std::vector<Index> rows(texts.size());
  std::iota(rows.begin(), rows.end(), 0);
  const auto culprit = std::ranges::partition_point(rows, [&](Index row) {
    const Region relaxed = {
        region_.box, region_.integer, region_.normals.leftCols(row + 1),
        region_.limits.head(row + 1), region_.equal.head(row + 1)};
    return relaxed
        .SolveRelaxed({start_, Matrix::Identity(dimension(), dimension())})
        .has_value();
  });
  if (culprit != rows.end()) {
    return Invalid("the region is empty: no point within the bounds meets ",
                   Quote(texts[*culprit]),
                   *culprit > 0 ? " and the constraints before it" : "");
  }
  return Invalid(
      "the region seems empty: no point with whole numbers was found that "
      "meets the constraints. If you know one, give it as the start");
}

bool SearchSpace::Admits(const Vector& x) const {
  if (region_.is_box() || region_.Contains(x)) return MeetsNonlinear(x);
  for (Index i = 0; i < dimension(); ++i) {
    const double slack = axes_[i].scale == 1 ? 0 : 2 * kOnStep;
    if (axes_[i].stepped && !(std::abs(x[i] - std::round(x[i])) <= slack)) {
      return false;
    }
  }
  const std::vector<double> point = ToProblem(x);
  return std::ranges::all_of(constraints(), [&](const Constraint& constraint) {
    return constraint.on_outputs() || constraint.HoldsAt(point);
  });
}

Vector SearchSpace::Magnitudes(const Vector& x) const {
  Vector magnitudes = x.cwiseAbs();
  for (Index i = 0; i < dimension(); ++i) {
    if (axes_[i].log_origin > 0) magnitudes[i] = 1 / axes_[i].scale;
  }
  return magnitudes;
}

bool SearchSpace::has_output_constraints() const {
  return std::ranges::any_of(constraints(), &Constraint::on_outputs);
}

std::optional<Vector> SearchSpace::FromProblem(
    std::span<const double> point) const {
  std::vector<double> inside = problem_start_;
  Vector x(dimension());
  for (Index i = 0; i < x.size(); ++i) {
    const Axis& axis = axes_[i];
    inside[axis.index] = std::clamp(point[axis.index], axis.lower, axis.upper);
    if (std::isnan(point[axis.index])) return std::nullopt;
    x[i] = axis.FromProblem(inside[axis.index]);
  }
  if (!std::ranges::equal(inside, point) || !x.allFinite()) return std::nullopt;
  return x;
}

Vector SearchSpace::Project(const Vector& x) const {
  const auto nearest = [&](const Vector& point) -> Vector {
    if (region_.is_box()) return box().Project(point);
    return region_.Nearest(point, Vector::Ones(x.size())).value_or(start_);
  };
  if (!nonlinear_) return nearest(x);
  // Failing that, it goes back towards the start.
  const Vector start =
      categorical_.select(box().Project(x).array().round(), start_);
  for (const double share : {0.0, 0.01, 0.1, 0.3, 0.6}) {
    if (auto inside = RestoreNonlinear(nearest(x + share * (start - x)))) {
      return *std::move(inside);
    }
  }
  return start;
}

Vector SearchSpace::DirectionFromProblem(
    std::span<const double> direction) const {
  Vector result(dimension());
  for (Index i = 0; i < dimension(); ++i) {
    const Axis& axis = axes_[i];
    result[i] = direction[axis.index] / axis.scale;
    if (axis.log_origin > 0) result[i] /= axis.log_origin;
  }
  return result;
}

std::vector<double> SearchSpace::ToProblem(const Vector& x) const {
  std::vector<double> point(problem_start_.size());
  ToProblem(x, point);
  return point;
}

void SearchSpace::ToProblem(const Vector& x, std::span<double> point) const {
  std::copy(problem_start_.begin(), problem_start_.end(), point.begin());
  for (Index i = 0; i < x.size(); ++i) {
    // NaN would slip through the clamp, and must never reach a simulator.
    if (!std::isnan(x[i])) point[axes_[i].index] = axes_[i].ToProblem(x[i]);
  }
}

}  // namespace stratopt
