// DQ-SPIM: the quadratic with a diagonal Hessian that interpolates a centre and
// two points on each axis (Ha, Shashaani and Tran-Dinh 2021, Definition 2). It
// has a closed form and costs O(d).

#ifndef STRATOPT_MODELS_DIAGONAL_MODEL_H_
#define STRATOPT_MODELS_DIAGONAL_MODEL_H_

#include <array>
#include <span>

#include "stratopt/models/box.h"

namespace stratopt {

// m(center + s) - m(center) = gradient . s + s' diag(curvature) s / 2.
struct DiagonalModel {
  // s' H s.
  double Curvature(const Vector& step) const {
    return curvature.dot(step.cwiseAbs2());
  }
  double Change(const Vector& step) const {
    return gradient.dot(step) + Curvature(step) / 2;
  }

  Vector gradient;
  Vector curvature;
};

// The two offsets at which to probe an axis whose steps must lie in
// [`lower`, `upper`]: plus and minus `radius` where there is room, unequal near
// a bound, and both on one side when the other has too little room to show a
// slope.
std::array<double, 2> AxisOffsets(double radius, double lower, double upper);

// The objective at center + offset * axis, less the objective at the centre.
struct AxisProbe {
  double offset = 0;
  double increase = 0;
};

// Takes two probes per axis, axis by axis. A probe whose increase is not
// finite, or an offset that rounding has made zero or equal to the other, is
// left out: the axis is then linear or, with neither probe, flat.
DiagonalModel FitDiagonalModel(std::span<const AxisProbe> probes);
// Whether that leaves none of them out.
bool FitsEveryProbe(std::span<const AxisProbe> probes);

}  // namespace stratopt

#endif  // STRATOPT_MODELS_DIAGONAL_MODEL_H_
