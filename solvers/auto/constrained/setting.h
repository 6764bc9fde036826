#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_

#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/constrained/answer.h"

namespace stratopt::internal {

// What the parts of the search under constraints share.
struct Setting {
  bool running() const { return context.running(); }

  // Later points get new scenarios, and this many calls each.
  void OpenBlock(int64_t calls) { block = oracle.NewBlock(calls); }
  // In the open block, as one batch. The answer is told of every point.
  std::vector<DesignPoint> CallAll(std::span<const Vector> points);
  DesignPoint Call(const Vector& x) { return CallAll({&x, 1})[0]; }

  Context& context;
  Search& search = context.search;
  const AutoOptions& options = context.options;
  const Constants& constants = context.constants;
  Oracle& oracle = context.oracle;
  Answer answer{context};
  Block block = oracle.home();
  // How large each variable is.
  Vector sizes;
  int64_t doubted_points = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_
