#include "stratopt/verification/suite/trial.h"

#include <cmath>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace stratopt {
namespace {

std::string Describe(const Theory& theory) {
  constexpr const char* kSigns[] = {"", "≤ ", "≥ ", "< "};
  return absl::StrFormat(
      "%s%.3g%s", kSigns[static_cast<int>(theory.relation)], theory.value,
      theory.allowance > 1e-6 ? absl::StrFormat(" (± %.2g)", theory.allowance)
                              : "");
}

}  // namespace

void Trial::Check(const std::string& name, const Estimate& measured,
                  const Theory& theory, const Control& control) {
  const absl::StatusOr<double> share = budget_.Take();
  if (!share.ok()) {
    rows_.push_back({name, Describe(theory), share.status().ToString()});
    return;
  }
  // Half for each way to fail by chance.
  const Finding finding = Compare(measured, theory, *share / 2);
  const Finding broken = Compare(control.measured, theory, *share / 2);
  // Too little data would also fail to show that a value is below another.
  const bool rejected =
      !broken.holds && std::isfinite(control.measured.variance) &&
      (theory.relation != Relation::kBelow || broken.low > measured.mean);
  Record(name, Describe(theory),
         absl::StrFormat("%.3g (%.3g, %.3g)", measured.mean, finding.low,
                         finding.high),
         finding.holds, control, rejected);
}

void Trial::Record(const std::string& name, const std::string& theory,
                   const std::string& measured, bool holds,
                   const Control& control, bool rejected) {
  rows_.push_back(
      {name, theory, measured,
       absl::StrFormat("%s: %.3g%s", control.description, control.measured.mean,
                       rejected ? "" : " WAS NOT REJECTED"),
       holds && rejected});
}

void Trial::CheckAlways(const std::string& name,
                        const std::function<void()>& property) {
  // rc::check takes its seed only from the environment.
  const rc::detail::TestParams parameters = {.seed = NewSeed(),
                                             .maxSuccess = Scaled(200)};

  const rc::detail::TestResult result = rc::detail::checkTestable(
      [&] { property(); }, rc::detail::TestMetadata(), parameters);
  const bool passed = result.is<rc::detail::SuccessResult>();
  if (!passed) rc::detail::printResultMessage(result, std::cerr);
  rows_.push_back({name, "always",
                   passed ? absl::StrCat("in ", parameters.maxSuccess, " cases")
                          : "falsified",
                   "exact", passed});
}

rc::Gen<double> Real(double low, double high) {
  constexpr int kSteps = 1 << 20;
  return rc::gen::map(
      rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, kSteps)),
      [=](int step) { return std::lerp(low, high, (step + 0.5) / kSteps); });
}

rc::Gen<std::vector<double>> Reals(size_t count, double low, double high) {
  return rc::gen::container<std::vector<double>>(count, Real(low, high));
}

rc::Gen<std::vector<double>> SignedReals(size_t count, double low,
                                         double high) {
  return rc::gen::container<std::vector<double>>(
      count, rc::gen::map(Real(-1, 1), [=](double share) {
        return std::copysign(std::lerp(low, high, std::abs(share)), share);
      }));
}

rc::Gen<size_t> Count(size_t least, size_t most) {
  return rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

std::vector<double> Geometric(double first, double ratio, size_t count) {
  std::vector<double> values = {first};
  while (values.size() < count) values.push_back(values.back() * ratio);
  return values;
}

}  // namespace stratopt
