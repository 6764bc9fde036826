// The local searches that compete to supply the answer. One leads, and another
// takes its place only on evidence.

#ifndef STRATOPT_SOLVERS_AUTO_RACE_RACE_H_
#define STRATOPT_SOLVERS_AUTO_RACE_RACE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "stratopt/solvers/auto/race/local_search.h"
#include "stratopt/solvers/auto/race/minima.h"

namespace stratopt::internal {

enum class Outcome { kWon, kTied, kLost };

class Race {
 public:
  explicit Race(const Context& context);

  // Makes a new search the leader.
  void Lead(Start start);
  LocalSearch& leader() { return *leader_; }
  const Minima& minima() const { return minima_; }

  // What the run would return if it ended now.
  Candidate Answer() const;
  // Ends an iteration with the answer.
  void Report();

  // Runs a search until it stops or beats the answer. It ties if it ends within
  // `allowance` of the answer, as a share of the way from the start. A
  // `distant` one counts towards the minima.
  Task<Outcome> Challenge(Start start, double allowance, bool distant);
  // Gives a new search its first calls. Then, up to `calls`, it advances
  // whichever of that and the leader is behind, for as long as it may catch up.
  // Returns whether the new one won.
  Task<bool> Compete(Start start, int64_t calls);
  // Sets points that have no search beside the answer, with up to `calls`
  // calls. One that wins is held as the answer while a search from it leads.
  Task<bool> Consider(std::span<const Start> starts, int64_t calls,
                      double errors);
  // In standard errors, the lead that replaces the leader while exploring.
  double LeadToWin() const;

  // A search that has weighed noisy constraints or a composite goal knows more
  // than a few calls can show, so no mere point may challenge it.
  bool open() const {
    return context_.RanksByCalls() &&
           (oracle_.violations() == 0 ||
            noise_.noisy_count() <= (noise_.noisy() ? 1 : 0));
  }

 private:
  std::unique_ptr<LocalSearch> NewSearch(Start start);
  Task<Outcome> Compare(const Candidate& challenger, int64_t calls,
                        double errors, double allowance);

  void Promote(std::unique_ptr<LocalSearch> search);
  void Retire(const LocalSearch& search);

  const Context& context_;
  const RaceSettings& settings_ = context_.settings.race;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  NoiseModel& noise_ = oracle_.noise();
  Minima minima_;
  std::unique_ptr<LocalSearch> leader_;
  // In noise, a point that won a selection. The leader's candidate must win
  // another to replace it.
  std::optional<Candidate> held_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_RACE_RACE_H_
