#include "stratopt/solvers/astro_df/poised_model.h"

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/models/dense_subproblem.h"
#include "stratopt/models/interpolation_set.h"
#include "stratopt/solvers/astro_df/coordinate_model.h"
#include "stratopt/solvers/astro_df/visited_points.h"

namespace stratopt {
namespace {

class PoisedModel final : public LocalModel {
 public:
  PoisedModel(double quadratic_radius, double poisedness, bool reuse_points)
      : quadratic_radius_(quadratic_radius),
        poisedness_(poisedness),
        designs_kept_(reuse_points ? 5 : 1) {}

  std::span<Sample> Design(const Sample& center, double radius,
                           const Box& bounds, Evaluator& evaluator) override {
    standing_in_ = met_infeasible_;
    if (standing_in_) {
      return stand_in_.Design(center, radius, bounds, evaluator);
    }
    for (Sample& point : points_) Remember(std::move(point));
    points_.clear();
    steps_ = bounds.StepsFrom(center.x);
    set_.emplace(
        radius < quadratic_radius_ ? Degree::kQuadratic : Degree::kLinear,
        radius, steps_);

    const std::vector<Sample*> near = visited_.Near(center.x, radius, bounds);
    std::vector<Vector> offsets;
    offsets.reserve(near.size());
    for (const Sample* sample : near) {
      offsets.emplace_back(sample->x - center.x);
    }
    const std::vector<std::optional<size_t>> origins =
        set_->Adopt(offsets, poisedness_);
    for (Eigen::Index j = 0; j < set_->size(); ++j) {
      points_.push_back(origins[j]
                            ? VisitedPoints::Take(near[*origins[j]])
                            : evaluator.NewSample(center.x + set_->point(j),
                                                  center.scenarios));
    }
    return points_;
  }

  void Remember(Sample sample) override {
    visited_.Add(std::move(sample), designs_kept_ * (points_.size() + 1));
  }

  void Fit(std::span<const double> increases) override {
    const Eigen::Map<const Vector> values(increases.data(),
                                          std::ssize(increases));
    met_infeasible_ = !values.allFinite();
    if (standing_in_) {
      stand_in_.Fit(increases);
    } else {
      // A flat model makes the contraction loop ask for a new design.
      model_ = set_->Fit(met_infeasible_ ? Vector::Zero(values.size())
                                         : Vector(values));
      step_radius_ = 0;
    }
  }

  double Slope() const override {
    return standing_in_ ? stand_in_.Slope()
                        : steps_.FreeGradient(model_.gradient).stableNorm();
  }

  ModelStep Minimize(double radius) const override {
    if (standing_in_) return stand_in_.Minimize(radius);
    if (std::exchange(step_radius_, radius) != radius) {
      step_ = SolveDenseSubproblem(model_, radius, steps_);
    }
    return {step_, -model_.Change(step_)};
  }

 private:
  double quadratic_radius_;
  double poisedness_;
  size_t designs_kept_;
  VisitedPoints visited_;
  std::optional<InterpolationSet> set_;
  std::vector<Sample> points_;
  Box steps_;
  QuadraticModel model_;
  // An iteration asks for the same step several times, at O(d^3) each.
  mutable double step_radius_ = 0;
  mutable Vector step_;

  CoordinateModel stand_in_{/*reuse_points=*/false};
  bool met_infeasible_ = false;
  bool standing_in_ = false;
};

}  // namespace

std::unique_ptr<LocalModel> MakePoisedModel(double quadratic_radius,
                                            double poisedness,
                                            bool reuse_points) {
  return std::make_unique<PoisedModel>(quadratic_radius, poisedness,
                                       reuse_points);
}

}  // namespace stratopt
