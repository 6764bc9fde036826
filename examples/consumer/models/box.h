#ifndef CONSUMER_MODELS_BOX_H_
#define CONSUMER_MODELS_BOX_H_

// The cardboard in a square box of unit volume.
inline double BoxArea(double side) { return 2 * side * side + 4 / side; }

#endif  // CONSUMER_MODELS_BOX_H_
