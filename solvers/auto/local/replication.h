// How many points the models remember, and how many calls each gets.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_REPLICATION_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_REPLICATION_H_

#include <cstdint>

#include "stratopt/solvers/auto/local/plan.h"

namespace stratopt::internal {

class Replication {
 public:
  Replication(const Context& context, const LocalModels& models);

  // For each point in noise.
  int64_t Calls(const LocalModels& models) const;
  // What the noise alone calls for, which need not be a whole number.
  double wanted() const { return wanted_; }

  // Drops the oldest points that the models have no room for. In noise, the
  // calls per point rise while those still mattered, and otherwise fall.
  void Forget(const Plan& plan, bool exact, LocalModels& models);

 private:
  Eigen::Index Window(const LocalModels& models, bool exact) const;

  const Context& context_;
  const LocalSettings& settings_ = context_.settings.local;
  double wanted_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_REPLICATION_H_
