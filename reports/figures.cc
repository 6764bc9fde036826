#include "stratopt/reports/figures.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace stratopt {

std::string WithError(double estimate, double error) {
  if (std::isnan(estimate)) return "not measured";
  if (!std::isfinite(error)) {
    return absl::StrFormat("%.6g (standard error unknown)", estimate);
  }
  const double digits = std::floor(std::log10(std::abs(estimate))) -
                        std::floor(std::log10(error)) + 2;
  return absl::StrFormat(
      "%.*g (standard error %.2g)",
      error == 0 ? 10 : static_cast<int>(std::clamp(digits, 4.0, 17.0)),
      estimate, error);
}

std::string Span(const ConfidenceInterval& interval) {
  if (std::isinf(interval.high - interval.low)) {
    return absl::StrFormat("%.6g to %.6g", interval.low, interval.high);
  }
  const double unit =
      std::pow(10, std::floor(std::log10(interval.high - interval.low)) - 2);
  const auto end = [&](double value) {
    const double digits = std::ceil(std::log10(std::abs(value) / unit + 1));
    return absl::StrFormat(
        "%.*g", static_cast<int>(std::clamp(digits, 6.0, 15.0)), value + 0.0);
  };
  if (!(unit > 0)) return absl::StrFormat("%.10g", interval.low);
  return absl::StrCat(end(std::floor(interval.low / unit) * unit), " to ",
                      end(std::ceil(interval.high / unit) * unit));
}

std::string WithSpan(double estimate, const ConfidenceInterval& interval,
                     bool plus) {
  if (std::isnan(estimate)) return "-";
  const double width = interval.high - interval.low;
  const bool spread =
      width > (plus ? 1e-3 : 1e-9) * std::abs(estimate) && width < HUGE_VAL;
  const double unit =
      spread ? std::pow(10, std::floor(std::log10(width)) - 1) : 0;
  const auto text = [&](double value, double (*round)(double)) {
    if (spread) value = round(value / unit) * unit + 0.0;
    return absl::StrFormat("%s%.*g", plus && value > 0 ? "+" : "",
                           spread ? 11
                           : plus ? 4
                                  : 6,
                           value);
  };
  const std::string middle = text(estimate, std::round);
  if (!spread && !std::isinf(width)) return middle;
  return absl::StrCat(middle, " (", text(interval.low, std::floor), " to ",
                      text(interval.high, std::ceil), ")");
}

double Finite(double value) {
  return std::isinf(value)
             ? std::copysign(std::numeric_limits<double>::max(), value)
             : value;
}

Json Ends(const ConfidenceInterval& interval) {
  return Json::array({Finite(interval.low), Finite(interval.high)});
}

}  // namespace stratopt
