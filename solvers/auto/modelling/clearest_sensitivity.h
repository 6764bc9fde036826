#ifndef STRATOPT_SOLVERS_AUTO_MODELLING_CLEAREST_SENSITIVITY_H_
#define STRATOPT_SOLVERS_AUTO_MODELLING_CLEAREST_SENSITIVITY_H_

#include <memory>

#include "stratopt/solvers/goal/sensitivity.h"

namespace stratopt::internal {

// A search in noise narrows its probes as it settles, until they may no longer
// show the slopes. Its parameters would then pass for undetermined. So this
// keeps the last sensitivity whose slopes were clear, for as long as the search
// stays within a few of its standard errors.
class ClearestSensitivity {
 public:
  void Update(Sensitivity latest, bool noisy);

  // Null before any update.
  const std::shared_ptr<const Sensitivity>& get() const { return kept_; }

 private:
  std::shared_ptr<const Sensitivity> kept_;
  bool clear_ = false;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_MODELLING_CLEAREST_SENSITIVITY_H_
