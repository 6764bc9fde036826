#include "stratopt/solvers/astro_df/trust_region.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratopt/solvers/astro_df/pointwise_policy.h"
#include "stratopt/solvers/astro_df/pooled_policy.h"

namespace stratopt {

TrustRegion::TrustRegion(const AstroDfOptions& options, Search& search,
                         std::unique_ptr<LocalModel> model, Sample start,
                         double radius)
    : options_(options),
      search_(search),
      model_(std::move(model)),
      sampling_(options.kappa ? MakePointwisePolicy(options, search.evaluator())
                              : MakePooledPolicy(options, search.evaluator())),
      incumbent_(std::move(start)),
      radius_(radius),
      checkpoint_(search) {}

std::optional<Ending> TrustRegion::Iterate() {
  if (options_.recheck && !checkpoint_.Review(incumbent_, radius_)) {
    return search_.Interruption();
  }
  const double lambda = Lambda();
  if (std::optional<Ending> ending = ConstructModel(lambda)) return ending;

  const ModelStep trial = model_->Minimize(radius_);
  Sample candidate = search_.evaluator().NewSample(incumbent_.x + trial.step,
                                                   incumbent_.scenarios);
  if (!sampling_->SampleCandidate(candidate, incumbent_, radius_, lambda)) {
    return search_.Interruption();
  }

  Update(std::move(candidate), trial.decrease);
  ++iteration_;
  return std::nullopt;
}

Ending TrustRegion::Finish() {
  while (true) {
    if (std::optional<Ending> ending = Iterate()) return *std::move(ending);
    if (!search_.Report(incumbent_, radius_)) return search_.Interruption();
  }
}

std::optional<Ending> TrustRegion::ConstructModel(double lambda) {
  for (double radius = radius_;; radius *= options_.contraction) {
    if (std::optional<Ending> ending = CheckFloor(radius)) return ending;
    design_points_ =
        model_->Design(incumbent_, radius, Reach(radius), search_.evaluator());
    Design design = {
        incumbent_, design_points_, radius,
        std::max(lambda, static_cast<double>(checkpoint_.least_size()))};
    if (!sampling_->BuildModel(design, *model_)) return search_.Interruption();
    saw_wild_point_ = design.has_wild_point;
    // More calls have shown the incumbent to be infeasible: leave it if we can.
    if (!incumbent_.mostly_worked()) {
      const auto escape =
          std::ranges::find_if(design_points_, &Sample::mostly_worked);
      if (escape == design_points_.end()) {
        return Search::Stalled(/*blocked=*/true, radius);
      }
      incumbent_ = *escape;
      continue;
    }
    const double certified = CertifiedRadius(radius);
    if (radius <= certified) {
      radius_ =
          std::min(radius_, std::max(options_.beta_share * certified, radius));
      return std::nullopt;
    }
  }
}

Box TrustRegion::Reach(double radius) const {
  // Within this many radii a bound may be reached, or no optimum could lie on
  // one.
  constexpr double kNear = 0.1;
  const Vector& x = incumbent_.x;
  const auto limit = [&](const Vector& bound) -> Vector {
    const Vector room = bound - x;
    return (room.array().abs() <= kNear * radius)
        .select(bound, x + options_.bound_share * room);
  };
  const Box& box = search_.space().box();
  return options_.bound_share < 1 ? Box{limit(box.lower), limit(box.upper)}
                                  : box;
}

double TrustRegion::CertifiedRadius(double model_radius) const {
  constexpr double kRadiusPerStep = 20;
  // The step is the slope over the curvature, so it has no units of objective.
  return options_.mu
             ? *options_.mu * model_->Slope()
             : kRadiusPerStep * model_->Minimize(model_radius).step.norm();
}

void TrustRegion::Update(Sample candidate, double predicted_decrease) {
  candidate_failed_ = !candidate.mostly_worked();
  const double decrease = -sampling_->MeanDifference(candidate, incumbent_);
  const double ratio = decrease / predicted_decrease;
  const bool successful = decrease > 0 && ratio >= options_.accept_ratio;

  Sample* next = successful ? &candidate : nullptr;
  if (options_.accept_best_point) {
    double best =
        std::max(decrease, options_.accept_ratio * predicted_decrease);
    for (Sample& point : design_points_) {
      const double gain = -sampling_->MeanDifference(point, incumbent_);
      if (gain > best) {
        best = gain;
        next = &point;
      }
    }
  }
  if (next == nullptr || saw_wild_point_) {
    radius_ *= *options_.shrink;
  } else if (ratio >= options_.expand_ratio) {
    radius_ = std::min(radius_ * *options_.expand, *options_.max_radius);
  }
  if (next != nullptr) std::swap(incumbent_, *next);
  model_->Remember(std::move(candidate));
}

double TrustRegion::Lambda() const {
  const auto k = static_cast<double>(iteration_);
  const double growth = options_.lambda_growth *
                        (options_.schedule == LambdaSchedule::kPolynomial
                             ? std::pow(k, options_.lambda_power) - 1
                             : std::pow(std::log(k), options_.lambda_power));
  return options_.lambda * (options_.schedule == LambdaSchedule::kFloored
                                ? std::max(1.0, growth)
                                : 1 + growth);
}

std::optional<Ending> TrustRegion::CheckFloor(double radius) const {
  if (radius >= *options_.min_radius) return std::nullopt;
  const bool blocked =
      candidate_failed_ ||
      !std::ranges::all_of(design_points_, &Sample::mostly_worked);
  return Search::Stalled(blocked, *options_.min_radius);
}

}  // namespace stratopt
