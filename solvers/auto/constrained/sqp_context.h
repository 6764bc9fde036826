#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_CONTEXT_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_CONTEXT_H_

#include <cstdint>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/context.h"
#include "stratopt/solvers/auto/constrained/answer.h"

namespace stratopt::internal {

// What the parts of the search under constraints share.
struct SqpContext {
  bool running() const { return context.running(); }

  // Later points get new scenarios, and this many calls each.
  void OpenBlock(int64_t calls) { block = oracle.NewBlock(calls); }
  // In the open block, as one batch. The answer is told of every point.
  Task<std::vector<DesignPoint>> CallAll(std::span<const Vector> points);
  Task<DesignPoint> Call(const Vector& x) {
    co_return (co_await CallAll(std::span(&x, 1)))[0];
  }

  Context& context;
  Search& search = context.search;
  const AutoOptions& options = context.options;
  const AutoSettings& settings = context.settings;
  Oracle& oracle = context.oracle;
  const Goal& goal = context.goal;
  NoiseModel& noise = context.noise;
  Answer answer{context};
  Block block = oracle.first_block();
  // How large each variable is.
  Vector sizes;
  int64_t unsettled_points = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_SQP_CONTEXT_H_
