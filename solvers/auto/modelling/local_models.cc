#include "stratopt/solvers/auto/modelling/local_models.h"

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "stratopt/solvers/auto/modelling/composite_model.h"
#include "stratopt/solvers/auto/modelling/misfit_model.h"

namespace stratopt::internal {

using Eigen::Index;

LocalModels::LocalModels(const Context& context, Frame frame)
    : context_(context), points_(std::move(frame)) {
  const Goal& goal = context.goal;
  for (Index response = 0, row = 0; response < goal.response_count();
       ++response) {
    const auto role = response == 0 ? OutputModel::Role::kObjective
                                    : OutputModel::Role::kConstraint;
    if (!goal.composite(response)) {
      fitted_.push_back(std::make_unique<OutputModel>(context, role, response));
      continue;
    }
    if (response == 0 && goal.calibrates()) {
      fitted_.push_back(std::make_unique<MisfitModel>(context));
    } else {
      fitted_.push_back(
          std::make_unique<CompositeModel>(context, role, response, row));
    }
    row += static_cast<Index>(goal.expression(response)->term_count());
  }
  if (goal.limits_failures()) {
    fitted_.push_back(std::make_unique<OutputModel>(
        context, OutputModel::Role::kConstraint, size()));
  }
}

bool LocalModels::Fit(const FitOptions& options) {
  points_.Measure();
  formulas_ = FormulasIn(context_.search.space(), frame());
  responses_.assign(fitted_.size(), nullptr);
  std::vector<OutputModel::Multiple> multiples;
  for (Index i = size() - 1; i >= 0; --i) {
    OutputModel& model = *fitted_[i];
    if (i == 0 && options.learns) model.set_multiples(multiples);
    if (!model.Fit(points_, options)) {
      model.Restart();
      if (!model.Fit(points_, options)) return false;
    }
    responses_[i] = &model;
    if (i > 0 && options.one_scenario && i < multipliers_.size() &&
        multipliers_[i] != 0 && !model.traits().flat && !model.traits().noisy &&
        !model.by_odds()) {
      multiples.push_back({multipliers_[i], &model});
    }
  }
  for (const FormulaModel& formula : formulas_) responses_.push_back(&formula);
  return true;
}

void LocalModels::set_multipliers(const Eigen::ArrayXd& multipliers) {
  if (context_.goal.calibrates()) return;
  multipliers_ = multipliers.head(size());
  for (Index i = 1; i < size(); ++i) {
    multipliers_[i] *= fitted_[0]->unit() / fitted_[i]->unit();
  }
}

void LocalModels::MoveTo(const Vector& x) {
  const Vector u = frame().UnitsOf(x);
  for (const auto& model : fitted_) model->Move(u);
  // No model foresees a point so far off.
  if (u.norm() > context_.settings.model.furthest) Restart();
  points_.MoveTo(x);
}

void LocalModels::Replace(Ellipsoid ellipsoid) {
  const Matrix change = frame().inverse() * ellipsoid.radii();
  for (const auto& model : fitted_) {
    model->Transform(change, points_.design().back().calls);
  }
  points_.Replace(std::move(ellipsoid));
}

void LocalModels::Restart() {
  for (const auto& model : fitted_) model->Restart();
}

Eigen::ArrayXd LocalModels::ValuesOf(const DesignPoint& point) const {
  // A point that worked is inside the other constraints.
  Eigen::ArrayXd values =
      Eigen::ArrayXd::Constant(std::ssize(responses_), -HUGE_VAL);
  const Vector u = frame().UnitsOf(point.x);
  for (Index i = 0; i < point.means.size(); ++i) {
    values[i] = fitted_[i]->ValueOf(point, u);
  }
  return values;
}

DesignPoint LocalModels::Predicted(const Vector& x, int64_t calls) const {
  const Index count = context_.goal.response_count();
  DesignPoint point = {.x = x,
                       .means = Eigen::ArrayXd(count),
                       .calls = static_cast<double>(calls),
                       .scales = context_.oracle.Scales()};
  const Vector u = frame().UnitsOf(x);
  std::optional<DesignPoint> known;
  for (Index i = 0; i < count; ++i) {
    const bool exact = !context_.noise.profile(i).noisy;
    if (exact && !known) known = context_.oracle.Known(x);
    point.means[i] = exact && known && known->worked() ? known->means[i]
                                                       : fitted_[i]->Mean(u);
  }
  return point;
}

}  // namespace stratopt::internal
