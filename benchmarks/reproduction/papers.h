// Each function repeats one paper's experiments and adds them to the page, with
// the paper's own figures in brackets.

#ifndef STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_
#define STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_

#include <cstdint>

#include "stratopt/reports/page.h"
#include "stratopt/solvers/gdds/options.h"

namespace stratopt {

void ReproduceLiang(int64_t threads, Page& page);
void ReproduceHaoSchedules(int64_t threads, Page& page);
void ReproduceHaoAgainstStoMads(int64_t threads, Page& page);
void ReproduceHa(int64_t threads, Page& page);

// `options` with one of the two decreases of Hao's section 5.1.
GddsOptions HaoDecrease(bool sufficient, GddsOptions options = HaoOptions());

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_
