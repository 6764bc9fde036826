#ifndef STRATOPT_MODELS_POSITIVE_SPAN_H_
#define STRATOPT_MODELS_POSITIVE_SPAN_H_

#include "stratopt/models/box.h"

namespace stratopt {

// Whether every vector is a sum of non-negative multiples of the columns. A set
// that misses that only by rounding, or meets it only so, does not.
bool SpansPositively(const Matrix& directions);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_POSITIVE_SPAN_H_
