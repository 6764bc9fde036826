// How surely a sample shows something of a mean or a share.

#ifndef STRATOPT_SAMPLING_SCORES_H_
#define STRATOPT_SAMPLING_SCORES_H_

#include <span>
#include <vector>

namespace stratopt {

// Student's t quantile that matches the normal quantile `z`, by Wallace's
// formula, which is quick enough for a search's inner loop. It is within 2%
// from 3 degrees of freedom, and errs on the safe side below.
double StudentQuantile(double z, double degrees_of_freedom);

// The other way round: the normal quantile that is as rare as `t`.
double NormalScore(double t, double degrees_of_freedom);

// The exact quantile for a two-sided interval. Fewer degrees of freedom than 1
// count as 1.
double TwoSidedQuantile(double confidence, double degrees_of_freedom);

// The third moment about the mean, over the cube of the standard deviation.
double Skewness(std::span<const double> values);

// As a normal score, how surely `failures` in `calls` calls show a share of
// failures above `share`. It is negative if they suggest one below.
double ExcessScore(double failures, double calls, double share);

// The upper end of Wilson's interval for the share, at `errors` standard
// errors.
double ShareAtMost(double failures, double calls, double errors);

// Values with a long tail on one side seem surely on the other too often. This
// takes off the first term of the Edgeworth expansion.
double Unskewed(double score, double skewness, double calls);

// The samples that mislead are those that miss the tail, so they show only part
// of the skewness. What a normal sample might show by chance is left out.
double LikelySkewness(std::vector<double> values);

// Von Neumann's test: values that drift differ less from their neighbours than
// from their mean.
bool Drifts(std::vector<double> values);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_SCORES_H_
