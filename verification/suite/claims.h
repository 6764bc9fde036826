#ifndef STRATOPT_VERIFICATION_SUITE_CLAIMS_H_
#define STRATOPT_VERIFICATION_SUITE_CLAIMS_H_

#include <vector>

#include "stratopt/verification/suite/trial.h"

namespace stratopt {

std::vector<Claim> StratifierClaims();
std::vector<Claim> MapClaims();
std::vector<Claim> PcaMapClaims();
std::vector<Claim> AdaptiveSamplingClaims();
std::vector<Claim> ModelClaims();
std::vector<Claim> DifferenceClaims();
std::vector<Claim> ListingClaims();
std::vector<Claim> AstroDfClaims();
std::vector<Claim> ComplexityClaims();
std::vector<Claim> AdaDfoListingClaims();
std::vector<Claim> AdaDfoClaims();
std::vector<Claim> GddsClaims();
std::vector<Claim> AutoClaims();
std::vector<Claim> IntervalClaims();
std::vector<Claim> GoalClaims();
std::vector<Claim> EffectClaims();
std::vector<Claim> SelectionClaims();
std::vector<Claim> RareEventClaims();

}  // namespace stratopt

#endif  // STRATOPT_VERIFICATION_SUITE_CLAIMS_H_
