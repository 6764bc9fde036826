#ifndef STRATOPT_SOLVERS_SOLVER_H_
#define STRATOPT_SOLVERS_SOLVER_H_

#include <memory>
#include <utility>

namespace stratopt {

struct SolverDefinition;

// An algorithm with its options, to pass to Minimize. Get one from a solver's
// header, such as astro_df.h. It is cheap to copy and can be used many times.
class Solver {
 public:
  explicit Solver(std::shared_ptr<const SolverDefinition> definition)
      : definition_(std::move(definition)) {}

  // For the library's own use.
  const SolverDefinition& definition() const { return *definition_; }

 private:
  std::shared_ptr<const SolverDefinition> definition_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_SOLVER_H_
