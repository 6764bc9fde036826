#ifndef STRATOPT_SOLVERS_ASTRO_DF_TRUST_REGION_H_
#define STRATOPT_SOLVERS_ASTRO_DF_TRUST_REGION_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "stratopt/solvers/astro_df/local_model.h"
#include "stratopt/solvers/astro_df/options.h"
#include "stratopt/solvers/astro_df/sampling_policy.h"
#include "stratopt/solvers/common/checkpoint.h"
#include "stratopt/solvers/run/search.h"

namespace stratopt {

// The state of one ASTRO-DF run, and its iteration.
class TrustRegion {
 public:
  // `options` must have its radii and factors set, and outlive this.
  TrustRegion(const AstroDfOptions& options, Search& search,
              std::unique_ptr<LocalModel> model, Sample start, double radius);

  // One pass of Algorithm 1. Returns an ending if it cannot finish, and can
  // then be tried again.
  std::optional<Ending> Iterate();
  // Iterates, and reports each iteration, until the run cannot go on.
  Ending Finish();

  const Sample& incumbent() const { return incumbent_; }
  Sample& incumbent() { return incumbent_; }
  double radius() const { return radius_; }

 private:
  // Steps 2 to 8: leaves a certified model, and radius_ as the step's limit.
  std::optional<Ending> ConstructModel(double lambda);
  // The largest radius that the model's slope justifies: mu |gradient|.
  double CertifiedRadius(double model_radius) const;
  // The part of the bounds that one iteration may use.
  Box Reach(double radius) const;
  // Step 11.
  void Update(Sample candidate, double predicted_decrease);
  double Lambda() const;
  std::optional<Ending> CheckFloor(double radius) const;

  const AstroDfOptions& options_;
  Search& search_;
  std::unique_ptr<LocalModel> model_;
  std::unique_ptr<SamplingPolicy> sampling_;
  Sample incumbent_;
  double radius_;
  Checkpoint checkpoint_;
  int64_t iteration_ = 1;
  std::span<Sample> design_points_;
  bool saw_wild_point_ = false;
  bool candidate_failed_ = false;
};

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_TRUST_REGION_H_
