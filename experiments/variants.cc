#include "stratopt/experiments/variants.h"

#include <algorithm>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/command_line.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/solvers/catalogue.h"
#include "stratopt/solvers/run/definition.h"
#include "stratopt/solvers/settings/names.h"

namespace stratopt {

absl::StatusOr<std::vector<Variant>> ParseVariants(absl::string_view list) {
  std::vector<Variant> variants;
  for (size_t start = 0; start <= list.size();) {
    size_t end = list.find_first_of(",(", start);
    if (end != absl::string_view::npos && list[end] == '(') {
      end = list.find(',', list.find(')', end));
    }
    end = std::min(end, list.size());
    const absl::string_view label =
        absl::StripAsciiWhitespace(list.substr(start, end - start));
    const size_t open = label.find('(');
    if (open != absl::string_view::npos && !absl::EndsWith(label, ")")) {
      return Invalid(Quote(label),
                     " is not of the form name(option=value,...)");
    }
    if (std::ranges::count(variants, label, &Variant::label) > 0) {
      return Invalid(Quote(label), " is listed twice");
    }
    variants.push_back(
        {std::string(label),
         std::string(absl::StripAsciiWhitespace(label.substr(0, open))),
         open == absl::string_view::npos
             ? ""
             : std::string(label.substr(open + 1, label.size() - open - 2))});
    start = end + 1;
  }
  return variants;
}

absl::StatusOr<Recipe<Contender>> FindContender(const Variant& variant) {
  STRATOPT_ASSIGN_OR_RETURN(const Recipe<Solver> solver,
                            FindSolver(variant.name));
  const auto sampler = std::make_shared<std::optional<Sampler>>();
  Recipe<Contender> recipe = {variant.label, solver.summary, solver.options,
                              [=]() -> absl::StatusOr<Contender> {
                                STRATOPT_ASSIGN_OR_RETURN(const Solver made,
                                                          solver.make());
                                return Contender{variant.label, made, *sampler};
                              }};
  recipe.options.Add("sampler", sampler.get(), internal::SamplerChoices(),
                     "how to draw the inputs");
  return recipe;
}

absl::Status ApplyVariants(absl::string_view shared,
                           const std::vector<Variant>& variants,
                           const std::vector<const OptionTable*>& tables) {
  STRATOPT_RETURN_IF_ERROR(In("--set", ApplySettings(shared, tables)));
  for (size_t i = 0; i < variants.size(); ++i) {
    // A variant's preset must not undo the shared settings, so they go in
    // again.
    std::string settings;
    for (const absl::string_view item : absl::StrSplit(shared, ',')) {
      if (tables[i]->Find(absl::StripAsciiWhitespace(
              item.substr(0, item.find('=')))) != nullptr) {
        absl::StrAppend(&settings, item, ",");
      }
    }
    STRATOPT_RETURN_IF_ERROR(
        In(variants[i].label,
           ApplySettings(settings + variants[i].settings, {&tables[i], 1})));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Contender>> MakeContenders(
    absl::string_view list, absl::string_view shared) {
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<Variant> variants,
                            ParseVariants(list));
  std::vector<Recipe<Contender>> recipes(variants.size());
  std::vector<const OptionTable*> tables;
  for (size_t i = 0; i < variants.size(); ++i) {
    STRATOPT_ASSIGN_OR_RETURN(recipes[i], FindContender(variants[i]));
    tables.push_back(&recipes[i].options);
  }
  STRATOPT_RETURN_IF_ERROR(ApplyVariants(shared, variants, tables));
  std::vector<Contender> contenders;
  for (const Recipe<Contender>& recipe : recipes) {
    STRATOPT_ASSIGN_OR_RETURN(Contender contender, recipe.make());
    contenders.push_back(std::move(contender));
  }
  return contenders;
}

absl::Status CheckPairs(const Experiment& experiment) {
  STRATOPT_RETURN_IF_ERROR(Validate(experiment));
  for (const Subject& subject : experiment.problems) {
    const Problem& problem = subject.test.problem;
    STRATOPT_RETURN_IF_ERROR(
        In(subject.name, SearchSpace(problem, problem.start, /*rescale=*/false)
                             .MoveStartInside()));
  }
  for (const Contender& contender : experiment.solvers) {
    absl::Status status;
    for (const Subject& subject : experiment.problems) {
      const SolverDefinition& solver = contender.solver.definition();
      status = solver.check(SearchSpace(
          subject.test.problem, subject.test.problem.start, solver.rescale));
      if (status.ok()) break;
    }
    STRATOPT_RETURN_IF_ERROR(In(contender.name, status));
  }
  return absl::OkStatus();
}

Experiment ExperimentFor(const RunRequest& request) {
  const Options& options = request.options;
  return {.macroreplications = request.macroreplications,
          .seed = options.seed,
          .checkpoints = request.checkpoints,
          .threads = options.threads,
          .cancel = options.cancel,
          .journal = options.journal,
          .confidence = options.confidence,
          // Every run would repeat the rest.
          .on_notice = [tell = options.on_notice](const Notice& notice) {
            if (tell && notice.is_warning) tell(notice);
          }};
}

int64_t ScoringReplications(const RunRequest& request, bool built_in) {
  return request.scoring_replications.value_or(built_in ? Subject().replications
                                                        : 128);
}

}  // namespace stratopt
