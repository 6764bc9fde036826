#include "stratopt/solvers/baselines/nelder_mead.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "stratopt/models/diagonal_model.h"
#include "stratopt/solvers/common/checkpoint.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"

namespace stratopt {
namespace {

struct Vertex {
  Sample sample;
  double mean = 0;
};

class Simplex {
 public:
  Simplex(const NelderMeadOptions& options, Search& search)
      : options_(options),
        search_(search),
        evaluator_(search.evaluator()),
        edge_(options.initial_step.value_or(search.space().first_step())),
        checkpoint_(search),
        scenarios_(evaluator_.NewScenarios()),
        size_(scenarios_->Round(options.sample_size.value_or(
            std::max<int64_t>(2, search.SampleSizeFor(200))))) {}

  Ending Run() {
    const SearchSpace& space = search_.space();

    Vector origin = space.start();
    if (!Surround(origin, edge_)) return search_.Interruption();
    while (Step() && GrowSampleIfNoisy() &&
           search_.Report(best().sample, Diameter())) {
      if (Diameter() > space.shortest_step()) continue;
      // Bounds can flatten a simplex away from any optimum, so it takes a
      // restart that ends in the same place to show convergence.
      const bool returned =
          (best().sample.x - origin).norm() <= 1e3 * space.shortest_step();
      if (returned || std::isinf(best().mean)) {
        return Search::Stalled(blocked_, space.shortest_step());
      }
      origin = best().sample.x;
      if (!Surround(origin, edge_)) break;
    }
    return search_.Interruption();
  }

 private:
  const Vertex& best() const { return vertices_.front(); }
  Vertex At(const Vector& x) { return {evaluator_.NewSample(x, scenarios_)}; }

  bool Evaluate(std::span<Vertex> vertices) {
    std::vector<Growth> batch;
    for (Vertex& vertex : vertices) batch.push_back({&vertex.sample, size_});
    if (!evaluator_.Grow(batch)) return false;
    for (Vertex& vertex : vertices) {
      vertex.mean = vertex.sample.estimate().mean;
      blocked_ |= !vertex.sample.mostly_worked();
    }
    return true;
  }

  bool EvaluateAll() {
    if (!Evaluate(vertices_)) return false;
    std::ranges::stable_sort(vertices_, {}, &Vertex::mean);
    return true;
  }

  bool Surround(const Vector& x, double edge) {
    const Box steps = search_.space().box().StepsFrom(x);
    vertices_ = {At(x)};
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      vertices_.push_back(
          At(x + AxisOffsets(edge, steps.lower[i], steps.upper[i])[0] *
                     Vector::Unit(x.size(), i)));
    }
    return EvaluateAll();
  }

  bool Step() {
    blocked_ = false;
    const Vertex& worst = vertices_.back();
    Vector centroid = Vector::Zero(worst.sample.x.size());
    for (const Vertex& vertex : std::span(vertices_).first(centroid.size())) {
      centroid += vertex.sample.x / static_cast<double>(centroid.size());
    }
    const auto along = [&](double factor) {
      return At(centroid + factor * (centroid - worst.sample.x));
    };

    Vertex reflected = along(options_.reflect);
    if (!Evaluate({&reflected, 1})) return false;
    if (reflected.mean < best().mean &&
        Diameter() < search_.space().longest_step()) {
      Vertex expanded = along(options_.reflect * options_.expand);
      if (!Evaluate({&expanded, 1})) return false;
      if (expanded.mean < reflected.mean) reflected = std::move(expanded);
    } else if (reflected.mean >= vertices_[vertices_.size() - 2].mean) {
      Vertex contracted =
          along(options_.contract *
                (reflected.mean < worst.mean ? options_.reflect : -1));
      if (!Evaluate({&contracted, 1})) return false;
      if (contracted.mean >= std::min(reflected.mean, worst.mean)) {
        return Shrink();
      }
      reflected = std::move(contracted);
    }
    vertices_.pop_back();
    vertices_.insert(
        std::ranges::upper_bound(vertices_, reflected.mean, {}, &Vertex::mean),
        std::move(reflected));
    return true;
  }

  bool Shrink() {
    const Vector anchor = best().sample.x;
    // Where there is no noise to be careful of, ties call for a brisk shrink.
    const double factor = best().mean == vertices_.back().mean
                              ? std::min(0.5, options_.shrink)
                              : options_.shrink;
    // Under independent noise the best vertex may just have been lucky.
    for (Vertex& vertex :
         std::span(vertices_).subspan(evaluator_.noise().common() ? 1 : 0)) {
      vertex = At(anchor + factor * (vertex.sample.x - anchor));
    }
    return EvaluateAll();
  }

  bool GrowSampleIfNoisy() {
    if (!options_.grow_sample) return true;
    Sample reviewed = best().sample;
    double edge = edge_;
    if (!checkpoint_.Review(reviewed, edge)) return false;
    if (reviewed.x != best().sample.x) {
      size_ = std::max(size_, checkpoint_.least_size());
      return Surround(reviewed.x, edge_);
    }
    const Estimate spread = Difference(vertices_.back().sample, best().sample);
    const int64_t larger = scenarios_->SizeAtLeast(2 * size_);
    const bool affordable =
        15 * larger * std::ssize(vertices_) <= evaluator_.remaining();
    if (!affordable || !(spread.mean < spread.standard_error())) return true;
    size_ = larger;
    return EvaluateAll();
  }

  double Diameter() const {
    double diameter = 0;
    for (const Vertex& vertex : vertices_) {
      diameter = std::max(diameter, (vertex.sample.x - best().sample.x).norm());
    }
    return diameter;
  }

  const NelderMeadOptions& options_;
  Search& search_;
  Evaluator& evaluator_;
  double edge_;
  Checkpoint checkpoint_;
  Scenarios scenarios_;
  int64_t size_;
  std::vector<Vertex> vertices_;  // Best first.
  bool blocked_ = false;
};

void Describe(NelderMeadOptions& options, OptionTable& table) {
  table.Add("initial_step", &options.initial_step, Range::Above(0),
            "the first simplex's edge; auto: a quarter of a variable's size");
  table.Add("sample_size", &options.sample_size, Range::Closed(1, 1e9),
            "calls per vertex at first; auto: from the budget");
  table.Add("grow_sample", &options.grow_sample,
            "double it when noise hides the spread of the vertices");
  table.Add("reflect", &options.reflect, Range::Above(0),
            "the reflection factor");
  table.Add("expand", &options.expand, Range::Above(1), "the expansion factor");
  table.Add("contract", &options.contract, Range::Between(0, 1),
            "the contraction factor");
  table.Add("shrink", &options.shrink, Range::Between(0, 1),
            "the shrink factor");
}

Ending Run(const NelderMeadOptions& options, Search& search) {
  return Simplex(options, search).Run();
}

}  // namespace

Solver NelderMead(const NelderMeadOptions& options) {
  return DefineSolver<NelderMeadOptions>(
      {"nelder-mead",
       "simplex search, adapted to noise",
       Describe,
       Run,
       nullptr,
       {{"classical", ClassicalNelderMeadOptions()}}},
      options);
}

}  // namespace stratopt
