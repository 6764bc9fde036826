#ifndef STRATOPT_SOLVERS_EVALUATION_EVALUATOR_H_
#define STRATOPT_SOLVERS_EVALUATION_EVALUATOR_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "stratopt/problems/problem.h"
#include "stratopt/sampling/sampler.h"
#include "stratopt/solvers/evaluation/archive.h"
#include "stratopt/solvers/evaluation/dispatcher.h"
#include "stratopt/solvers/evaluation/noise_model.h"
#include "stratopt/solvers/evaluation/outage_watch.h"
#include "stratopt/solvers/evaluation/repeats.h"
#include "stratopt/solvers/evaluation/request.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/samples/sample.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {
namespace journal {
struct StoredCall;
}  // namespace journal

// The only door to the objective. It owns the budget, the region, the
// scenarios and the workers, and keeps what the calls have shown.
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
  [[nodiscard]] bool Grow(std::span<const Growth> growths);
  [[nodiscard]] bool Grow(std::span<Sample> samples, int64_t size) {
    return Grow(GrowthsOf(samples, size));
  }
  [[nodiscard]] bool Grow(Sample& sample, int64_t size) {
    return Grow({&sample, 1}, size);
  }

  // The same for a search, which does not wait. A request that holds its
  // samples is left under way, so that the threads need not wait while the
  // search thinks, nor for each other.
  void Submit(std::shared_ptr<internal::Request> request);
  // Whether any is under way, and waits for the oldest.
  bool busy() const { return !ahead_.empty(); }
  void Next();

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

  const SearchSpace& space() const { return space_; }
  internal::Goal& goal() { return goal_; }
  const internal::Goal& goal() const { return goal_; }
  const internal::Archive& archive() const { return archive_; }
  internal::NoiseModel& noise() { return noise_; }
  const internal::NoiseModel& noise() const { return noise_; }
  CallHistory History() const { return archive_.History(key_); }

  // It makes no repeats unless it is told to, nor after BeginEstimate.
  void set_repeats(RepeatPolicy policy);
  // Those of a search that plans `batch` calls at once, and need not keep to a
  // paper's path.
  static RepeatPolicy RepeatsFor(int64_t batch);
  // Whether successive scenarios even out each other's inputs.
  bool stratified() const {
    return sampler_ != Sampler::kIid && problem_.inputs.uniform_count() > 0;
  }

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
  absl::Status status() const;

  // The size of the batch last refused for lack of budget.
  int64_t refused_calls() const { return refused_calls_; }

  // `estimate` in the problem's own sense, with the counts so far.
  Evaluation Describe(const Estimate& estimate) const;

  // The error for a point at which no call worked.
  absl::Status NoResult() const;

 private:
  static constexpr int64_t kUnlimited = int64_t{1} << 62;

  // A sample that is growing. The calls from `first` are new.
  struct Arrival {
    Sample* sample;
    int64_t first;
    // The archive's number for that call.
    int64_t number = 0;
  };
  struct Batch {
    std::vector<Arrival> arrivals;
    // Samples that a census is to replace, as they were.
    std::vector<std::pair<Sample*, Sample>> replaced;
    // While it is under way.
    std::shared_ptr<internal::Request> request;
    std::vector<std::vector<double>> buffers;
  };

  Sample Only(const CallOf& call) override;
  std::vector<Sample> Again(std::span<const Sample> calls) override;

  // Whether the space admits the points, or else it halts, and the calls fit.
  bool Admits(std::span<const Growth> growths);
  // Returns false if the run halted before it had queued every call.
  bool Open(std::span<const Growth> growths, Batch& batch);
  // Takes the answers in if the batch is `complete`, and otherwise undoes it.
  bool Close(Batch& batch, bool complete);
  void MakeRepeats(std::span<const Arrival> arrivals);
  int64_t Log(const Sample& sample, int64_t first);
  void Settle(const Arrival& arrival);
  void CheckForOutage();
  // Queues calls for values [first, size) of a sample that has room for them.
  bool Enqueue(Sample& sample, int64_t first);
  std::span<double> Reserve(size_t count);
  bool Flush();
  void ClearQueue();

  const Problem& problem_;
  const SearchSpace& space_;
  internal::Goal goal_;
  internal::Archive archive_{goal_, /*bounded=*/true};
  internal::NoiseModel noise_;
  uint64_t key_;
  int64_t budget_;
  Sampler sampler_;
  Journal* journal_;
  // The dispatcher's threads use these, so they must outlast it.
  std::deque<Batch> ahead_;
  Dispatcher dispatcher_;
  std::function<void(int64_t)> when_short_;
  Repeats repeats_;
  absl::Status clash_;
  std::vector<double> refused_point_;
  OutageWatch watch_;
  bool watching_ = false;
  int64_t outage_ = 0;
  int64_t failed_calls_ = 0;
  std::vector<Sample> start_samples_;
  uint64_t sets_made_ = 0;
  std::shared_ptr<Stratifier> sequence_;
  int64_t sequence_used_ = 0;
  int64_t next_scenario_ = 0;
  int64_t refused_calls_ = 0;
  int64_t allowance_end_ = kUnlimited;
  bool allowance_spent_ = false;

  // The calls queued so far, and the points and inputs that they refer to.
  std::vector<QueuedCall> queue_;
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
