#include "stratopt/solvers/result.h"

#include <algorithm>

namespace stratopt {

const char* Name(Termination termination) {
  switch (termination) {
    case Termination::kBudget:
      return "budget";
    case Termination::kConverged:
      return "converged";
    case Termination::kFailures:
      return "failures";
    case Termination::kStopped:
      return "stopped";
    case Termination::kCancelled:
      return "cancelled";
    case Termination::kTimeLimit:
      return "time_limit";
    case Termination::kInfeasible:
      return "infeasible";
    case Termination::kTarget:
      return "target";
    case Termination::kTolerance:
      return "tolerance";
  }
  return "unknown";
}

const char* Name(Compliance compliance) {
  if (compliance == Compliance::kUnsure) return "unsure";
  return compliance == Compliance::kMet ? "met" : "broken";
}

const char* Name(NoiseFound noise) {
  switch (noise) {
    case NoiseFound::kNone:
      return "none";
    case NoiseFound::kCommon:
      return "common";
    case NoiseFound::kIndependent:
      return "independent";
    case NoiseFound::kUnknown:
      break;
  }
  return "unknown";
}

const char* Name(MoreBudget outlook) {
  switch (outlook) {
    case MoreBudget::kLikelyToHelp:
      return "likely_to_help";
    case MoreBudget::kUnlikelyToHelp:
      return "unlikely_to_help";
    case MoreBudget::kUnknown:
      break;
  }
  return "unknown";
}

std::vector<std::vector<double>> Result::Neighbours() const {
  std::vector<std::vector<double>> points = {x};
  for (size_t i = 0; explanation && i < x.size(); ++i) {
    for (const Move& move : explanation->variables[i].neighbours) {
      std::vector<double> point = move.x.empty() ? x : move.x;
      point[i] = move.value;
      // An equality may lead two moves to one point.
      if (move.x.empty() || std::ranges::count(points, point) == 0) {
        points.push_back(std::move(point));
      }
    }
  }
  return points;
}

}  // namespace stratopt
