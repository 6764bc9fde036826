#include "stratopt/reports/axis.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"

namespace stratopt {

Axis::Axis(std::vector<double> values, bool logarithmic, double first_pixel,
           double last_pixel)
    : logarithmic_(logarithmic &&
                   std::ranges::any_of(values,
                                       [](double value) {
                                         return value > 0 &&
                                                std::isfinite(value);
                                       })),
      first_pixel_(first_pixel),
      last_pixel_(last_pixel) {
  for (double& value : values) {
    value = logarithmic_ ? std::log10(value)
                         : std::clamp(value, -1e300, 1e300) + 0 * value;
  }
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) return;
  low_ = std::ranges::min(values);
  high_ = std::ranges::max(values);
  if (high_ - low_ <= 1e-12 * std::abs(high_)) {
    const double margin =
        logarithmic_ || high_ == 0 ? 0.5 : std::abs(high_) / 10;
    low_ -= margin;
    high_ += margin;
  }
  const double rough = (high_ - low_) / 6;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  step_ = logarithmic_ ? std::ceil(rough)
                       : decade * (rough <= decade       ? 1
                                   : rough <= 2 * decade ? 2
                                   : rough <= 5 * decade ? 5
                                                         : 10);
  const double rounding = logarithmic_ ? 1 : step_;
  low_ = std::floor(low_ / rounding + 1e-9) * rounding;
  high_ = std::ceil(high_ / rounding - 1e-9) * rounding;
}

double Axis::Pixel(double value) const {
  const double place = logarithmic_ ? std::log10(std::max(value, 0.0)) : value;
  return std::lerp(first_pixel_, last_pixel_,
                   std::clamp((place - low_) / (high_ - low_), 0.0, 1.0));
}

std::vector<std::pair<double, std::string>> Axis::Ticks() const {
  std::vector<std::pair<double, std::string>> ticks;
  const double first = std::ceil(low_ / step_ - 1e-9);
  // Enough digits to tell neighbours apart.
  const int digits = std::max(
      5, 2 + static_cast<int>(std::log10(std::max(-low_, high_) / step_)));
  for (int i = 0; (first + i) * step_ <= high_ + 1e-9 * step_; ++i) {
    const double place = (first + i) * step_ + 0.0;
    const double value = logarithmic_ ? std::pow(10, place) : place;
    ticks.emplace_back(value, logarithmic_ && (place < -3 || place > 4)
                                  ? absl::StrFormat("1e%.0f", place)
                                  : absl::StrFormat("%.*g", digits, value));
  }
  return ticks;
}

}  // namespace stratopt
