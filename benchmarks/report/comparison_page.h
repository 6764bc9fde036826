#ifndef STRATOPT_BENCHMARKS_REPORT_COMPARISON_PAGE_H_
#define STRATOPT_BENCHMARKS_REPORT_COMPARISON_PAGE_H_

#include <cstddef>

#include "stratopt/benchmarks/experiment/metrics.h"
#include "stratopt/benchmarks/report/page.h"
#include "stratopt/benchmarks/report/plot.h"

namespace stratopt {

// The solvers in order, with their median gap on each problem.
TextTable RankingTable(const Metrics& metrics);

// Each solver's median gap against calls.
Plot ProgressPlot(const Metrics& metrics, size_t problem);

// The ranking, the profiles, each problem's plots and figures, and any
// failures.
void AddComparison(const Metrics& metrics, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPORT_COMPARISON_PAGE_H_
