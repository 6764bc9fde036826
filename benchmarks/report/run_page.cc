#include "stratopt/benchmarks/report/run_page.h"

#include <cmath>

#include "stratopt/benchmarks/report/page.h"

namespace stratopt {

void RunPage::Add(const IterationRecord& record) {
  constexpr size_t kMostRecords = 1000;
  if (record.iteration % stride_ != 0 && !record.is_final) return;
  records_.push_back(record);
  records_.back().x = std::vector<double>();
  if (records_.size() < kMostRecords || record.is_final) return;
  stride_ *= 2;
  std::erase_if(records_, [&](const IterationRecord& kept) {
    return kept.iteration % stride_ != 0;
  });
}

std::string RunPage::Html(const std::string& title,
                          const std::string& summary) const {
  Series estimate;
  Series radius;
  Series size;
  double lowest = HUGE_VAL;
  double highest = 0;
  for (const IterationRecord& record : records_) {
    for (Series* series : {&estimate, &radius, &size}) {
      series->x.push_back(static_cast<double>(record.oracle_calls));
    }
    estimate.y.push_back({record.estimate,
                          record.estimate - 2 * record.standard_error,
                          record.estimate + 2 * record.standard_error});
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
