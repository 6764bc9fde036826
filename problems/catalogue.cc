#include "stratopt/problems/catalogue.h"

#include <memory>
#include <string>
#include <utility>

#include "stratopt/problems/ambulance_square.h"
#include "stratopt/problems/facility_location.h"
#include "stratopt/problems/mm1_queue.h"
#include "stratopt/problems/newsvendor.h"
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

}  // namespace

std::vector<Recipe<TestProblem>> ProblemCatalogue() {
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
  };
}

absl::StatusOr<Recipe<TestProblem>> FindProblem(absl::string_view name) {
  return FindRecipe(ProblemCatalogue(), "problem", name);
}

}  // namespace stratopt
