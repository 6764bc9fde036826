#include "stratopt/problems/point_text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {

std::vector<std::vector<std::string>> AllCategories(const Problem& problem) {
  std::vector<std::vector<std::string>> lists(problem.variables.size());
  std::ranges::transform(problem.variables, lists.begin(), &Variable::choices);
  return lists;
}

std::string FormatValue(std::span<const std::string> categories, double value) {
  return value >= 0 && value < static_cast<double>(categories.size())
             ? categories[static_cast<size_t>(value)]
             : FormatPoint({&value, 1});
}

std::vector<std::string> FormatValues(const Problem& problem,
                                      std::span<const double> x) {
  std::vector<std::string> words(x.size());
  for (size_t i = 0; i < x.size(); ++i) {
    words[i] = FormatValue(Categories(problem, i), x[i]);
  }
  return words;
}

absl::StatusOr<double> ParseValue(std::span<const std::string> categories,
                                  absl::string_view text) {
  if (categories.empty()) return ParseNumber(text);
  text = absl::StripAsciiWhitespace(text);
  const auto found = std::find(categories.begin(), categories.end(), text);
  if (found == categories.end()) return UnknownName("choice", text, categories);
  return static_cast<double>(found - categories.begin());
}

absl::StatusOr<std::vector<double>> ParsePoint(const Problem& problem,
                                               absl::string_view text) {
  std::vector<double> x;
  for (const absl::string_view item : SplitList(text)) {
    const absl::StatusOr<double> value =
        ParseValue(Categories(problem, x.size()), item);
    STRATOPT_RETURN_IF_ERROR(
        In(absl::StrCat("value ", x.size() + 1), value.status()));
    x.push_back(*value);
  }
  return x;
}

std::vector<double> Middle(const Problem& problem, size_t count) {
  std::vector<double> x(count, NAN);
  for (const auto* bounds : {&problem.lower, &problem.upper}) {
    if (bounds->size() > 1 && bounds->size() != count) return x;
  }
  for (size_t i = 0; i < count; ++i) {
    const double lower = LowerBound(problem, i);
    const double upper = UpperBound(problem, i);
    const double step = Step(problem, i);
    if (const std::span names = Categories(problem, i); !names.empty()) {
      x[i] =
          static_cast<double>(std::ranges::min_element(names) - names.begin());
    } else if (std::isfinite(lower) && std::isfinite(upper)) {
      const bool log =
          i < problem.variables.size() && problem.variables[i].log && lower > 0;
      x[i] = log ? std::sqrt(lower) * std::sqrt(upper) : lower / 2 + upper / 2;
      if (step > 0) x[i] = std::round(x[i] / step) * step;
      x[i] = std::max(lower, std::min(x[i], upper));
    }
  }
  return x;
}

}  // namespace stratopt
