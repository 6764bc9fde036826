#ifndef STRATOPT_SOLVERS_OPTIONS_H_
#define STRATOPT_SOLVERS_OPTIONS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

inline constexpr int64_t kMaxBudget = 2'000'000'000;
inline constexpr int64_t kMaxReplications = 100'000'000;
inline constexpr int64_t kMaxThreads = 1024;
inline constexpr size_t kMaxCandidates = 10000;
inline constexpr int64_t kMaxFrontierPoints = 50;
inline constexpr double kDefaultConfidence = 0.95;

enum class Verdict { kContinue, kStop };

// Records every call in a file as it completes. Run again with the same problem
// and options, the calls there are replayed instead of made, and the result has
// the bits of an unbroken run. With a larger budget the run is continued. See
// docs/journal.md.
struct JournalOptions {
  // Empty for no journal.
  std::string path;
  // Says which objective this is, since a function cannot be compared. A
  // journal with another is refused.
  std::string objective;
  // Whether calls that failed are made again, rather than replayed.
  bool retry_failed = false;
  // What a journal of format 1 or 2 has in place of `objective`, if your
  // program then named it otherwise.
  std::optional<std::string> former_objective;
  // Whether a resumed run first repeats one stored call, and refuses a model
  // that now answers otherwise. That call is outside the budget.
  bool check = true;
};

// Something that the user should know before more calls are spent.
struct Notice {
  std::string text;
  // Whether they may want to stop the run over it.
  bool is_warning = false;
};

// A call that was paid for before the run.
struct EarlierCall {
  std::vector<double> x;
  // One for each of the problem's outputs, so the objective is first.
  std::vector<double> outputs;
  // The same for calls on the same scenario, or 0 if that is not known.
  int64_t seed = 0;
};

// What every solver shares. Each also has options of its own.
struct Options {
  // The most calls to the objective, the final estimate's included.
  int64_t budget = 0;

  // The result depends on the seed alone, and not on the number of threads.
  uint64_t seed = 0;
  int64_t threads = 1;

  // How to draw the problem's inputs. Unset, the solver chooses.
  std::optional<Sampler> sampler;

  // Calls held back to estimate the result and its improvement afresh. Unset,
  // it is 5% of the budget, from 2 to 1,000, and fewer if the search ends early
  // or finds no noise. For `auto` the least is a sixth of the budget, from 4
  // to 8.
  std::optional<int64_t> estimate_calls;

  // Called on the caller's thread with each record.
  std::function<Verdict(const IterationRecord&)> observer;

  // Set it from any thread or a signal handler: no further call is started, and
  // the best point so far is returned.
  const std::atomic<bool>* cancel = nullptr;

  // No call is started after this long. The search stops at 95% of it, to leave
  // time for the final estimate.
  std::optional<double> max_seconds;

  JournalOptions journal;

  // How sure the search must be that the result meets the constraints on
  // outputs, and how sure each verdict and interval is. From 0.5 to under 1.
  double confidence = kDefaultConfidence;

  // For `auto`: how many calls to plan at once, so as to keep that many threads
  // busy. The result depends on it. It is cut to a sixth of the budget.
  int64_t batch = 1;

  // For `auto`, Select and FindFrontier: calls to learn from free of charge,
  // oldest first. Those that failed or lie outside the bounds are passed over.
  std::vector<EarlierCall> warm_start;
  // Called on the caller's thread.
  std::function<void(const Notice&)> on_notice;

  // The run stops once fresh calls show that the objective is at least this
  // good, and that the constraints are met.
  std::optional<double> target;
  // `auto` stops once more calls are unlikely to gain this much, and Select
  // once no candidate can be better than the best by this much.
  std::optional<double> tolerance;

  // Whether the result keeps the calls, and says what they show around it. That
  // takes some milliseconds and up to 50 MB, and changes no call.
  bool explain = true;
};

struct EvaluateOptions {
  // The most calls. A sampler other than kIid rounds it down to a size that
  // fills its strata.
  int64_t replications = 1000;
  uint64_t seed = 0;
  int64_t threads = 1;
  Sampler sampler = Sampler::kIid;
  const std::atomic<bool>* cancel = nullptr;
  JournalOptions journal;
  // As in Options.
  double confidence = kDefaultConfidence;
  // It stops early once the interval reaches no further than this from the
  // estimate, and every constraint is met or broken.
  std::optional<double> tolerance;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_OPTIONS_H_
