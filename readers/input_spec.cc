#include "stratopt/readers/input_spec.h"

#include <algorithm>
#include <functional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/sampling/distributions.h"

namespace stratopt {
namespace {

using Values = const std::vector<double>&;

struct Family {
  std::string Form() const {
    return absl::StrCat(name, "(", absl::StrJoin(parameters, ", "), ")");
  }

  std::string name;
  std::vector<std::string> parameters;
  Marginal (*make)(Values);
};

std::vector<Family> Families() {
  return {
      {"normal",
       {"mean", "deviation"},
       [](Values v) { return Normal(v[0], v[1]); }},
      {"lognormal",
       {"log_mean", "log_deviation"},
       [](Values v) { return Lognormal(v[0], v[1]); }},
      {"exponential", {"mean"}, [](Values v) { return Exponential(v[0]); }},
      {"uniform",
       {"low", "high"},
       [](Values v) { return Uniform(v[0], v[1]); }},
      {"triangular",
       {"low", "mode", "high"},
       [](Values v) { return Triangular(v[0], v[1], v[2]); }},
      {"gamma", {"shape", "scale"}, [](Values v) { return Gamma(v[0], v[1]); }},
      {"beta", {"alpha", "beta"}, [](Values v) { return Beta(v[0], v[1]); }},
      {"student_t",
       {"degrees_of_freedom"},
       [](Values v) { return StudentT(v[0]); }},
      {"weibull",
       {"shape", "scale"},
       [](Values v) { return Weibull(v[0], v[1]); }},
      {"poisson", {"mean"}, [](Values v) { return Poisson(v[0]); }},
      {"truncated_normal",
       {"mean", "deviation", "low", "high"},
       [](Values v) { return TruncatedNormal(v[0], v[1], v[2], v[3]); }},
  };
}

absl::StatusOr<Marginal> MakeMarginal(const std::string& name,
                                      absl::string_view arguments) {
  std::vector<std::string> names;
  for (const Family& family : Families()) {
    names.push_back(family.name);
    if (family.name != name) continue;
    const absl::StatusOr<std::vector<double>> values = ParseNumbers(arguments);
    if (!values.ok()) return In(family.Form(), values.status());
    if (values->size() != family.parameters.size()) {
      return Invalid("expected ", family.Form(), ", not ", name, "(", arguments,
                     ")");
    }
    const Marginal marginal = family.make(*values);
    STRATOPT_RETURN_IF_ERROR(marginal.status());
    return marginal;
  }
  return UnknownName("distribution", name, names);
}

// Takes one "name(arguments)*count" off the front of `spec`.
absl::Status ConsumeTerm(absl::string_view& spec,
                         std::vector<Marginal>& marginals) {
  const size_t open = spec.find('(');
  const size_t close = spec.find(')');
  if (close == absl::string_view::npos || open > close) {
    return Invalid("expected a distribution such as normal(0,1), not ",
                   Quote(spec));
  }
  const std::string name =
      absl::AsciiStrToLower(absl::StripAsciiWhitespace(spec.substr(0, open)));
  STRATOPT_ASSIGN_OR_RETURN(
      const Marginal marginal,
      MakeMarginal(name, spec.substr(open + 1, close - open - 1)));
  const size_t end = std::min(spec.find(',', close), spec.size());
  const absl::string_view suffix =
      absl::StripAsciiWhitespace(spec.substr(close + 1, end - close - 1));
  size_t count = 1;
  if (!suffix.empty() &&
      (suffix[0] != '*' || !absl::SimpleAtoi(suffix.substr(1), &count) ||
       count == 0)) {
    return Invalid("expected a comma or a count such as *3 after ", name,
                   "(...), not ", Quote(suffix));
  }
  if (count > kMaxInputs - marginals.size()) {
    return Invalid("the limit is ", kMaxInputs, " inputs");
  }
  marginals.insert(marginals.end(), count, marginal);
  spec.remove_prefix(end);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<Marginal>> ParseInputSpec(absl::string_view spec) {
  std::vector<Marginal> marginals;
  do {
    STRATOPT_RETURN_IF_ERROR(ConsumeTerm(spec, marginals));
  } while (absl::ConsumePrefix(&spec, ","));
  return marginals;
}

std::vector<std::string> DistributionForms() {
  std::vector<std::string> forms;
  for (const Family& family : Families()) forms.push_back(family.Form());
  return forms;
}

}  // namespace stratopt
