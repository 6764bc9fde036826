#include "stratopt/solvers/result.h"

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

}  // namespace stratopt
