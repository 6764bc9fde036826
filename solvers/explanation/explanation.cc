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

class Explainer {
 public:
  Explainer(const Problem& problem, const SearchSpace& space,
            const Result& result, const Explanation& explanation,
            double confidence);

  VariableEffects OfVariable(Index variable);
  std::vector<ConstraintEffects> OfConstraints() const {
    return ExplainConstraints(effects_, result_, neighbours_, sense_);
  }

 private:
  // With one variable at the problem's `value`, if that is within its bounds.
  std::optional<Vector> PointAt(Index variable, double value) const;
  // Empty if the move is not allowed, or nothing of it can be told.
  std::optional<Move> MoveTo(Index variable, Vector x, bool with_outputs) const;
  std::vector<double> StepValues(Index variable) const;
  void AddSlice(Index variable, VariableEffects& found) const;
  bool CostsLittle(const Move& move, const Vector& x) const;

  const Problem& problem_;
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
    : problem_(problem),
      space_(space),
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

std::optional<Vector> Explainer::PointAt(Index variable, double value) const {
  std::vector<double> point = result_.x;
  point[space_.Place(variable)] = value;
  const std::optional<Vector> x = space_.FromProblem(point);
  if (!x) return std::nullopt;
  Vector moved = center_;
  moved[variable] = space_.region().whole[variable] ? std::round((*x)[variable])
                                                    : (*x)[variable];
  return moved;
}

std::optional<Move> Explainer::MoveTo(Index variable, Vector x,
                                      bool with_outputs) const {
  Move move = {space_.ToProblem(x)[space_.Place(variable)]};
  if (!space_.Admits(x) && space_.region().equal.any()) {
    Region rest = space_.WithCategoriesOf(x, space_.region());
    rest.box.lower[variable] = rest.box.upper[variable] = x[variable];
    x = rest.Nearest(x, effects_.calls().reach().array().isFinite().select(
                            effects_.calls().reach(), 1))
            .value_or(x);
    move.x = space_.ToProblem(x);
  }
  if (!space_.Admits(x)) return std::nullopt;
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

std::vector<double> Explainer::StepValues(Index variable) const {
  const size_t place = space_.Place(variable);
  const double value = result_.x[place];
  std::vector<double> values;
  if (space_.region().whole[variable]) {
    const int64_t count = std::ssize(Categories(problem_, place));
    for (int64_t i = count > 0 ? 0 : -1; i < std::max<int64_t>(count, 2); ++i) {
      Vector x = center_;
      x[variable] = static_cast<double>(i) + (count > 0 ? 0 : x[variable]);
      if (x != center_ && space_.box().Contains(x)) {
        values.push_back(space_.ToProblem(x)[place]);
      }
    }
    return values;
  }
  const double step = Round(effects_.calls().reach()[variable] *
                            space_.Rate(variable, center_));
  for (const double side : {-1.0, 1.0}) {
    const double next =
        std::clamp(value + side * step, LowerBound(problem_, place),
                   UpperBound(problem_, place));
    if (std::abs(next - value) > step / 3) values.push_back(next);
  }
  return values;
}

bool Explainer::CostsLittle(const Move& move, const Vector& x) const {
  const auto [low, high] = move.objective.interval;
  if (!(std::max(sense_ * low, sense_ * high) <= little_loss_)) return false;
  for (size_t i = 0; i < result_.constraints.size(); ++i) {
    const internal::Constraint& constraint = space_.constraints()[i];
    if (!constraint.on_outputs()) continue;
    const double rise =
        effects_.WithInterval(effects_.OnExcess(i, x, center_)).interval.high;
    if (constraint.relation == internal::Relation::kEqual ||
        !(constraint.Excess(result_.constraints[i].estimate) + rise <= 0)) {
      return false;
    }
  }
  return true;
}

void Explainer::AddSlice(Index variable, VariableEffects& found) const {
  const bool whole = space_.region().whole[variable];
  const double value = result_.x[space_.Place(variable)];
  const double reach =
      std::fmax(effects_.calls().reach()[variable], whole ? 1 : NAN) *
      kSliceReach;
  const double spacing =
      whole ? std::ceil(reach / kSliceValues) : reach / kSliceValues;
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
  for (const double value : StepValues(variable)) {
    const std::optional<Vector> x = PointAt(variable, value);
    if (!x) continue;
    std::optional<Move> move = MoveTo(variable, *x, true);
    const bool fails = move && move->fails;
    const bool whole = space_.region().whole[variable];
    // A continuous variable's neighbours give only the slope at the result.
    if (!(fails && whole)) neighbours_.push_back({variable, *x});
    if (move && (fails || !whole || called_.Worked(variable, move->value))) {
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
    return explanation;
  }
  Explainer explainer(problem, space, result, explanation, confidence);
  for (Index i = 0; i < space.dimension(); ++i) {
    explanation.variables[space.Place(i)] = explainer.OfVariable(i);
  }
  explanation.constraints = explainer.OfConstraints();
  return explanation;
}

}  // namespace stratopt
