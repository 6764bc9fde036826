#ifndef STRATOPT_SOLVERS_AUTO_COMMON_RANDOM_TURN_H_
#define STRATOPT_SOLVERS_AUTO_COMMON_RANDOM_TURN_H_

#include <span>

#include "stratopt/models/box.h"
#include "stratopt/sampling/stream.h"

namespace stratopt::internal {

// A random orthogonal matrix, by Gram-Schmidt on random columns.
inline Matrix RandomTurn(Eigen::Index dimension, Stream& stream) {
  Matrix turn(dimension, dimension);
  stream.Fill(std::span(turn.data(), turn.size()));
  turn.array() -= 0.5;
  for (Eigen::Index j = 0; j < dimension; ++j) {
    for (Eigen::Index k = 0; k < j; ++k) {
      turn.col(j) -= turn.col(k).dot(turn.col(j)) * turn.col(k);
    }
    turn.col(j).normalize();
  }
  return turn;
}

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_COMMON_RANDOM_TURN_H_
