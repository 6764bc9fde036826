// Chooses between a step and probes, and sizes the trust region by what they
// show.

#ifndef STRATOPT_SOLVERS_AUTO_LOCAL_ITERATION_H_
#define STRATOPT_SOLVERS_AUTO_LOCAL_ITERATION_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stratopt/solvers/auto/common/look_ahead.h"
#include "stratopt/solvers/auto/local/descent.h"
#include "stratopt/solvers/auto/local/probe_choice.h"

namespace stratopt::internal {

class Iteration {
 public:
  explicit Iteration(Descent& descent);

  // Makes the calls that `plan` asks for, and moves the centre. Returns the
  // change that the ellipsoid should have. If it `drains`, it begins no calls
  // while it is busy, so that something else can take over.
  Task<Matrix> Run(const Plan& plan, bool drains);
  // Whether calls that it has begun have not come back.
  bool busy() const { return !ahead_.empty(); }
  // Whether it has called every neighbour on the lattice.
  bool exhausted() const { return exhausted_; }

 private:
  enum class Kind { kStep, kProbe, kSweep };

  const Frame& frame() const { return descent_.frame(); }
  int64_t batch() const { return context_.search.batch(); }
  double expansion() const;
  int64_t PointsPerFit() const;
  bool Travels(const Plan& plan) const;
  bool Steps(const Plan& plan) const;
  bool IsLong(const Plan& plan) const;
  Kind Choose(const Plan& plan) const;
  Probes NextProbes(const Plan& plan, Kind kind);
  std::vector<Vector> DuePoll(const Plan& plan);
  void FillBatch(const Plan& plan, double length, std::vector<Vector>& points);
  RoundOfCalls NextDesign(const Plan& plan);

  // These return the factor for the radius.
  Task<double> Advance(const Plan& plan);
  Task<double> TakeStep(const Plan& plan, const Probes& probes);
  double Judge(const Plan& plan, std::span<const Observation> called,
               double probe_factor);
  Task<double> Probe(const Plan& plan, const Probes& probes);
  // Lets the centre follow the models, and calls probes round it.
  Task<double> Sweep(const Plan& plan, const Probes& probes);
  Task<double> Poll(const Plan& plan, std::vector<Vector> points);
  double FactorAtBoundary() const;
  double Slowed(const Plan& plan, double factor) const;

  bool Explodes(const Plan& plan, const Observation& end) const;
  bool Surprises(const Plan& plan, const Observation& end) const;
  Matrix Reshaping(const Plan& plan, double factor, int64_t points) const;

  Descent& descent_;
  Context& context_ = descent_.context();
  const LocalModels& models_ = descent_.models();
  const LocalSettings& settings_ = context_.settings.local;
  LookAhead ahead_{context_};
  Kind kind_ = Kind::kProbe;
  // The last design on shared scenarios, and the iterations that have used it
  // since.
  std::optional<Block> block_;
  int64_t uses_of_block_ = 0;
  int64_t probings_ = 0;
  int64_t steps_in_a_row_ = 0;
  bool step_failed_ = false;
  bool exhausted_ = false;
  bool drains_ = false;
  int64_t first_call_ = context_.calls();
  int64_t next_poll_ = 0;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_LOCAL_ITERATION_H_
