// The sample-path search takes values for exact until it sees otherwise. This
// spends a few calls on repeating them, where noise is likeliest to show.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_NOISE_WATCH_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_NOISE_WATCH_H_

#include <cstdint>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/modelling/local_models.h"

namespace stratopt::internal {

class NoiseWatch {
 public:
  NoiseWatch(Context& context, const LocalModels& models)
      : context_(context), oracle_(context.oracle), models_(models) {}

  // Repeats a call that is far from what the model could explain.
  Task<> AfterCall(const Observation& call, const Observation& center);
  // Repeats at most one call in each validation period.
  Task<> AfterFit(int64_t fits, const Observation& center);
  // Repeats the centre. `at_boundary` says whether calls fail close by.
  Task<> BeforeEnding(const Observation& center, bool at_boundary);

 private:
  // Whether a constraint that matters may have noise that has not shown.
  bool Unsettled() const;
  // A change that is not negligible beside the whole descent.
  double Noticeable(const Observation& center) const {
    return settings_.noticeable_share * goal_.FromStart(center.value);
  }

  Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  const LocalModels& models_;
  int64_t suspects_ = 0;
  int64_t unsettled_calls_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_NOISE_WATCH_H_
