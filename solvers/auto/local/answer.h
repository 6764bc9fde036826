// The point that a local search would return if it ended now.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_ANSWER_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_ANSWER_H_

#include <cstdint>
#include <optional>

#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {

class Answer {
 public:
  Answer(const Context& context, const Observation& first)
      : context_(context), best_(first) {}

  // While values are exact, the answer is the best point that was called.
  void Offer(const Observation& point);
  void Replace(const Observation& point) { best_ = point; }
  const Observation& best() const { return best_; }

  // In noise it is the best that the models show to meet the constraints, with
  // the confidence asked for. `ahead` is where the centre is about to go. If
  // there is no such point, it is the last one that did, or else the centre.
  Candidate Choose(const LocalModels& models, const Vector& ahead,
                   int64_t calls);
  // Whether the last choice was far from the centre only because no call has
  // shown that it meets a constraint without noise.
  bool lags() const { return lags_; }

 private:
  // Whether the constraints that have noise, or those that have none, hold.
  bool Supported(const LocalModels& models, const Vector& x, bool noisy) const;

  const Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  Observation best_;
  std::optional<DesignPoint> safe_;
  bool lags_ = false;
};

// How much each equality would change, at its present slope, if the variables
// doubled.
Eigen::ArrayXd ScalesOfEqualities(const SearchSpace& space,
                                  const LocalModels& models);

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_ANSWER_H_
