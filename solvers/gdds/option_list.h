#ifndef STRATOPT_SOLVERS_GDDS_OPTION_LIST_H_
#define STRATOPT_SOLVERS_GDDS_OPTION_LIST_H_

#include "absl/status/status.h"
#include "stratopt/base/option_table.h"
#include "stratopt/solvers/gdds/options.h"
#include "stratopt/solvers/space/search_space.h"

namespace stratopt {

void DescribeGdds(GddsOptions& options, OptionTable& table);
absl::Status CheckGdds(const GddsOptions& options, const SearchSpace& space);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_GDDS_OPTION_LIST_H_
