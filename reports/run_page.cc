#include "stratopt/reports/run_page.h"

#include <algorithm>
#include <cmath>

#include "stratopt/reports/calibration_report.h"
#include "stratopt/reports/page.h"

namespace stratopt {
namespace {

// Of the outputs, and of the constraints.
constexpr size_t kMostPlots = 12;

Band WithErrors(double estimate, double error) {
  return {estimate, estimate - 2 * error, estimate + 2 * error};
}

std::vector<Plot> OutputPlots(const std::vector<IterationRecord>& records,
                              const std::vector<std::string>& constraints) {
  std::vector<Plot> plots;
  const auto add = [&](const std::string& title, const char* label,
                       const auto& band) {
    Series series;
    for (const IterationRecord& record : records) {
      if (std::isnan(band(record).value)) continue;
      series.x.push_back(static_cast<double>(record.oracle_calls));
      series.y.push_back(band(record));
    }
    plots.push_back({.title = title,
                     .x_label = "calls",
                     .y_label = label,
                     .series = {series}});
  };
  for (size_t i = 0;
       !records.empty() && i < std::min(kMostPlots, records[0].outputs.size());
       ++i) {
    add(records[0].outputs[i].name, "mean near the point",
        [i](const IterationRecord& record) {
          return WithErrors(record.outputs[i].estimate,
                            record.outputs[i].standard_error);
        });
  }
  for (size_t i = 0; i < std::min(kMostPlots, constraints.size()); ++i) {
    add(constraints[i], "left side", [i](const IterationRecord& record) {
      return WithErrors(record.constraints[i], NAN);
    });
  }
  return plots;
}

}  // namespace

void RunPage::Add(const IterationRecord& record) {
  constexpr size_t kMostRecords = 1000;
  if (record.iteration % stride_ != 0 && !record.is_final) return;
  records_.push_back(record);
  records_.back().x = std::vector<double>();
  records_.back().outputs = std::vector(
      record.outputs.begin(),
      record.outputs.begin() +
          static_cast<ptrdiff_t>(std::min(kMostPlots, record.outputs.size())));
  if (records_.size() < kMostRecords || record.is_final) return;
  stride_ *= 2;
  std::erase_if(records_, [&](const IterationRecord& kept) {
    return kept.iteration % stride_ != 0;
  });
}

std::string RunPage::Html(const std::string& title, const std::string& summary,
                          const Result& result, const Problem& problem) const {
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
  Page page(title);
  page.AddCode(summary);
  if (result.calibration) AddCalibration(result, problem, page);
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
  if (const std::vector<Plot> plots = OutputPlots(records_, constraints_);
      !plots.empty()) {
    page.AddPlots(plots);
  }
  return page.Html();
}

}  // namespace stratopt
