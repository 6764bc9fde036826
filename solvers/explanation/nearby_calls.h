#ifndef STRATOPT_SOLVERS_EXPLANATION_NEARBY_CALLS_H_
#define STRATOPT_SOLVERS_EXPLANATION_NEARBY_CALLS_H_

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/models/local_regression.h"
#include "stratopt/sampling/estimate.h"
#include "stratopt/solvers/result.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt::internal {

// What a run's calls show of how some figures of a call change round its
// result.
class NearbyCalls {
 public:
  static constexpr Eigen::Index kMostVariables = 100;

  // Gives the figures of a call from its point and its outputs.
  using Reader = std::function<std::vector<double>(std::span<const double>,
                                                   std::span<const double>)>;

  NearbyCalls(const SearchSpace& space, const Result& result, Reader read);

  const Vector& center() const { return center_; }
  // How far the calls reach along each variable. NaN if they are too few.
  const Vector& reach() const { return reach_; }

  // A figure's mean at the result, and its mean at `to` less that at `from`.
  // They are NaN if no call shows them.
  double Mean(Eigen::Index figure) const;
  Estimate Between(const Vector& to, const Vector& from,
                   Eigen::Index figure) const;

 private:
  struct Call {
    Vector offset;
    std::vector<double> figures;
    int32_t seed;
    bool late;
  };

  void Gather(const CallHistory& history);
  // Keeps to the calls with the result's integers, and fits the real variables.
  void HoldIntegers();
  void Fit();
  void FitInNoise();
  void FitExactly();
  // Sets the units to those in which the offsets have a root mean square of 1,
  // the same in all directions.
  void Shape(const std::vector<Vector>& offsets);
  // The calls at such a distance, in those units.
  std::vector<const Call*> Within(double least, double most) const;
  void Fit(const std::vector<const Call*>& calls, double radius);
  Vector ToUnits(const Vector& offset) const { return units_ * offset; }
  Estimate Compare(const std::vector<Call>& there, Eigen::Index figure) const;

  const SearchSpace& space_;
  Reader read_;
  bool exact_;
  bool paired_;
  Vector center_;
  std::vector<Eigen::Index> numbers_;
  // Those with the result's categories.
  std::vector<Call> calls_;
  std::vector<Call> at_center_;
  // By variable and value: those that differ from the result in one discrete
  // variable alone.
  std::map<std::pair<Eigen::Index, double>, std::vector<Call>> neighbours_;
  Vector reach_;
  Matrix units_;
  std::optional<LocalRegression> regression_;
  // One integer more or less can change the shape along the real variables, as
  // a server does a queue's.
  std::shared_ptr<const NearbyCalls> at_these_integers_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_EXPLANATION_NEARBY_CALLS_H_
