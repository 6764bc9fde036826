#include "stratopt/models/halfspaces.h"

#include <algorithm>
#include <cmath>

#include "Eigen/QR"
#include "stratopt/models/dense_subproblem.h"

namespace stratopt {
namespace {

using Eigen::Index;
using Face = std::vector<const Halfspace*>;

constexpr double kRounding = 1e-12;

Vector SolveInBall(const QuadraticModel& model, double radius) {
  return SolveDenseSubproblem(model, radius,
                              Box::Unbounded(model.gradient.size()));
}

Vector Slope(const QuadraticModel& model, const Vector& step) {
  if (model.hessian.size() == 0) return model.gradient;
  return model.gradient + model.hessian * step;
}

// The best step on a face, and how hard it presses on each of its planes.
struct FaceSolution {
  Vector step;
  Vector pressures;
};

// `from` is any step on the face.
FaceSolution SolveOnFace(const QuadraticModel& model, double radius,
                         const Face& face, const Vector& from) {
  if (face.empty()) return {SolveInBall(model, radius), {}};
  Matrix normals(from.size(), face.size());
  for (Index j = 0; j < normals.cols(); ++j) normals.col(j) = face[j]->normal;
  const Eigen::HouseholderQR<Matrix> factors(normals);
  const Matrix along =
      Matrix(factors.householderQ()).rightCols(from.size() - normals.cols());
  Vector step = from - along * (along.transpose() * from);
  const double room = radius * radius - step.squaredNorm();
  double ball_pressure = 0;
  if (along.cols() > 0 && room > 0) {
    QuadraticModel reduced = {along.transpose() * Slope(model, step)};
    if (model.hessian.size() > 0) {
      reduced.hessian = along.transpose() * model.hessian * along;
    }
    const Vector move = SolveInBall(reduced, std::sqrt(room));
    step += along * move;
    ball_pressure = std::max(0.0, -Slope(reduced, move).dot(move) / room);
  }
  return {step, factors.solve(-Slope(model, step) - ball_pressure * step)};
}

}  // namespace

Vector SolveInHalfspaces(const QuadraticModel& model, double radius,
                         const std::vector<Halfspace>& halfspaces) {
  Vector step = Vector::Zero(model.gradient.size());
  Vector best = step;
  Face face;
  for (size_t round = 0; round <= 2 * halfspaces.size(); ++round) {
    const FaceSolution target = SolveOnFace(model, radius, face, step);
    const Vector move = target.step - step;
    const Halfspace* blocker = nullptr;
    double share = 1;
    for (const Halfspace& halfspace : halfspaces) {
      const double approach = halfspace.normal.dot(move);
      const double room =
          std::max(0.0, halfspace.limit - halfspace.normal.dot(step));
      if (approach > kRounding * radius && room < share * approach &&
          std::ranges::count(face, &halfspace) == 0) {
        share = room / approach;
        blocker = &halfspace;
      }
    }
    step += share * move;
    if (model.Change(step) < model.Change(best)) best = step;
    if (blocker != nullptr && std::ssize(face) < step.size()) {
      face.push_back(blocker);
      continue;
    }
    Index loosest = 0;
    if (face.empty() || !(target.pressures.minCoeff(&loosest) < 0)) break;
    face.erase(face.begin() + loosest);
  }
  return best;
}

Halfspace SeparatingHalfspace(const Matrix& good, const Matrix& bad) {
  constexpr int kMostIterations = 300;
  Eigen::Index nearest = 0;
  bad.colwise().squaredNorm().minCoeff(&nearest);
  Halfspace boundary = {bad.col(nearest).normalized(),
                        bad.col(nearest).norm() / 2};
  double widest = 0;
  // Gilbert's algorithm for the shortest link between the two convex hulls.
  Vector link = bad.col(nearest);
  for (int iteration = 0; iteration < kMostIterations && link.norm() > 0;
       ++iteration) {
    const Vector normal = link.normalized();
    Eigen::Index last_good = 0;
    Eigen::Index first_bad = 0;
    const double inside = (normal.transpose() * good).maxCoeff(&last_good);
    const double outside = (normal.transpose() * bad).minCoeff(&first_bad);
    if (outside - inside > widest) {
      widest = outside - inside;
      boundary = {normal, (inside + outside) / 2};
    }
    if (widest > 0.9 * link.norm()) break;
    const Vector toward = bad.col(first_bad) - good.col(last_good) - link;
    link +=
        std::clamp(-link.dot(toward) / toward.squaredNorm(), 0.0, 1.0) * toward;
  }
  return boundary;
}

}  // namespace stratopt
