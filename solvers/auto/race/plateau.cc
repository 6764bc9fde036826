#include "stratopt/solvers/auto/race/plateau.h"

#include <cmath>
#include <utility>

namespace stratopt::internal {
namespace {

// In calls over d + 1: the search for a plateau's edge, and the same where each
// scenario may have a plateau of its own.
constexpr int64_t kSweeps = 250;
constexpr int64_t kNoisySweeps = 8;

class PlateauSurvey : public Method {
 public:
  PlateauSurvey(Context& context, Handover plateau)
      : context_(context), plateau_(std::move(plateau)) {}

  std::optional<Handover> Iterate() override;

 private:
  Context& context_;
  Handover plateau_;
  int64_t points_ = 0;
};

std::optional<Handover> PlateauSurvey::Iterate() {
  Oracle& oracle = context_.oracle;
  const int64_t sweep = plateau_.x.size() + 1;
  const Vector x = RandomPoint(
      BoxAround(context_, plateau_.x,
                std::ldexp(1, static_cast<int>(points_++ / sweep % 12))),
      context_.search.stream());
  double value = plateau_.value;
  if (oracle.noise() != NoiseKind::kUnseen) {
    value = oracle.Value(x);
  } else if (oracle.FreshValue(x) != plateau_.value) {
    // On a plateau, new points on new scenarios look for noise as well.
    oracle.Repeat(x);
    value = oracle.Value(x);
  } else {
    oracle.NoteAgreement(value);
  }
  const bool independent = oracle.noise() == NoiseKind::kIndependent;
  const bool lower = value < plateau_.value && !independent;
  context_.offer(
      {.point = oracle.Presume(lower && !oracle.noisy() ? x : plateau_.x,
                               lower ? value : plateau_.value, 1),
       .radius = (x - plateau_.x).norm()});
  if (lower) return Handover{Next::kFirstDesign, x};
  if (!independent &&
      points_ < sweep * (oracle.noisy() ? kNoisySweeps : kSweeps)) {
    return std::nullopt;
  }
  return Handover{oracle.noise() == NoiseKind::kNone ? Next::kConverged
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

std::unique_ptr<Method> MakePlateauSurvey(Context& context,
                                          const Handover& plateau) {
  return std::make_unique<PlateauSurvey>(context, plateau);
}

}  // namespace stratopt::internal
