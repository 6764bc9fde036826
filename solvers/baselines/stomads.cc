#include "stratopt/solvers/baselines/stomads.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/solvers/common/mesh_directions.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

class MeshSearch {
 public:
  MeshSearch(const StoMadsOptions& options, Search& search)
      : options_(options),
        search_(search),
        evaluator_(search.evaluator()),
        unit_(options.initial_step.value_or(search.space().first_step())),
        frame_(unit_),
        decrease_(options.decrease),
        incumbent_(evaluator_.NewSample(search.space().start())),
        size_(incumbent_.scenarios->Round(options.sample_size.value_or(
            std::max<int64_t>(2, search.SampleSizeFor(200))))),
        last_success_(Vector::Zero(incumbent_.x.size())) {}

  Ending Run() {
    const SearchSpace& space = search_.space();
    while (true) {
      const std::optional<Outcome> outcome = Poll();
      if (!outcome) return search_.Interruption();
      const double factor = options_.tau * options_.tau;
      frame_ =
          outcome->succeeded
              ? std::min(frame_ / factor, std::max(unit_, space.longest_step()))
              : frame_ * factor;
      if (!search_.Report(incumbent_, frame_)) return search_.Interruption();
      if (frame_ < space.shortest_step()) {
        return Search::Stalled(outcome->blocked, space.shortest_step());
      }
      const bool affordable =
          40 * size_ * (space.dimension() + 1) <= evaluator_.remaining();
      if (options_.grow_sample && !outcome->succeeded &&
          outcome->uncertain > 0 && affordable) {
        size_ = incumbent_.scenarios->SizeAtLeast(2 * size_);
      }
    }
  }

 private:
  struct Outcome {
    bool succeeded = false;
    bool blocked = false;
    // Trial points that noise could explain, less those that it could not.
    int uncertain = 0;
  };

  // Those most like the last success come first.
  std::vector<Vector> Directions() {
    std::vector<Vector> directions =
        MeshDirections(incumbent_.x.size(), frame_, unit_, search_.stream());
    std::ranges::stable_sort(
        directions, std::ranges::greater(),
        [&](const Vector& direction) { return direction.dot(last_success_); });
    return directions;
  }

  // Stops at the first success. Empty if the evaluator refuses.
  std::optional<Outcome> Poll() {
    const bool shared = options_.shared_sample && evaluator_.noise().common();
    if (shared) incumbent_ = evaluator_.NewSample(incumbent_.x);
    if (!evaluator_.Grow(incumbent_, incumbent_.size() + size_)) {
      return std::nullopt;
    }
    if (!incumbent_.mostly_worked()) return Outcome{.blocked = true};
    Outcome outcome;
    for (const Vector& direction : Directions()) {
      Sample trial = evaluator_.NewSample(
          incumbent_.x + direction, shared ? incumbent_.scenarios : nullptr);
      if (trial.x == incumbent_.x) continue;
      if (!evaluator_.Grow(trial, size_)) return std::nullopt;
      const Estimate increase = Difference(trial, incumbent_);
      outcome.blocked |= !trial.mostly_worked();
      outcome.uncertain +=
          increase.mean < 3 * increase.standard_error() ? 1 : -1;
      if (!decrease_ && std::isfinite(increase.mean) && increase.mean != 0) {
        decrease_ = 1e-3 * std::abs(increase.mean) / (frame_ * frame_);
      }
      const double uncertainty = options_.grow_sample && increase.variance > 0
                                     ? increase.standard_error()
                                     : 0;
      if (increase.mean <
          -std::max(uncertainty, decrease_.value_or(0) * frame_ * frame_)) {
        incumbent_ = std::move(trial);
        last_success_ = direction;
        return Outcome{.succeeded = true};
      }
    }
    return outcome;
  }

  const StoMadsOptions& options_;
  Search& search_;
  Evaluator& evaluator_;
  double unit_;
  double frame_;
  std::optional<double> decrease_;
  Sample incumbent_;
  int64_t size_;
  Vector last_success_;
};

void Describe(StoMadsOptions& options, OptionTable& table) {
  table.Add("initial_step", &options.initial_step, Range::Above(0),
            "the first frame size; auto: a quarter of a variable's size");
  table.Add("tau", &options.tau, Range::Between(0, 1),
            "the frame grows or shrinks by its square");
  table.Add("decrease", &options.decrease, Range::AtLeast(0),
            "gamma epsilon_f: a success must gain this times the frame size "
            "squared; auto: scaled from the first estimates");
  table.Add("sample_size", &options.sample_size, Range::Closed(1, 1e9),
            "calls per estimate at first; auto: from the budget");
  table.Add("grow_sample", &options.grow_sample,
            "double it after a failure that noise could have caused");
  table.Add("shared_sample", &options.shared_sample,
            "use one sample for all the points of a poll");
}

Ending Run(const StoMadsOptions& options, Search& search) {
  return MeshSearch(options, search).Run();
}

}  // namespace

Solver StoMads(const StoMadsOptions& options) {
  return DefineSolver<StoMadsOptions>({"stomads",
                                       "stochastic mesh adaptive direct search",
                                       Describe,
                                       Run,
                                       nullptr,
                                       {{"paper", AudetOptions()}}},
                                      options);
}

}  // namespace stratopt
