#ifndef STRATOPT_PROBLEMS_PORTFOLIO_H_
#define STRATOPT_PROBLEMS_PORTFOLIO_H_

#include "stratopt/problems/test_problem.h"
#include "stratopt/sampling/covariance.h"
#include "stratopt/sampling/input_map.h"

namespace stratopt {

// Choose holdings x for the least mean of exp(-risk_aversion x . returns). With
// normal returns the optimum is the inverse covariance times the mean, over the
// risk aversion. These five assets have correlation 0.5.
TestProblem Portfolio(double risk_aversion = 2,
                      FactorOrder order = FactorOrder::kPrincipal);

// The same objective, with one asset for each input of `returns`.
TestProblem Portfolio(double risk_aversion, const InputMap& returns);

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_PORTFOLIO_H_
