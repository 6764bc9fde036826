#include "stratopt/solvers/gdds/gdds.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "stratopt/solvers/common/checkpoint.h"
#include "stratopt/solvers/common/mesh_directions.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/gdds/option_list.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

class DirectSearch {
 public:
  DirectSearch(const GddsOptions& options, Search& search)
      : options_(options),
        search_(search),
        evaluator_(search.evaluator()),
        incumbent_(evaluator_.NewSample(search.space().start())),
        step_(options.initial_step.value_or(search.space().first_step())),
        first_step_(step_),
        beta_(options.beta.value_or(0.02 * step_ * step_)),
        decrease_(options.decrease),
        first_size_(options.sample_size.value_or(search.SampleSizeFor(
            std::max<int64_t>(200, 30 * search.space().dimension())))),
        size_(first_size_),
        checkpoint_(search) {}

  Ending Run() {
    const double min_step =
        options_.min_step.value_or(search_.space().shortest_step());
    const double max_step = std::max(step_, search_.space().longest_step());
    for (int64_t iteration = 1;; ++iteration) {
      if (options_.recheck && options_.cumulative && options_.shared_sample &&
          !checkpoint_.Review(incumbent_, step_)) {
        return search_.Interruption();
      }
      std::vector<Sample> trials = Poll();
      if (!Evaluate(trials)) return search_.Interruption();
      Sample* const winner = FindDecrease(trials);
      if (winner != nullptr) incumbent_ = std::move(*winner);
      step_ = std::min(max_step, step_ * (winner != nullptr ? options_.expand
                                                            : options_.shrink));
      if (!search_.Report(incumbent_, step_)) return search_.Interruption();
      if (winner == nullptr && step_ < min_step) {
        return Search::Stalled(
            !std::ranges::all_of(trials, &Sample::mostly_worked), min_step);
      }
      const int64_t size =
          NextSize(iteration + 1, /*succeeded=*/winner != nullptr);
      resized_ = std::exchange(size_, size) != size;
    }
  }

 private:
  // Step 1: this iteration's sample, and the trial points.
  std::vector<Sample> Poll() {
    const bool redraw =
        !options_.cumulative && (options_.always_redraw || resized_);
    const bool same_sample =
        !redraw && options_.shared_sample && evaluator_.noise().common();
    if (!(same_sample && options_.keep_values)) {
      incumbent_ = evaluator_.NewSample(
          incumbent_.x, same_sample ? incumbent_.scenarios : nullptr);
    }
    std::vector<Sample> trials;
    const auto add = [&](const Vector& step) {
      trials.push_back(evaluator_.NewSample(
          incumbent_.x + step,
          options_.shared_sample ? incumbent_.scenarios : nullptr));
      // A bound may have projected it back on to the incumbent.
      if (trials.back().x == incumbent_.x) trials.pop_back();
    };
    const Eigen::Index dimension = incumbent_.x.size();
    if (options_.random_directions) {
      std::ranges::for_each(
          MeshDirections(dimension, step_, first_step_, search_.stream()), add);
      return trials;
    }
    for (const std::vector<double>& direction : options_.directions) {
      add(step_ * search_.space().DirectionFromProblem(direction));
    }
    for (Eigen::Index i = 0; options_.directions.empty() && i < 2 * dimension;
         ++i) {
      add((i % 2 == 0 ? step_ : -step_) * Vector::Unit(dimension, i / 2));
    }
    return trials;
  }

  // Step 2.
  bool Evaluate(std::vector<Sample>& trials) {
    int64_t size = size_;
    if (options_.poll_share < 1) {
      const auto calls = static_cast<int64_t>(
          options_.poll_share * static_cast<double>(evaluator_.remaining()));
      size = std::min(size,
                      std::max(first_size_, calls / (std::ssize(trials) + 1)));
    }
    // Kept values cannot be unmade, and all points need the same scenarios.
    size = incumbent_.scenarios->Round(
        std::max({size, incumbent_.size(), checkpoint_.least_size()}));
    std::vector<Growth> batch = {{&incumbent_, size}};
    for (Sample& trial : trials) batch.push_back({&trial, size});
    return evaluator_.Grow(batch);
  }

  // The best trial point, if it beats the incumbent by more than rho(step).
  Sample* FindDecrease(std::vector<Sample>& trials) {
    Sample* best = nullptr;
    double best_increase = HUGE_VAL;
    RunningMoments changes;
    for (Sample& trial : trials) {
      // An accident at the incumbent must not make any trial look like a gain.
      const double increase =
          incumbent_.mostly_worked() ? Difference(trial, incumbent_).mean : NAN;
      if (std::isfinite(increase)) changes.Add(std::abs(increase));
      if (increase < best_increase) {
        best_increase = increase;
        best = &trial;
      }
    }
    if (!decrease_ && changes.mean() > 0) {
      decrease_ = 1e-4 * changes.mean() / (step_ * step_);
    }
    return best_increase < -decrease_.value_or(0) * step_ * step_ ? best
                                                                  : nullptr;
  }

  // Step 3: Table 1 and equation (6).
  int64_t NextSize(int64_t iteration, bool succeeded) const {
    if (options_.schedule == GddsSchedule::kLinear) return size_ + first_size_;
    if (options_.schedule == GddsSchedule::kFixed || succeeded) return size_;
    const double log_k = std::log(static_cast<double>(iteration));
    const double wanted =
        std::ceil(beta_ * (1 + std::pow(log_k, options_.beta_power)) * log_k /
                  (step_ * step_));
    return std::max(options_.shrink_sample ? first_size_ : size_,
                    static_cast<int64_t>(std::min(wanted, 0x1p40)));
  }

  const GddsOptions& options_;
  Search& search_;
  Evaluator& evaluator_;
  Sample incumbent_;
  double step_;
  double first_step_;
  double beta_;
  std::optional<double> decrease_;
  int64_t first_size_;
  int64_t size_;
  bool resized_ = false;
  Checkpoint checkpoint_;
};

Ending Run(const GddsOptions& options, Search& search) {
  return DirectSearch(options, search).Run();
}

}  // namespace

Solver Gdds(const GddsOptions& options) {
  return DefineSolver<GddsOptions>(
      {.name = "gdds",
       .summary = "direct search whose sample grows as its step shrinks",
       .describe = DescribeGdds,
       .run = Run,
       .check = CheckGdds,
       .presets = {{"paper", HaoOptions()}, {"fitted", HaoFittedOptions()}}},
      options);
}

}  // namespace stratopt
