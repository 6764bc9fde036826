#include "stratopt/problems/catalogue.h"

#include <memory>
#include <string>
#include <utility>

#include "stratopt/problems/ambulance_square.h"
#include "stratopt/problems/constrained.h"
#include "stratopt/problems/facility_location.h"
#include "stratopt/problems/mm1_queue.h"
#include "stratopt/problems/model_fit.h"
#include "stratopt/problems/more_wild.h"
#include "stratopt/problems/newsvendor.h"
#include "stratopt/problems/portfolio.h"
#include "stratopt/problems/quartic.h"
#include "stratopt/problems/rosenbrock.h"
#include "stratopt/problems/san.h"
#include "stratopt/problems/schittkowski.h"
#include "stratopt/problems/ss_inventory.h"
#include "stratopt/problems/watson.h"

namespace stratopt {
namespace {

Recipe<TestProblem> WithSigma(std::string name, std::string summary,
                              TestProblem (*make)(double)) {
  const auto sigma = std::make_shared<double>(1);
  Recipe<TestProblem> recipe = {
      std::move(name), std::move(summary), {}, [=] { return make(*sigma); }};
  recipe.options.Add("sigma", sigma.get(), Range::AtLeast(0),
                     "standard deviation of the noise");
  return recipe;
}

Recipe<TestProblem> WatsonRecipe() {
  const auto dimension = std::make_shared<int64_t>(10);
  Recipe<TestProblem> recipe = {
      "watson",
      "ill-conditioned least squares with multiplicative noise",
      {},
      [=] { return Watson(*dimension); }};
  recipe.options.Add("dimension", dimension.get(), Range::Closed(2, 31),
                     "number of variables");
  return recipe;
}

Recipe<TestProblem> PortfolioRecipe(const InputMap& returns) {
  const auto aversion = std::make_shared<double>(2);
  const auto order = std::make_shared<FactorOrder>(FactorOrder::kPrincipal);
  const bool own = returns.input_count() == 0;
  Recipe<TestProblem> recipe = {
      "portfolio",
      "exponential utility of normal returns, or of --data",
      {},
      [=] {
        return own ? Portfolio(*aversion, *order)
                   : Portfolio(*aversion, returns);
      }};
  recipe.options.Add("risk_aversion", aversion.get(), Range::Above(0),
                     "a in exp(-a x.R)");
  if (own) {
    recipe.options.Add("order", order.get(),
                       {{"principal", FactorOrder::kPrincipal},
                        {"cholesky", FactorOrder::kCholesky}},
                       "how uniforms become returns");
  }
  return recipe;
}

Recipe<TestProblem> ModelFitRecipe(const InputMap& rows) {
  const auto components = std::make_shared<int64_t>(1);
  const bool own = rows.input_count() == 0;
  Recipe<TestProblem> recipe = {
      "model_fit",
      "a nonlinear regression on generated rows, or --data",
      {},
      [=] { return own ? ModelFit(*components) : ModelFit(rows); }};
  if (own) {
    recipe.options.Add("components", components.get(), Range::Closed(1, 4),
                       "principal components to stratify by");
  }
  return recipe;
}

Recipe<TestProblem> MoreWildRecipe() {
  const auto instance = std::make_shared<const MoreWildInstance*>();
  const auto noise = std::make_shared<ResidualNoise>(ResidualNoise::kCommon);
  Choices<const MoreWildInstance*> instances;
  for (const MoreWildInstance& choice : MoreWildInstances()) {
    instances.emplace_back(choice.name, &choice);
    if (choice.name == "rosenbrock_2") *instance = &choice;
  }
  Recipe<TestProblem> recipe = {
      "more_wild", "53 least-squares problems with noisy residuals", {}, [=] {
        return MoreWild(**instance, *noise);
      }};
  recipe.options.Add("instance", instance.get(), instances,
                     "the function and its size");
  recipe.options.Add("residual_noise", noise.get(), ResidualNoises(),
                     "how noise enters the residuals");
  return recipe;
}

}  // namespace

std::vector<Recipe<TestProblem>> ProblemCatalogue(const InputMap& inputs) {
  return {
      {"san", "durations in a stochastic activity network", {}, San},
      {"ambulance_square",
       "ambulance bases in a square city",
       {},
       AmbulanceSquare},
      {"facility_location",
       "truck depots in a square city",
       {},
       FacilityLocation},
      {"newsvendor", "order quantity under random demand", {}, Newsvendor},
      {"mm1_queue", "service rate of an M/M/1 queue", {}, Mm1Queue},
      {"ss_inventory", "an (s, S) inventory policy", {}, SsInventory},
      {"rosenbrock_multiplicative",
       "a curved valley with one variable scaled by noise",
       {},
       RosenbrockMultiplicative},
      WatsonRecipe(),
      {"rosenbrock_uniform",
       "a curved valley with noise in its residuals",
       {},
       RosenbrockUniform},
      WithSigma("quartic", "x^4 plus independent noise", Quartic),
      {"rosenbrock_additive",
       "a curved valley plus independent noise",
       {},
       RosenbrockAdditive},
      WithSigma("schittkowski", "steep, then flat, plus independent noise",
                Schittkowski),
      PortfolioRecipe(inputs),
      ModelFitRecipe(inputs),
      MoreWildRecipe(),
      {"service_level",
       "stock levels under a chance constraint",
       {},
       ServiceLevel},
      {"staffing",
       "whole numbers of staff, with a limit on the mean wait",
       {},
       Staffing},
      {"shares", "six shares that sum to 1", {}, Shares},
      {"rosen_suzuki", "three noisy nonlinear constraints", {}, RosenSuzuki},
  };
}

absl::StatusOr<Recipe<TestProblem>> FindProblem(absl::string_view name,
                                                const InputMap& inputs) {
  return FindRecipe(ProblemCatalogue(inputs), "problem", name);
}

bool TakesInputs(absl::string_view name) {
  return name == "portfolio" || name == "model_fit";
}

}  // namespace stratopt
