// One search for the bottom of one basin. It goes from method to method as the
// calls show what noise there is and which constraints matter, and it can be
// paused.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_LOCAL_SEARCH_H_
#define STRATOPT_SOLVERS_AUTO_RACE_LOCAL_SEARCH_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "stratopt/models/region.h"
#include "stratopt/solvers/auto/common/context.h"

namespace stratopt::internal {

struct Start {
  Vector x;
  // How far the first probes reach, unless that follows from the sizes.
  std::optional<Vector> radii;
  // If it is to keep to less than the whole region.
  std::optional<Region> region;
  // Calls to go on from: in place of `x`, unless it has a region.
  const Archive* earlier = nullptr;
  // What the archive has of `x`, if it came from there.
  DesignPoint known;
};

class LocalSearch {
 public:
  // It makes no call yet. `on_iteration` is called whenever it has a new
  // candidate.
  LocalSearch(const Context& shared, Start start,
              std::function<void()> on_iteration);
  LocalSearch(const LocalSearch&) = delete;
  LocalSearch& operator=(const LocalSearch&) = delete;

  // Iterates until it has made this many further calls, or has stopped.
  Task<> Advance(int64_t calls);

  const Candidate& candidate() const { return candidate_; }
  int64_t calls() const { return calls_; }
  // Whether it has had a candidate of its own yet.
  bool reported() const { return !progress_.empty(); }
  bool stopped() const { return end_.has_value(); }
  // Whether it stopped against points where calls fail.
  bool blocked() const { return end_ == Next::kBlocked; }
  bool on_plateau() const { return end_ == Next::kFlat; }
  // Whether it has had to deal with constraints or integers.
  bool constrained() const {
    return context_.limited ||
           (context_.region.integer && Movable(context_.region)).any();
  }

  // Asks it to move the variables that differ between `x` and `better`, and to
  // probe them more finely from now on.
  void Shift(const Vector& x, const Vector& better);

  // Only a search that leads looks past plateaus and for rare events.
  void set_leading(bool leading) { context_.leading = leading; }
  void set_tolerance(double tolerance) { context_.tolerance = tolerance; }

 private:
  bool Modelled() const;
  void Take(Candidate candidate);
  // Each sets the method, or else says what is to follow.
  Task<std::optional<Handover>> Begin();
  Task<std::optional<Handover>> Enter(Handover handover);
  Task<std::optional<Handover>> Design(const Vector& x);
  Task<std::optional<Handover>> Stop(Handover handover);
  Task<Handover> Retreat(Handover handover);

  Context context_;
  const RaceSettings& settings_ = context_.settings.race;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  const Archive& archive_ = oracle_.archive();
  NoiseModel& noise_ = oracle_.noise();
  Start start_;
  std::function<void()> on_iteration_;
  Candidate candidate_;
  std::unique_ptr<Method> method_;
  // Which that is. The trust-region search counts as its first design.
  Next phase_ = Next::kFirstDesign;
  std::optional<Next> end_;
  // Whether it has looked afar for a point that meets a flat constraint.
  bool surveyed_ = false;
  // Stochastic Newton hands back to the models for good if it ran under limits.
  bool newton_had_limits_ = false;
  int64_t calls_ = 0;
  // The run's calls when the present iteration began.
  int64_t calls_before_ = 0;
  // Its calls by then and its decrease, over the later half of its calls.
  std::deque<std::pair<int64_t, double>> progress_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_LOCAL_SEARCH_H_
