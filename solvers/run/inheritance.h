#ifndef STRATOPT_SOLVERS_RUN_INHERITANCE_H_
#define STRATOPT_SOLVERS_RUN_INHERITANCE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/estimation/fresh_calls.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// The calls in a journal that lie before the solver's present path, because an
// earlier revision made them or a retry changed the way. They count against the
// budget, and the solver goes on from them as from a warm start.
class Inheritance {
 public:
  // One with no calls.
  Inheritance() = default;
  static absl::StatusOr<Inheritance> Read(const Journal& journal,
                                          const Problem& problem,
                                          const Options& options);

  int64_t size() const { return std::ssize(calls_); }

  // Tells a new path's evaluator of them.
  void Recall(Evaluator& evaluator) const;
  // Adds to an archive those that their search made, or its fresh calls.
  void AddTo(internal::Archive& archive, bool fresh) const;
  // The point that their run chose, or empty.
  const std::vector<double>& chosen() const { return chosen_; }
  // Makes that a new search's answer, or else the best point that `solver`
  // finds among them.
  void PassOn(const SolverDefinition& solver, Search& search) const;

  // Those that can stand for fresh calls at the search's answer.
  FreshCalls Estimating(Search& search) const;

  // Sets their counts in a result, and says that it rests on them.
  void Credit(Result& result) const;

  // How their run ended, if it ended with this budget.
  std::optional<Termination> EndingWith(int64_t budget) const;

 private:
  std::vector<journal::StoredCall> calls_;
  std::optional<journal::StoredResult> result_;
  // The point that their run chose, or empty, and the first call after that.
  std::vector<double> chosen_;
  size_t first_fresh_ = 0;
};

// The seed of the path that `stages` end on. The scenarios of an earlier path
// must not come again as fresh ones.
uint64_t SeedOfPath(uint64_t seed, std::span<const journal::Stage> stages);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_INHERITANCE_H_
