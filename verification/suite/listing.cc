#include "stratopt/verification/suite/listing.h"

#include <cmath>
#include <memory>
#include <utility>

#include "stratopt/solvers/astro_df/setup.h"
#include "stratopt/solvers/astro_df/trust_region.h"
#include "stratopt/solvers/evaluation/evaluator.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/run_solver.h"

namespace stratopt {
namespace {

std::vector<double> Numbers(const Vector& x) { return {x.begin(), x.end()}; }

// Passes everything on to a real model, and notes it in `pass`.
class WatchedModel final : public LocalModel {
 public:
  WatchedModel(std::unique_ptr<LocalModel> model, Pass& pass)
      : model_(std::move(model)), pass_(pass) {}

  std::span<Sample> Design(const Sample& center, double radius,
                           const Box& bounds, Evaluator& evaluator) override {
    center_ = &center;
    pass_.models.push_back({radius, NAN});
    return design_ = model_->Design(center, radius, bounds, evaluator);
  }

  void Fit(std::span<const double> increases) override {
    model_->Fit(increases);
    pass_.at_x = center_->estimate();
    Pass::Model& model = pass_.models.back();
    model.slope = Slope();
    model.points = {Numbers(center_->x)};
    model.estimates = {pass_.at_x};
    for (const Sample& sample : design_) {
      model.points.push_back(Numbers(sample.x));
      model.estimates.push_back(sample.estimate());
    }
  }

  double Slope() const override { return model_->Slope(); }

  ModelStep Minimize(double radius) const override {
    pass_.gradient =
        Numbers(-Slope() * model_->Minimize(1e-7 * radius).step.normalized());
    ModelStep trial = model_->Minimize(radius);
    pass_.step_radius = radius;
    pass_.candidate = Numbers(center_->x + trial.step);
    return trial;
  }

  // It gets the candidate if that lost, and otherwise the old centre.
  void Remember(Sample sample) override {
    pass_.moved = Numbers(center_->x) != pass_.x;
    pass_.at_candidate = (pass_.moved ? *center_ : sample).estimate();
    model_->Remember(std::move(sample));
  }

 private:
  std::unique_ptr<LocalModel> model_;
  Pass& pass_;
  const Sample* center_ = nullptr;
  std::span<Sample> design_;
};

struct Watcher {
  AstroDfOptions listing;
  // Returns whether to go on.
  std::function<bool(const Pass&)> see;
  bool rescale = false;
};

Ending Run(const Watcher& watcher, Search& search) {
  const AstroDfOptions options = WithDefaults(watcher.listing, search.space());
  Pass pass;
  TrustRegion region(options, search,
                     std::make_unique<WatchedModel>(MakeModel(options), pass),
                     search.evaluator().NewSample(search.space().start()),
                     *options.initial_radius);
  do {
    pass = {.iteration = pass.iteration + 1,
            .x = Numbers(region.incumbent().x),
            .radius = region.radius()};
    if (std::optional<Ending> ending = region.Iterate()) return *ending;
    pass.calls = search.evaluator().calls();
    pass.next_radius = region.radius();
  } while (watcher.see(pass));
  return {Termination::kStopped};
}

}  // namespace

AstroDfOptions Listing(AstroDfModel model) {
  AstroDfOptions options = model == AstroDfModel::kDiagonal
                               ? Ha2021Options()
                               : Shashaani2018Options();
  options.model = model;
  options.initial_radius = 1;
  options.expand = 1.25;
  options.shrink = 0.8;
  options.mu = 2;
  options.contraction = 0.7;
  options.lambda = 2;
  options.kappa = 1;
  options.sample_growth = 1.2;
  return options;
}

AstroDfOptions WithFixedSample(AstroDfOptions options) {
  options.kappa = 1e30;
  options.lambda_growth = 0;
  return options;
}

double LeastSize(const AstroDfOptions& options, int64_t iteration) {
  const auto k = static_cast<double>(iteration);
  return options.lambda * (options.model == AstroDfModel::kDiagonal
                               ? 1 + std::pow(std::log(k), 1.5)
                               : std::pow(k, 1.01));
}

std::vector<Pass> Watch(const Problem& problem, const AstroDfOptions& listing,
                        Options options,
                        const std::function<bool(const Pass&)>& enough) {
  std::vector<Pass> passes;
  const auto see = [&](const Pass& pass) {
    passes.push_back(pass);
    return !(enough && enough(pass));
  };
  const Solver solver = DefineSolver<Watcher>(
      {"watched", "", [](Watcher&, OptionTable&) {}, Run}, {listing, see});
  options.estimate_calls = 0;
  // A refused option is a fault of the claim, and value() ends the program.
  [[maybe_unused]] const Result result =
      Minimize(problem, solver, options).value();
  return passes;
}

}  // namespace stratopt
