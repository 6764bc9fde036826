#include "stratopt/solvers/explanation/explanation.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/solvers/explanation/binding.h"
#include "stratopt/solvers/explanation/called_values.h"
#include "stratopt/solvers/explanation/effects.h"

namespace stratopt {
namespace {

using Eigen::Index;
using internal::Effects;
using internal::Neighbour;
using Outcome = internal::CalledValues::Outcome;

constexpr double kLittleShare = 0.05;
// A slice has this many values each way, and reaches this many times as far as
// most calls.
constexpr int kSliceValues = 10;
constexpr double kSliceReach = 1.5;

// The largest 1, 2 or 5 times a power of ten that is not much above `length`.
double Round(double length) {
  const double power = std::pow(10, std::floor(std::log10(1.25 * length)));
  const double digit = 1.25 * length / power;
  return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

// A change is not told if its interval is wide beside both itself and `scale`.
Change Told(const Change& change, double scale) {
  const double reach = change.interval.high - change.estimate;
  return reach <= std::fmax(2 * std::abs(change.estimate), scale) ? change
                                                                  : Change();
}

// Half of how far the run has moved something, or of one call's noise in it.
double Scale(double estimate, double at_start, double error, int64_t calls) {
  return std::fmax(std::abs(estimate - at_start), error * std::sqrt(calls)) / 2;
}

// One step down and one up from `center`, or to each other category. That of a
// continuous variable is a round number near `reach`.
std::vector<Vector> Steps(const SearchSpace& space, const Vector& center,
                          Index variable, double reach) {
  const Box& box = space.box();
  const double lower = box.lower[variable];
  const double upper = box.upper[variable];
  std::vector<Vector> points;
  if (space.region().integer[variable]) {
    const bool all = space.categorical()[variable];
    const double first = all ? lower : std::max(lower, center[variable] - 1);
    const double last = all ? upper : std::min(upper, center[variable] + 1);
    for (int64_t i = std::llround(first); i <= std::llround(last); ++i) {
      if (i == std::llround(center[variable])) continue;
      points.emplace_back(center)[variable] = static_cast<double>(i);
    }
    return points;
  }
  const size_t place = space.Place(variable);
  const double step = Round(reach * space.Rate(variable, center));
  for (const double side : {-1.0, 1.0}) {
    std::vector<double> point = space.ToProblem(center);
    const double value = point[place];
    point[place] =
        std::clamp(value + side * step, space.ToProblem(box.lower)[place],
                   space.ToProblem(box.upper)[place]);
    if (const std::optional<Vector> x = space.FromProblem(point);
        x && std::abs(point[place] - value) > step / 3) {
      points.emplace_back(center)[variable] = (*x)[variable];
    }
  }
  return points;
}

// The move to `x`, if it is allowed. Where an equality makes the other
// variables give way, it changes `x` too.
std::optional<Move> Admit(const SearchSpace& space, const Vector& reach,
                          Index variable, Vector& x) {
  Move move = {space.ToProblem(x)[space.Place(variable)]};
  if (!space.Admits(x) && space.region().equal.any()) {
    Region rest = space.WithCategoriesOf(x, space.region());
    rest.box.lower[variable] = rest.box.upper[variable] = x[variable];
    x = rest.Nearest(x, reach.array().isFinite().select(reach, 1)).value_or(x);
    move.x = space.ToProblem(x);
  }
  return space.Admits(x) ? std::optional(std::move(move)) : std::nullopt;
}

// `reach` is NaN for a variable of which the calls tell nothing.
void AddNeighbours(const SearchSpace& space, const Result& result,
                   const Vector& reach, Explanation& explanation) {
  constexpr double kUsualStep = 0.05;
  Vector center = space.FromProblem(result.x).value_or(space.start());
  center = space.region().integer.select(center.array().round(), center);
  const Vector magnitudes = space.Magnitudes(center);
  for (Index i = 0; i < space.dimension(); ++i) {
    const double step =
        reach[i] > 0
            ? reach[i]
            : kUsualStep * (magnitudes[i] > 0 ? magnitudes[i] : space.length());
    for (Vector& x : Steps(space, center, i, step)) {
      if (std::optional<Move> move = Admit(space, reach, i, x)) {
        explanation.variables[space.Place(i)].neighbours.push_back(
            *std::move(move));
      }
    }
  }
}

class Explainer {
 public:
  Explainer(const Problem& problem, const SearchSpace& space,
            const Result& result, const Explanation& explanation,
            double confidence);

  const Vector& reach() const { return effects_.calls().reach(); }
  VariableEffects OfVariable(Index variable);
  std::vector<ConstraintEffects> OfConstraints() const {
    return ExplainConstraints(effects_, result_, neighbours_, sense_);
  }

 private:
  // Empty if the move is not allowed, or nothing of it can be told.
  std::optional<Move> MoveTo(Index variable, Vector x, bool with_outputs) const;

  void AddSlice(Index variable, VariableEffects& found) const;
  bool CostsLittle(const Move& move, const Vector& x) const;

  const SearchSpace& space_;
  const Result& result_;
  Effects effects_;
  const Vector& center_;
  internal::CalledValues called_;
  double sense_;
  double little_loss_;
  double objective_scale_;
  std::vector<double> output_scales_;
  std::vector<Neighbour> neighbours_;
};

Explainer::Explainer(const Problem& problem, const SearchSpace& space,
                     const Result& result, const Explanation& explanation,
                     double confidence)
    : space_(space),
      result_(result),
      effects_(space, result, confidence),
      center_(effects_.calls().center()),
      called_(space, result, center_, effects_.calls().reach()),
      sense_(problem.sense == Sense::kMaximize ? -1 : 1),
      little_loss_(explanation.little_loss) {
  const Evaluation& start = explanation.start;
  int64_t calls = 0;
  for (size_t i = 0; i < result.history.size(); ++i) {
    if (std::ranges::equal(result.history.x(i), result.x)) ++calls;
  }
  objective_scale_ =
      Scale(result.estimate, start.estimate, result.standard_error, calls);
  for (size_t i = 0; i < effects_.output_count(); ++i) {
    output_scales_.push_back(
        Scale(result.outputs[i].estimate,
              start.outputs.empty() ? NAN : start.outputs[i].estimate,
              result.outputs[i].standard_error, calls));
  }
}

std::optional<Move> Explainer::MoveTo(Index variable, Vector x,
                                      bool with_outputs) const {
  std::optional<Move> allowed = Admit(space_, reach(), variable, x);
  if (!allowed) return std::nullopt;
  Move& move = *allowed;
  const Outcome outcome = called_.At(variable, move.value);
  if (outcome == Outcome::kUnknown) return std::nullopt;
  move.fails = outcome == Outcome::kFails;
  if (move.fails) return move;
  // Of near-tied categories, only the unlucky ones would be told.
  const bool always = space_.categorical()[variable];
  const auto tell = [&](const Estimate& estimate, double scale) {
    return Told(effects_.WithInterval(estimate), always ? HUGE_VAL : scale);
  };
  move.objective = tell(effects_.OnObjective(x, center_), objective_scale_);
  if (with_outputs) move.verdict = effects_.VerdictAt(x);
  bool told = !std::isnan(move.objective.estimate);
  for (size_t i = 0; with_outputs && i < effects_.output_count(); ++i) {
    move.outputs.push_back(
        tell(effects_.OnOutput(i, x, center_), output_scales_[i]));
    told = told || !std::isnan(move.outputs.back().estimate);
  }
  return told ? std::optional(std::move(move)) : std::nullopt;
}

bool Explainer::CostsLittle(const Move& move, const Vector& x) const {
  const auto [low, high] = move.objective.interval;
  if (!(std::max(sense_ * low, sense_ * high) <= little_loss_)) return false;
  for (size_t i = 0; i < result_.constraints.size(); ++i) {
    const internal::Constraint& constraint = space_.constraints()[i];
    if (!constraint.on_outputs()) continue;
    const double increase =
        effects_.WithInterval(effects_.OnExcess(i, x, center_)).interval.high;
    if (constraint.relation == internal::Relation::kEqual ||
        !(constraint.Excess(result_.constraints[i].estimate) + increase <= 0)) {
      return false;
    }
  }
  return true;
}

void Explainer::AddSlice(Index variable, VariableEffects& found) const {
  const bool integer = space_.region().integer[variable];
  const double value = result_.x[space_.Place(variable)];
  const double reach =
      std::fmax(effects_.calls().reach()[variable], integer ? 1 : NAN) *
      kSliceReach;
  const double spacing =
      integer ? std::ceil(reach / kSliceValues) : reach / kSliceValues;
  ConfidenceInterval range = {value, value};
  for (const double side : {-1.0, 1.0}) {
    bool cheap = true;
    for (int k = 1; k * spacing <= reach * 1.001; ++k) {
      Vector x = center_;
      x[variable] += side * k * spacing;
      const std::optional<Move> move =
          space_.box().Contains(x) ? MoveTo(variable, x, false) : std::nullopt;
      if (!move || move->fails) break;
      cheap = cheap &&
              CostsLittle(*move, move->x.empty()
                                     ? x
                                     : space_.FromProblem(move->x).value_or(x));
      if (cheap) (side < 0 ? range.low : range.high) = move->value;
      found.slice.push_back(
          {.value = move->value, .objective = move->objective});
    }
  }
  if (!found.slice.empty()) {
    found.slice.push_back({.value = value, .objective = {0, 0, {0, 0}}});
  }
  std::ranges::sort(found.slice, {}, &Move::value);
  if (range.low < range.high) found.range = range;
}

VariableEffects Explainer::OfVariable(Index variable) {
  VariableEffects found = {space_.Name(variable)};
  for (const Vector& x : Steps(space_, center_, variable, reach()[variable])) {
    std::optional<Move> move = MoveTo(variable, x, true);
    const bool fails = move && move->fails;
    const bool integer = space_.region().integer[variable];
    // A continuous variable's neighbours give only the slope at the result.
    if (!(fails && integer)) neighbours_.push_back({variable, x});
    if (move && (fails || !integer || called_.Worked(variable, move->value))) {
      found.steps.push_back(*std::move(move));
    }
  }
  if (!space_.categorical()[variable]) AddSlice(variable, found);
  return found;
}

}  // namespace

Explanation Explain(const Problem& problem, const SearchSpace& space,
                    const Result& result, Evaluation start, double confidence) {
  Explanation explanation = {space.ToProblem(space.given_start()),
                             std::move(start)};
  if (explanation.start_x == result.x) {
    explanation.start = static_cast<const Evaluation&>(result);
  }
  if (result.improvement.estimate > 0) {
    explanation.little_loss = kLittleShare * result.improvement.estimate;
  }
  for (std::string& name : VariableNames(problem, result.x.size())) {
    explanation.variables.push_back({std::move(name)});
  }
  // A calibration has its parameters' intervals instead.
  if (result.calibration ||
      space.dimension() > internal::NearbyCalls::kMostVariables) {
    for (const ConstraintCheck& check : result.constraints) {
      explanation.constraints.push_back({check.text});
    }
    if (space.dimension() <= SearchSpace::kMostRestrictedVariables) {
      AddNeighbours(space, result, Vector::Constant(space.dimension(), NAN),
                    explanation);
    }
    return explanation;
  }
  Explainer explainer(problem, space, result, explanation, confidence);
  for (Index i = 0; i < space.dimension(); ++i) {
    explanation.variables[space.Place(i)] = explainer.OfVariable(i);
  }
  explanation.constraints = explainer.OfConstraints();
  AddNeighbours(space, result, explainer.reach(), explanation);
  return explanation;
}

}  // namespace stratopt
