#include "stratopt/tools/cli/input_flags.h"

#include <cmath>
#include <utility>
#include <vector>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/readers/data.h"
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
  flags.Add({"missing",
             "the number that marks a missing value in it, or none; auto "
             "refuses one that could be such a code, as a lone -9999 could",
             [this](absl::string_view text) -> absl::Status {
               table_.missing.reset();
               if (text == "auto") return absl::OkStatus();
               STRATOPT_ASSIGN_OR_RETURN(
                   table_.missing, ParseNumber(text == "none" ? "nan" : text));
               return absl::OkStatus();
             },
             [this] {
               return !table_.missing ? "auto"
                      : std::isnan(*table_.missing)
                          ? "none"
                          : FormatNumber(*table_.missing);
             }});
  flags.Add("drop-missing", &table_.drop_missing,
            "leave out the rows of --data that have a missing value");
}

TableOptions InputFlags::Dialect(const std::string& encoding) const {
  return {.decimal = table_.decimal,
          .header = table_.header,
          .encoding = encoding,
          .missing = table_.missing};
}

absl::StatusOr<InputMap> InputFlags::Make(const std::set<std::string>& given,
                                          const std::string& encoding) const {
  if (given.contains("inputs") && given.contains("data")) {
    return Invalid("give --inputs or --data, not both");
  }
  std::string file = "data";
  for (const char* other :
       {"correlation", "warm-start", "observed", "candidates"}) {
    if (given.contains(other)) file = other;
  }
  for (const auto& [flag, needed] :
       std::vector<std::pair<std::string, std::string>>{
           {"correlation", "inputs"},
           {"copula-df", "correlation"},
           {"columns", "data"},
           {"components", "data"},
           {"drop-missing", "data"},
           {"missing", file},
           {"decimal", file},
           {"header", file}}) {
    if (given.contains(flag) && !given.contains(needed)) {
      return Invalid("--", flag, " needs --", needed);
    }
  }
  if (given.contains("inputs")) {
    return FromDistributions(given.contains("correlation"), encoding);
  }
  return given.contains("data") ? FromData(encoding) : InputMap();
}

absl::StatusOr<InputMap> InputFlags::FromDistributions(
    bool correlated, const std::string& encoding) const {
  const absl::StatusOr<std::vector<Marginal>> marginals = ParseInputSpec(spec_);
  STRATOPT_RETURN_IF_ERROR(In("--inputs", marginals.status()));
  if (!correlated) return Independent(*marginals);

  const std::string place = "--correlation " + Quote(correlation_path_);
  TableOptions options = Dialect(encoding);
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

absl::StatusOr<InputMap> InputFlags::FromData(
    const std::string& encoding) const {
  TableOptions options = table_;
  options.encoding = encoding;
  absl::StatusOr<Table> table = ReadData(data_path_, options);
  STRATOPT_RETURN_IF_ERROR(In("--data " + Quote(data_path_), table.status()));
  Note("--data has " + table->summary);
  return Checked(PcaMap(std::move(table->values), table->columns, components_));
}

}  // namespace stratopt
