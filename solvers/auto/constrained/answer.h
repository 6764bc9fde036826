// The point that a search under constraints would return if it ended now.

#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_ANSWER_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_ANSWER_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/constrained/subproblem.h"

namespace stratopt::internal {

class Answer {
 public:
  static constexpr int kMostCorrections = 4;

  explicit Answer(Context& context)
      : context_(context), oracle_(context.oracle) {}

  // While no noise has shown, the answer is the best point that was called.
  void Offer(const DesignPoint& point);
  const DesignPoint& best_point() const { return *best_; }

  // Ends an iteration. In noise, the answer becomes the best point that the
  // models show to meet the constraints with the confidence asked for.
  void Report(const OutputModels& models, const Region& region,
              const Proposal& proposal, int64_t calls);
  // Whether some constraint has no noise, so that only a point that was called
  // can be the answer.
  bool NeedsCalls(const OutputModels& models) const;

  // Calls points near the proposal, and corrects the models by what they show,
  // until one meets those constraints.
  Task<> Restore(const OutputModels& models, const Region& region,
                 const Proposal& proposal);

 private:
  Caution caution() const { return {.risk = 1 - context_.search.confidence()}; }
  Vector ChooseInNoise(const OutputModels& models, const Region& region,
                       const Proposal& proposal);
  bool Supported(const OutputModels& models, const Vector& x) const;

  Context& context_;
  const ConstrainedSettings& settings_ = context_.settings.constrained;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  std::optional<DesignPoint> best_;
  // The last point that the models showed to be feasible.
  std::optional<DesignPoint> safe_;
  Vector restored_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_ANSWER_H_
