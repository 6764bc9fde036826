#ifndef STRATOPT_REPORTS_COMPARISON_PAGE_H_
#define STRATOPT_REPORTS_COMPARISON_PAGE_H_

#include <cstddef>

#include "stratopt/experiments/metrics.h"
#include "stratopt/reports/page.h"
#include "stratopt/reports/plot.h"

namespace stratopt {

// The solvers in order, with their median gap on each problem.
TextTable RankingTable(const Metrics& metrics);

// Each solver's median gap against calls.
Plot ProgressPlot(const Metrics& metrics, size_t problem);

// The ranking, the profiles, each problem's plots and figures, and any
// failures.
void AddComparison(const Metrics& metrics, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_COMPARISON_PAGE_H_
