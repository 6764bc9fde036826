#ifndef STRATOPT_SOLVERS_EVALUATION_EVALUATOR_H_
#define STRATOPT_SOLVERS_EVALUATION_EVALUATOR_H_

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/problems/problem.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/evaluation/dispatcher.h"
#include "stratopt/solvers/evaluation/failure_record.h"
#include "stratopt/solvers/evaluation/noise_record.h"
#include "stratopt/solvers/evaluation/outage_watch.h"
#include "stratopt/solvers/evaluation/repeats.h"
#include "stratopt/solvers/journal/history.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/samples/sample.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

// A request to bring a sample up to a size.
struct Growth {
  Sample* sample;
  int64_t size;
};

// The only door to the objective. It owns the budget, the bounds, the sense,
// the scenarios and the failures, so that no solver has to.
class Evaluator : private Repeats::Caller {
 public:
  struct Settings {
    uint64_t key = 0;  // Fixes every random number.
    int64_t budget = 0;
    int64_t threads = 1;
    Sampler sampler = Sampler::kIid;
    const std::atomic<bool>* cancel = nullptr;
    Journal* journal = nullptr;
    bool retry_failed = false;
    bool keeps_history = false;
  };

  // `problem` must be valid; it and `space` must outlive the evaluator.
  Evaluator(const Problem& problem, const SearchSpace& space,
            const Settings& settings);

  // A set of scenarios independent of all before it. A search needs good means
  // more than good error estimates, so it takes few replicates.
  Scenarios NewScenarios() { return NewScenarios(sampler_, /*replicates=*/2); }
  Scenarios NewScenarios(
      Sampler sampler,
      size_t replicates = ReplicatedStratifier::kDefaultReplicates);

  // The next `count` scenarios of one run-long sequence, for solvers that use
  // each only briefly: the sampler then evens out their errors over the run. A
  // sample on them must not grow past `count`.
  Scenarios NextScenarios(int64_t count);

  // An empty sample at `x`, moved into the region. It uses `shared` if that is
  // given and the noise is common, and otherwise new scenarios.
  Sample NewSample(const Vector& x, const Scenarios& shared = nullptr);

  // Makes the calls as one batch, which may name a sample only once. Returns
  // false if they do not all fit in the budget, when none is made, or if the
  // run is cancelled, when the samples are left as they were. A point that the
  // space does not admit halts the run. Repeats may cost a few more calls.
  [[nodiscard]] bool Grow(std::span<const Growth> batch);
  [[nodiscard]] bool Grow(std::span<Sample> samples, int64_t size);
  [[nodiscard]] bool Grow(Sample& sample, int64_t size) {
    return Grow({&sample, 1}, size);
  }

  // Grow in two halves, so that the threads need not wait while the solver
  // thinks, nor for each other. The samples must be empty. Batches come back in
  // the order in which they began, or empty if the run has halted.
  [[nodiscard]] bool Begin(std::vector<Sample> samples, int64_t size);
  std::vector<Sample> Collect();
  // Waits for the batches that have begun, and drops them.
  void Drain();

  // Whether this many calls fit. If not, that counts as a refused batch.
  [[nodiscard]] bool Affords(int64_t calls) {
    if (calls > allowance_end_ - this->calls()) {
      allowance_spent_ = true;
      return false;
    }
    if (calls > remaining() && when_short_) when_short_(calls);
    if (calls > remaining()) refused_calls_ = calls;
    return calls <= remaining();
  }

  // Refuses any batch that would go beyond this many further calls, until it
  // is called again. The budget holds too.
  void Allow(int64_t calls) {
    allowance_end_ = this->calls() + calls;
    allowance_spent_ = false;
  }
  void AllowAll() { Allow(kUnlimited); }
  // Whether a batch has been refused for that reason.
  bool allowance_spent() const { return allowance_spent_; }

  // Calls the objective at the start until it works, a few times at most, and
  // settles Noise::kDetect. Returns the value, or NaN.
  double TryStart();

  // What TryStart paid for: one call, or two if they disagreed.
  const std::vector<Sample>& start_samples() const { return start_samples_; }

  // Whether points can share scenarios.
  bool common_noise() const { return common_noise_; }
  // For a solver that has found that sharing them cancels no noise.
  void StopSharingScenarios() { common_noise_ = false; }

  // It makes no repeats unless it is told to, nor after BeginEstimate.
  void set_repeats(RepeatPolicy policy);
  // Those of a search that plans `batch` calls at once, and need not keep to a
  // paper's path.
  static RepeatPolicy RepeatsFor(int64_t batch);
  bool repeatable() const { return repeats_.repeatable().value_or(false); }
  FailureRecord& failures() { return failures_; }
  const FailureRecord& failures() const { return failures_; }

  // Whether successive scenarios even out each other's inputs.
  bool stratified() const {
    return sampler_ != Sampler::kIid && problem_.inputs.uniform_count() > 0;
  }
  // Whether the problem says that it has no randomness at all.
  bool declared_noise_free() const {
    return problem_.noise == Noise::kInputsOnly &&
           problem_.inputs.input_count() == 0;
  }
  // What the calls so far show of the noise, and of one output.
  NoiseFound noise() const;
  // The same, as a result may claim it.
  NoiseFound ReportedNoise() const {
    return hides_noise() && noise() == NoiseFound::kNone ? NoiseFound::kUnknown
                                                         : noise();
  }
  Variation variation(size_t output) const { return noise_.variation(output); }
  // Whether no noise has shown although the objective draws random numbers, so
  // that a rare event may yet.
  bool hides_noise() const {
    return dispatcher_.drew() && problem_.noise != Noise::kInputsOnly &&
           !noise_.varied();
  }
  // How many calls could have shown noise. A solver may count one at a point
  // that all but equals another.
  int64_t comparisons() const { return noise_.comparisons(); }
  void NoteComparison() { noise_.NoteComparison(); }
  bool any_worked() const { return first_value_.has_value(); }
  // Whether any two calls have given different values.
  bool values_differ() const { return values_differ_ || objective_varies(); }
  // Whether calls at one point have differed in an output that it reads.
  bool Varies(const internal::Expression& expression) const;
  bool objective_varies() const;

  int64_t calls() const { return dispatcher_.calls(); }
  // Among the samples that have come back, so without the accidents that a
  // repeat made good.
  int64_t failed_calls() const { return failed_calls_; }
  int64_t budget() const { return budget_; }
  int64_t remaining() const { return budget_ - calls(); }
  void set_budget(int64_t budget) { budget_ = budget; }
  // `action` is told the size of a batch that does not fit, and may raise the
  // budget.
  void set_when_short(std::function<void(int64_t)> action) {
    when_short_ = std::move(action);
  }
  void SkipTo(int64_t calls) { dispatcher_.SkipTo(calls); }

  // Takes note of a call at `x` that the journal holds from an earlier path.
  void Recall(const Vector& x, const journal::StoredCall& call);

  // The calls from here on are to estimate a point that has been chosen.
  void BeginEstimate() {
    dispatcher_.set_purpose(journal::CallPurpose::kEstimate);
    noise_.EndSearch();
    set_repeats({});
  }

  // As Dispatcher has them.
  void KeepToJournal() { dispatcher_.KeepToJournal(); }
  bool left_journal() const { return dispatcher_.left_journal(); }

  // The point at which it halted, if the space did not admit one.
  const std::vector<double>& refused_point() const { return refused_point_; }
  // Whether to spend calls on telling an outage from a region of failures, and
  // halt at one.
  void set_watching(bool watching) { watching_ = watching; }
  // How many calls in a row had failed when it halted for that, or 0.
  int64_t outage() const { return outage_; }
  void set_deadline(Deadline deadline) { dispatcher_.set_deadline(deadline); }
  bool cancelled() const { return dispatcher_.cancelled(); }
  bool out_of_time() const { return dispatcher_.out_of_time(); }
  bool halted() const { return dispatcher_.halted(); }
  // An error if the journal cannot be written, or workers disturb each other.
  absl::Status status() const {
    return clash_.ok() && journal_ != nullptr ? journal_->status() : clash_;
  }

  // The size of the batch last refused for lack of budget.
  int64_t refused_calls() const { return refused_calls_; }

  // `estimate` in the problem's own sense, with the counts so far.
  Evaluation Describe(const Estimate& estimate) const;

  // The value to minimise for the objective's, or the other way round.
  double Signed(double value) const {
    // Subtracting from zero gives 0 where negating would give -0.
    return problem_.sense == Sense::kMaximize ? 0 - value : value;
  }

  // What one call of a sample gave for every output.
  void ReadCall(const Sample& sample, int64_t call,
                std::vector<double>& outputs) const;
  // A sample of one call at `x`, which gave those.
  Sample SampleOfCall(const Vector& x, std::span<const double> outputs) const;
  // What each of a sample's calls gave for one output, and for a constraint's
  // left side. A failed call gives NaN.
  std::vector<double> Outputs(const Sample& sample, size_t output) const;
  std::vector<double> LeftSides(const Sample& sample,
                                const internal::Constraint& constraint) const;
  const std::vector<std::string>& output_names() const { return output_names_; }

  const SearchSpace& space() const { return space_; }
  // The place of the first output that is not the objective.
  size_t first_further() const { return space_.question().objective ? 0 : 1; }
  // The outputs from there, at the nearest point that was lately
  // called.
  std::vector<OutputMean> OutputsNear(const Vector& x);

  // The calls that have come back, if the settings ask for them.
  CallHistory TakeHistory() { return std::move(history_); }

  // The error for a point at which no call worked.
  absl::Status NoResult() const;

 private:
  static constexpr int64_t kUnlimited = int64_t{1} << 62;

  struct Batch {
    std::vector<Sample> samples;
    std::vector<std::vector<double>> buffers;
  };

  // The values of a sample from `first`, which have just come back.
  struct Arrival {
    Sample* sample;
    int64_t first;
  };

  Sample Only(const CallOf& call) override;
  std::vector<Sample> Again(std::span<const Sample> calls) override;

  size_t further() const { return output_names_.size() - first_further(); }
  // Halts if not.
  bool Admits(const Sample& sample);
  void TakeIn(std::span<const Arrival> arrivals);
  void MakeRepeats(std::span<const Arrival> arrivals);
  void Settle(Sample& sample, int64_t first);
  void CheckForOutage();
  void NoteDifferences(std::span<const double> values);
  void NoteCalls(const Sample& sample, int64_t first);
  void NoteOutputs(const Sample& sample);
  void Remember(const Sample& sample, int64_t first);
  void Remember(std::span<const double> x, int32_t seed,
                std::span<const double> outputs);
  // Queues calls for values [first, size) of a sample that has room for them.
  bool Enqueue(Sample& sample, int64_t first);
  std::span<double> Reserve(size_t count);
  bool Flush();
  void ClearQueue();

  const Problem& problem_;
  const SearchSpace& space_;
  std::vector<std::string> output_names_;
  uint64_t key_;
  int64_t budget_;
  Sampler sampler_;
  Journal* journal_;
  // The dispatcher's threads use these, so they must outlast it.
  std::deque<Batch> ahead_;
  Dispatcher dispatcher_;
  std::function<void(int64_t)> when_short_;
  NoiseRecord noise_;
  FailureRecord failures_;
  Repeats repeats_;
  absl::Status clash_;
  bool keeps_history_;
  CallHistory history_;
  std::vector<double> call_outputs_;
  std::vector<double> refused_point_;
  OutageWatch watch_;
  bool watching_ = false;
  int64_t outage_ = 0;
  int64_t failed_calls_ = 0;
  bool common_noise_;
  std::vector<Sample> start_samples_;
  uint64_t sets_made_ = 0;
  std::shared_ptr<Stratifier> sequence_;
  int64_t sequence_used_ = 0;
  int64_t next_scenario_ = 0;
  int64_t refused_calls_ = 0;
  int64_t allowance_end_ = kUnlimited;
  bool allowance_spent_ = false;
  std::optional<double> first_value_;
  bool values_differ_ = false;
  // Newest last.
  std::deque<std::pair<Vector, std::vector<OutputMean>>> recent_outputs_;

  // The calls queued so far, and the points and inputs that they refer to.
  std::vector<Task> tasks_;
  std::vector<std::vector<double>> buffers_;
  size_t buffers_used_ = 0;
  size_t numbers_queued_ = 0;
  // The points of a batch mostly want the same inputs, so these are kept.
  struct QueuedInputs {
    int64_t first_scenario = -1;
    std::span<const double> values;
  } last_inputs_;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_EVALUATION_EVALUATOR_H_
