#ifndef STRATOPT_SOLVERS_RUN_INHERITANCE_H_
#define STRATOPT_SOLVERS_RUN_INHERITANCE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/problems/problem.h"
#include "stratopt/solvers/estimation/fresh_calls.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/journal/journal.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// A journal's calls at one point. The scenarios that most points had come
// first, so that the calls of two points pair up as far as they can.
struct StoredSample {
  Sample sample;
  // That of its first call.
  int64_t seed = 0;
};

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

  // Adds what they show to a search's plan.
  void AddTo(const Problem& problem, const SearchSpace& space,
             SearchPlan& plan) const;

  // Tells a new search of them. Its answer is then the point that their run
  // returned, or else the best that `solver` finds among them.
  void PassOn(const SolverDefinition& solver, Search& search) const;

  // Those that can stand for fresh calls at the search's answer.
  FreshCalls Estimating(Search& search) const;

  // For a run with no Search: tells its evaluator of them; and gives those that
  // its search made, its fresh calls, or both, point by point.
  void Recall(Evaluator& evaluator) const;
  std::vector<StoredSample> Samples(Evaluator& evaluator, bool searching,
                                    bool fresh) const;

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

// Begins a new path, for a method that has left the journal's, and warns of it.
absl::Status BeginNewPath(Journal& journal, const Options& options,
                          absl::string_view method, int64_t revision);

// The stages of the journal's present path, or the one of a run with none.
std::vector<journal::Stage> StagesOfPath(const Journal* journal,
                                         const Options& options);

// The seed of the path that `stages` end on. The scenarios of an earlier path
// must not come again as fresh ones.
uint64_t SeedOfPath(uint64_t seed, std::span<const journal::Stage> stages);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_RUN_INHERITANCE_H_
