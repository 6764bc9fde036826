// Another name for the header below.

#ifndef STRATOPT_BENCHMARKS_EXPERIMENT_EXPERIMENT_H_
#define STRATOPT_BENCHMARKS_EXPERIMENT_EXPERIMENT_H_

#include "stratopt/experiments/experiment.h"  // IWYU pragma: export

#endif  // STRATOPT_BENCHMARKS_EXPERIMENT_EXPERIMENT_H_
