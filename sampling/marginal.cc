#include "stratopt/sampling/marginal.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/parameter_checks.h"
#include "stratopt/sampling/quantiles.h"

namespace stratopt {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr double kLargest = std::numeric_limits<double>::max();

// Neighbouring copies of one marginal are transformed as a single batch.
void ApplyMarginals(const std::vector<Marginal>& marginals,
                    std::span<const double> uniforms,
                    std::span<double> inputs) {
  const size_t width = marginals.size();
  const size_t points = uniforms.size() / width;
  std::vector<double> columns;
  for (size_t begin = 0, end = 0; begin < width; begin = end) {
    while (end < width && marginals[end] == marginals[begin]) ++end;
    const size_t run = end - begin;
    if (run == width) {
      std::copy(uniforms.begin(), uniforms.end(), inputs.begin());
      marginals[begin].Quantiles(inputs);
      return;
    }
    columns.resize(points * run);
    for (size_t j = 0; j < run; ++j) {
      for (size_t i = 0; i < points; ++i) {
        columns[j * points + i] = uniforms[i * width + begin + j];
      }
    }
    marginals[begin].Quantiles(columns);
    for (size_t j = 0; j < run; ++j) {
      for (size_t i = 0; i < points; ++i) {
        inputs[i * width + begin + j] = columns[j * points + i];
      }
    }
  }
}

}  // namespace

Marginal::Marginal(BatchQuantile quantiles, Function cdf)
    : parts_(std::make_shared<const Parts>(
          Parts{std::move(quantiles), std::move(cdf), absl::OkStatus()})) {}

Marginal::Marginal(absl::Status error)
    : parts_(std::make_shared<const Parts>(
          Parts{[](std::span<double> values) {
                  std::fill(values.begin(), values.end(), kNan);
                },
                [](double) { return kNan; }, std::move(error)})) {}

Marginal Marginal::FromQuantile(Function quantile, Function cdf) {
  if (!quantile || !cdf) {
    return Invalid("a marginal needs a quantile and a distribution function");
  }
  return {[quantile = std::move(quantile)](std::span<double> values) {
            for (double& value : values) {
              value = std::clamp(
                  quantile(std::clamp(value, 0x1p-1022, 1 - 0x1p-53)),
                  -kLargest, kLargest);
            }
          },
          std::move(cdf)};
}

double Marginal::Quantile(double u) const {
  Quantiles({&u, 1});
  return u;
}

Marginal Uniform(double low, double high) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "uniform", {{"low", low}, {"high", high}, {"the width", high - low}}));
  STRATOPT_RETURN_IF_ERROR(CheckOrder("uniform", low, high));
  return {
      [=](std::span<double> values) {
        for (double& value : values) {
          value = std::min(high, low + (high - low) * value);
        }
      },
      [=](double x) { return std::clamp((x - low) / (high - low), 0.0, 1.0); }};
}

Marginal Normal(double mean, double deviation) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "normal", {{"mean", mean}, Positive("deviation", deviation)}));
  return {[=](std::span<double> values) {
            NormalQuantiles(values);
            for (double& value : values) {
              value = std::clamp(mean + deviation * value, -kLargest, kLargest);
            }
          },
          [=](double x) {
            return std::erfc((mean - x) / deviation / std::numbers::sqrt2) / 2;
          }};
}

Marginal Lognormal(double log_mean, double log_deviation) {
  STRATOPT_RETURN_IF_ERROR(CheckParameters(
      "lognormal",
      {{"log_mean", log_mean}, Positive("log_deviation", log_deviation)}));
  const Marginal logarithm = Normal(log_mean, log_deviation);
  return {[=](std::span<double> values) {
            logarithm.Quantiles(values);
            for (double& value : values) {
              value = std::min(kLargest, std::exp(value));
            }
          },
          [=](double x) { return x > 0 ? logarithm.Cdf(std::log(x)) : 0; }};
}

Marginal Exponential(double mean) {
  STRATOPT_RETURN_IF_ERROR(
      CheckParameters("exponential", {Positive("mean", mean)}));
  return {[=](std::span<double> values) {
            ExponentialQuantiles(values);
            for (double& value : values) {
              value = std::min(mean * value, kLargest);
            }
          },
          [=](double x) { return x > 0 ? -std::expm1(-x / mean) : 0; }};
}

InputMap Independent(std::vector<Marginal> marginals) {
  if (marginals.empty()) return {};
  for (size_t i = 0; i < marginals.size(); ++i) {
    STRATOPT_RETURN_IF_ERROR(
        In(absl::StrCat("input ", i + 1), marginals[i].status()));
  }
  const auto shared =
      std::make_shared<const std::vector<Marginal>>(std::move(marginals));
  return InputMap({.uniform_count = shared->size(),
                   .input_count = shared->size(),
                   .apply =
                       [shared](std::span<const double> uniforms,
                                std::span<double> inputs) {
                         ApplyMarginals(*shared, uniforms, inputs);
                       },
                   .invert =
                       [shared](std::span<const double> inputs,
                                std::span<double> uniforms) {
                         for (size_t i = 0; i < inputs.size(); ++i) {
                           uniforms[i] =
                               (*shared)[i % shared->size()].Cdf(inputs[i]);
                         }
                       }});
}

}  // namespace stratopt
