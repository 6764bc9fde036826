#include "stratopt/tools/cli/input_flags.h"

#include <utility>
#include <vector>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/input_spec.h"
#include "stratopt/sampling/copula.h"
#include "stratopt/sampling/covariance_factor.h"
#include "stratopt/sampling/pca_map.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

absl::StatusOr<InputMap> Checked(InputMap map) {
  STRATOPT_RETURN_IF_ERROR(map.status());
  return map;
}

}  // namespace

void InputFlags::AddTo(OptionTable& flags) {
  flags.Add("inputs", &spec_,
            "random inputs for stratopt to draw and append to each request, as "
            "in 'normal(0,1),exponential(2),uniform(0,1)*3'");
  flags.Add("correlation", &correlation_path_,
            "a CSV matrix that ties the --inputs together through a copula");
  flags.Add("copula-df", &copula_freedom_, Range::Closed(1, 1e6),
            "degrees of freedom for a t copula; auto is the Gaussian copula");
  flags.Add("data", &data_path_,
            "a CSV file; each call gets one of its rows as inputs");
  flags.Add(
      "columns", &table_.columns,
      "the --data columns to use, in order: names, numbers from 1 or ranges");
  flags.Add("components", &components_, Range::Closed(1, kMaxPcaComponents),
            "principal components by which to stratify --data");
  flags.Add("decimal", &table_.decimal,
            {{"auto", std::nullopt},
             {"point", DecimalMark::kPoint},
             {"comma", DecimalMark::kComma}},
            "the decimal mark in the CSV file");
  flags.Add("header", &table_.header,
            {{"auto", std::nullopt}, {"yes", true}, {"no", false}},
            "whether its first row holds names");
}

absl::StatusOr<InputMap> InputFlags::Make(
    const std::set<std::string>& given) const {
  if (given.contains("inputs") && given.contains("data")) {
    return Invalid("give --inputs or --data, not both");
  }
  const std::string file = given.contains("correlation")  ? "correlation"
                           : given.contains("warm-start") ? "warm-start"
                           : given.contains("observed")   ? "observed"
                                                          : "data";
  for (const auto& [flag, needed] :
       std::vector<std::pair<std::string, std::string>>{
           {"correlation", "inputs"},
           {"copula-df", "correlation"},
           {"columns", "data"},
           {"components", "data"},
           {"decimal", file},
           {"header", file}}) {
    if (given.contains(flag) && !given.contains(needed)) {
      return Invalid("--", flag, " needs --", needed);
    }
  }
  if (given.contains("inputs")) {
    return FromDistributions(given.contains("correlation"));
  }
  return given.contains("data") ? FromData() : InputMap();
}

absl::StatusOr<InputMap> InputFlags::FromDistributions(bool correlated) const {
  const absl::StatusOr<std::vector<Marginal>> marginals = ParseInputSpec(spec_);
  STRATOPT_RETURN_IF_ERROR(In("--inputs", marginals.status()));
  if (!correlated) return Independent(*marginals);

  const std::string place = "--correlation " + Quote(correlation_path_);
  TableOptions options = table_;
  options.most_rows = CovarianceFactor::kMaxSize;
  const absl::StatusOr<Table> table = ReadTable(correlation_path_, options);
  STRATOPT_RETURN_IF_ERROR(In(place, table.status()));
  MatrixRows matrix(table->rows());
  for (size_t i = 0; i < table->values.size(); ++i) {
    matrix[i / table->columns].push_back(table->values[i]);
  }
  const InputMap map =
      copula_freedom_ ? StudentTCopula(matrix, *copula_freedom_, *marginals)
                      : GaussianCopula(matrix, *marginals);
  STRATOPT_RETURN_IF_ERROR(In(place, map.status()));
  return map;
}

absl::StatusOr<InputMap> InputFlags::FromData() const {
  absl::StatusOr<Table> table = ReadTable(data_path_, table_);
  STRATOPT_RETURN_IF_ERROR(In("--data " + Quote(data_path_), table.status()));
  Note("--data has " + table->summary);
  return Checked(PcaMap(std::move(table->values), table->columns, components_));
}

}  // namespace stratopt
