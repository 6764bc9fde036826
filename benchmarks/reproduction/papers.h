// Each function repeats one paper's experiments and adds them to the page, with
// the paper's own figures in brackets.

#ifndef STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_
#define STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_

#include <cstdint>
#include <vector>

#include "stratopt/experiments/experiment.h"
#include "stratopt/reports/page.h"

namespace stratopt {

void ReproduceLiang(int64_t threads, Page& page);
void ReproduceHao(int64_t threads, Page& page);
void ReproduceHa(int64_t threads, Page& page);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPRODUCTION_PAPERS_H_
