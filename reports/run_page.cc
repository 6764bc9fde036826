#include "stratopt/reports/run_page.h"

#include <algorithm>
#include <cmath>

#include "stratopt/reports/calibration_report.h"
#include "stratopt/reports/call_map.h"
#include "stratopt/reports/decision_report.h"
#include "stratopt/reports/page.h"
#include "stratopt/reports/result_text.h"

namespace stratopt {
namespace {

Band WithErrors(double estimate, double error) {
  return {estimate, estimate - 2 * error, estimate + 2 * error};
}

}  // namespace

void RunPage::Add(const IterationRecord& record) {
  constexpr size_t kMostRecords = 1000;
  if (record.iteration % stride_ != 0 && !record.is_final) return;
  records_.push_back(record);
  records_.back().x = std::vector<double>();
  records_.back().outputs = std::vector<OutputMean>();
  records_.back().constraints = std::vector<double>();
  if (records_.size() < kMostRecords || record.is_final) return;
  stride_ *= 2;
  std::erase_if(records_, [&](const IterationRecord& kept) {
    return kept.iteration % stride_ != 0;
  });
}

std::string RunPage::Html(const Result& result, const Problem& problem,
                          const Options& options) const {
  Series estimate;
  Series radius;
  Series size;
  double lowest = HUGE_VAL;
  double highest = 0;
  for (const IterationRecord& record : records_) {
    for (Series* series : {&estimate, &radius, &size}) {
      series->x.push_back(static_cast<double>(record.oracle_calls));
    }
    estimate.y.push_back(WithErrors(record.estimate, record.standard_error));
    radius.y.push_back({record.radius, NAN, NAN});
    // The last record's sample is the final estimate's, not the search's.
    size.y.push_back({record.is_final && !size.y.empty()
                          ? size.y.back().value
                          : static_cast<double>(record.sample_size),
                      NAN, NAN});
    lowest = std::min(lowest, record.estimate);
    highest = std::max(highest, record.estimate);
  }
  Page page(options.journal.objective);
  AddDecision(result, problem, options.confidence, page);
  if (result.calibration) AddCalibration(result, problem, page);
  AddSlices(result, problem, page);
  AddCallMap(result, problem, page);
  AddLimits(result, problem, page);
  page.AddHeading("The solver's diagnostics");
  page.AddCode(FormatResult(result, problem, options, Format::kText));
  page.AddParagraph(
      "Until the last point the estimates are the solver's own, and tend to "
      "flatter it. The band is two standard errors.");
  page.AddPlots({{.title = "Estimate",
                  .x_label = "calls",
                  .y_label = "objective",
                  .log_y = lowest > 0 && highest > 30 * lowest,
                  .series = {estimate}},
                 {.title = "Radius",
                  .x_label = "calls",
                  .y_label = "radius or step length",
                  .log_y = true,
                  .series = {radius}},
                 {.title = "Sample size",
                  .x_label = "calls",
                  .y_label = "calls per point",
                  .log_y = true,
                  .series = {size}}});

  return page.Html();
}

}  // namespace stratopt
