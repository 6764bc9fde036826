#ifndef STRATOPT_SOLVERS_ASTRO_DF_OPTION_LIST_H_
#define STRATOPT_SOLVERS_ASTRO_DF_OPTION_LIST_H_

#include "stratopt/base/option_table.h"
#include "stratopt/solvers/astro_df/options.h"

namespace stratopt {

void DescribeAstroDf(AstroDfOptions& options, OptionTable& table);

}  // namespace stratopt

#endif  // STRATOPT_SOLVERS_ASTRO_DF_OPTION_LIST_H_
