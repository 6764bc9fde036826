#include "stratopt/benchmarks/scoring/suites.h"

#include <utility>

#include "stratopt/problems/catalogue.h"

namespace stratopt {

std::vector<Subject> ScoreboardSuite() {
  // Enough scoring calls that a gap's error is well below the best peer's gap.
  // Additive noise cancels from a gap exactly.
  const std::vector<std::pair<const char*, int64_t>> problems = {
      {"san", 16384},
      {"ambulance_square", 32768},
      {"facility_location", 32768},
      {"newsvendor", 16384},
      {"mm1_queue", 65536},
      {"ss_inventory", 32768},
      {"rosenbrock_multiplicative", 65536},
      {"watson", 65536},
      {"rosenbrock_additive", 8},
      {"schittkowski", 8}};
  std::vector<Subject> subjects;
  subjects.reserve(problems.size());
  for (const auto& [name, replications] : problems) {
    subjects.push_back({name, *FindProblem(name)->make(), replications});
  }
  return subjects;
}

std::vector<Subject> SmallBudgetSuite() {
  std::vector<Subject> subjects = ScoreboardSuite();
  std::erase_if(subjects, [](const Subject& subject) {
    return subject.name == "schittkowski";
  });
  for (Subject& subject : subjects) {
    Problem& problem = subject.test.problem;
    subject.test.budget = 50 * (std::ssize(problem.start) + 1);
    problem = GivenOnlyASeed(problem);
  }
  return subjects;
}

Problem GivenOnlyASeed(const Problem& problem) {
  Problem hidden = problem;
  hidden.inputs = {};
  if (problem.noise != Noise::kIndependent) hidden.noise = Noise::kDetect;
  hidden.objective = [problem](std::span<const double> x, Scenario& outer) {
    std::vector<double> uniforms(problem.inputs.uniform_count());
    std::vector<double> inputs(problem.inputs.input_count());
    Stream(outer.seed()).Fill(uniforms);
    problem.inputs.Apply(uniforms, inputs);
    Scenario inner(/*key=*/1, outer.seed(), inputs);
    return problem.objective(x, inner);
  };
  return hidden;
}

}  // namespace stratopt
