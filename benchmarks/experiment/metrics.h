// Another name for the header below.

#ifndef STRATOPT_BENCHMARKS_EXPERIMENT_METRICS_H_
#define STRATOPT_BENCHMARKS_EXPERIMENT_METRICS_H_

#include "stratopt/experiments/metrics.h"  // IWYU pragma: export

#endif  // STRATOPT_BENCHMARKS_EXPERIMENT_METRICS_H_
