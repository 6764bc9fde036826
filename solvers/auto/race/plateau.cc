#include "stratopt/solvers/auto/race/plateau.h"

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

namespace stratopt::internal {
namespace {

class PlateauSurvey : public Method {
 public:
  PlateauSurvey(Context& context, Handover plateau)
      : context_(context), plateau_(std::move(plateau)) {}

  Task<std::optional<Handover>> Iterate() override;

 private:
  Context& context_;
  const RaceSettings& settings_ = context_.settings.race;
  Handover plateau_;
  int64_t points_ = 0;
};

Task<std::optional<Handover>> PlateauSurvey::Iterate() {
  Oracle& oracle = context_.oracle;
  const int64_t sweep = plateau_.x.size() + 1;
  const Vector anywhere = RandomPoint(
      BoxAround(context_, plateau_.x,
                std::ldexp(1, static_cast<int>(points_++ / sweep % 12))),
      context_.search.stream());
  const Vector x = context_.search.space().ProjectNonlinear(
      context_.region.Nearest(anywhere, context_.scaling.sizes())
          .value_or(plateau_.x));
  double value = plateau_.value;
  if (context_.noise.objective() != NoiseFound::kUnknown) {
    value = co_await oracle.Value(x);
  } else if (co_await oracle.FreshValue(x) != plateau_.value) {
    // On a plateau, new points on new scenarios look for noise as well.
    co_await oracle.Repeat(x);
    value = co_await oracle.Value(x);
  } else {
    context_.noise.NoteAgreement(value);
  }
  const bool independent =
      context_.noise.objective() == NoiseFound::kIndependent;
  const bool lower = value < plateau_.value && !independent;
  context_.offer({.point = oracle.Predicted(
                      lower && !context_.noise.noisy() ? x : plateau_.x,
                      lower ? value : plateau_.value, 1),
                  .radius = (x - plateau_.x).norm()});
  if (lower) co_return Handover{Next::kFirstDesign, x};
  if (!independent &&
      points_ < sweep * (context_.noise.noisy() ? settings_.noisy_plateau_sweeps
                                                : settings_.plateau_sweeps)) {
    co_return std::nullopt;
  }
  co_return Handover{context_.noise.objective() == NoiseFound::kNone
                         ? Next::kConverged
                         : Next::kStochasticNewton,
                     plateau_.x, plateau_.value};
}

}  // namespace

Box BoxAround(const Context& context, const Vector& center, double spread) {
  const Box& box = context.box();
  Eigen::ArrayXd reach = spread * context.scaling.sizes();
  if (spread >= 1) {
    reach =
        ((box.upper - box.lower).array() < 100 * reach).select(HUGE_VAL, reach);
  }
  return {box.lower.cwiseMax(center - reach.matrix()),
          box.upper.cwiseMin(center + reach.matrix())};
}

Vector RandomPoint(const Box& box, Stream& stream) {
  Vector x(box.lower.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    x[i] = stream.Uniform(box.lower[i], box.upper[i]);
  }
  return box.Project(x);
}

Task<Vector> LeaveInfeasiblePlateau(Context& context,
                                    const FirstDesign& design) {
  const Observation& start = design.center;
  Mask stuck = Mask::Zero(start.means.size());
  for (Eigen::Index i = 1; i < stuck.size(); ++i) {
    stuck[i] =
        start.means[i] > 0 && design.Flat(i) && !context.goal.Meets(start, i);
  }
  const auto excess = [&](const DesignPoint& point) {
    return stuck.select(point.means.max(0), 0.0).sum();
  };
  Search& search = context.search;
  const Vector& sizes = context.scaling.sizes();
  for (int64_t i = 0;
       stuck.any() && i < context.Sweeps(200) && context.running() &&
       2 * search.calls() < search.search_budget();
       ++i) {
    // More of everything, or less, is the likeliest way, so half the tries are
    // such.
    Vector offset = sizes * std::ldexp(0.25, static_cast<int>(i / 4 % 8));
    for (double& part : offset) {
      part *= i % 4 < 2
                  ? (i % 4 == 0 ? 1 : -1) * search.stream().Uniform(0.7, 1)
                  : search.stream().Uniform(-1, 1);
    }
    const Vector x = search.space().ProjectNonlinear(
        context.region.Nearest(start.x + offset, sizes).value_or(start.x));
    const int64_t calls = context.LeastCalls();
    const DesignPoint first = co_await context.oracle.MeasureAlone(x, calls);
    if (!first.defined() || !(excess(first) < excess(start))) continue;
    // One call may have met it by a rare chance.
    const DesignPoint more = co_await context.oracle.MeasureAlone(x, 2 * calls);
    if (more.defined() && excess(more) < excess(start)) co_return x;
  }
  co_return start.x;
}

std::unique_ptr<Method> MakePlateauSurvey(Context& context,
                                          const Handover& plateau) {
  return std::make_unique<PlateauSurvey>(context, plateau);
}

}  // namespace stratopt::internal
