#ifndef STRATOPT_SAMPLING_PRINCIPAL_SCORES_H_
#define STRATOPT_SAMPLING_PRINCIPAL_SCORES_H_

#include <cstddef>
#include <span>
#include <vector>

namespace stratopt {

// Each row's scores on the first `components` principal axes of the
// standardised columns, row by row. Constant columns count for nothing. Beyond
// its result it needs memory for only a block of rows.
std::vector<double> PrincipalScores(std::span<const double> values,
                                    size_t columns, size_t components);

}  // namespace stratopt

#endif  // STRATOPT_SAMPLING_PRINCIPAL_SCORES_H_
